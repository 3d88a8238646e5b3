"""Writes docs/algorithms.md from the provider: make reference"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import QgsApplication, QgsProcessingParameterDefinition

from chd_toolbox.chd_plugin.inputs.data_parameters import reading_parameters
from chd_toolbox.chd_plugin.inputs.parameters import short_names
from chd_toolbox.chd_plugin.provider import ALGORITHMS

from .headless import ROOT

PAGE = ROOT / "docs" / "algorithms.md"
_INTRODUCTION = """# Algorithms

<!-- Written by `make reference` from the provider. Change the algorithms, not this page. -->

A choice takes its index or its short name. A parameter marked * is under *Advanced* in the dialog.
"""


def _table(parameters: Iterable[Any]) -> list[str]:
    lines = ["| Parameter | Meaning | Default |", "|---|---|---|"]
    for parameter in parameters:
        default, names = parameter.defaultValue(), short_names(parameter)
        shown = names[default] if names else f"{default:g}" if isinstance(default, float) else default
        star = "*" * bool(parameter.flags() & QgsProcessingParameterDefinition.Flag.FlagAdvanced)
        meaning = f"{parameter.description()}. {parameter.help()}".replace("*", r"\*")
        lines.append(f"| `{parameter.name()}`{star} | {meaning} | {'' if shown is None else shown} |")
    return [*lines, ""]


def reference() -> str:
    shared = reading_parameters()
    shared_names, group = {parameter.name() for parameter in shared}, ""
    lines = [
        _INTRODUCTION,
        "## Reading data",
        "",
        "Every algorithm that has an `INPUT` takes these.",
        "",
        *_table(shared),
    ]
    for kind in ALGORITHMS:
        algorithm = kind()
        lines += [f"## {algorithm.group()}", ""] * (algorithm.group() != group)
        group, parameters = algorithm.group(), algorithm.parameters()
        lines += [f"### chd:{algorithm.name()}: {algorithm.displayName()}", "", "\n\n".join(algorithm.about().help), ""]
        lines += _table(parameter for parameter in parameters if parameter.name() not in shared_names)
        if returned := [f"`{output.name()}`" for output in algorithm.returns()]:
            lines += [f"Returns {', '.join(returned)}.", ""]
    return "\n".join(lines)


if __name__ == "__main__":
    application = QgsApplication([], False)
    PAGE.write_text(reference(), encoding="utf-8")
