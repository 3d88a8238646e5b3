import random

import pytest

from chd_toolbox.scripts.fuzz import PARSERS, crash, mutated


@pytest.mark.parametrize("parser", PARSERS)
def test_mutated_input_is_read_or_refused(parser):
    rng = random.Random(0)
    for _ in range(400):
        text = mutated(rng.choice(PARSERS[parser][1]), rng)
        assert crash(parser, text) is None, text
