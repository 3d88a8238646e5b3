"""A short, seeded run of the fuzzer."""

import random

import pytest

from chd_toolbox.scripts.fuzz import PARSERS, crash, mutated_sample


@pytest.mark.parametrize("name", PARSERS)
def test_mutated_input_never_crashes_a_parser(name):
    rng = random.Random(0)
    for _ in range(400):
        text = mutated_sample(PARSERS[name], rng)
        assert crash(PARSERS[name], text) is None, text
