"""Whatever is in public_surface.txt has been released, and must keep working."""

import dataclasses
import inspect
from pathlib import Path

import pandas as pd
from gis import NAMES, algorithm_of, all_outputs, layer_of, run
from osgeo import gdal

from chd_toolbox import core
from chd_toolbox.chd_plugin.inputs.data_parameters import reading_parameters
from chd_toolbox.chd_plugin.inputs.parameters import short_names
from chd_toolbox.core.halving.estimators import Settings
from chd_toolbox.core.reading.options import Reading

RECORD = Path(__file__).with_name("public_surface.txt")


def parameter_lines(owner, parameters):
    for parameter in parameters:
        yield f"{owner} {parameter.name()} {parameter.type()}"
        yield from (f"{owner} {parameter.name()} {index}={name}" for index, name in enumerate(short_names(parameter)))


def columns(path):
    if path.endswith(".gpkg"):
        return layer_of(path).fields().names()
    if path.endswith(".tif"):
        image = gdal.Open(path)
        return [f"{n}={image.GetRasterBand(n).GetDescription()}" for n in range(1, image.RasterCount + 1)]
    return list(pd.read_csv(path))[: 7 if "supplymix" in path else 2] if path.endswith(".csv") else []


def argument_lines(name):
    """The line "options" stands for all the reading options, which have a line each under "option"."""
    arguments = inspect.signature(getattr(core, name)).parameters
    reading = {field.name for field in dataclasses.fields(Reading)}
    reads_data = reading <= set(arguments)
    if reads_data:
        yield f"core.{name} options"
    for position, argument in enumerate(arguments.values()):
        if argument.kind == argument.POSITIONAL_OR_KEYWORD:
            yield f"core.{name} {argument.name} at {position}"
        elif not (reads_data and argument.name in reading):
            yield f"core.{name} {argument.name}"


def surface(first_runs, folder):
    shared = set(parameter_lines("reading", reading_parameters()))
    yield from shared
    for name in NAMES:
        algorithm, outputs = algorithm_of(name), all_outputs(name, folder / name)
        own = set(parameter_lines("reading", algorithm.parameterDefinitions()))
        if shared <= own:
            yield f"chd:{name} reading"
        yield from (line.replace("reading", f"chd:{name}", 1) for line in own - shared)
        yield from (
            f"chd:{name} returns {key}"
            for key in run(f"chd:{name}", **first_runs[name], **outputs)
            if key not in outputs
        )
        yield from (f"chd:{name} {key} has {column}" for key, path in outputs.items() for column in columns(path))
    for name in core.__all__:
        yield f"core.{name}"
        if not name.endswith(("Error", "Cancelled")):
            yield from argument_lines(name)
    yield from (f"option {field.name}" for kind in (Reading, Settings) for field in dataclasses.fields(kind))
    grid = first_runs["map"]["INPUT"]
    for result in (core.chd_points(grid, [(55, 8)]), core.chd_map(grid), core.correlation_map(grid, (55, 8))):
        yield from (f"dataset {name}" for name in result.variables)
    yield from (f"core.correlogram has {name}" for name in core.correlogram(grid).variables)


def test_nothing_leaves_the_surface_and_nothing_joins_it_unnoticed(first_runs, tmp_path):
    now, recorded = set(surface(first_runs, tmp_path)), set(RECORD.read_text().splitlines())
    assert not recorded - now, "these have been released, and must stay"
    assert not now - recorded, f"add these to {RECORD.name} if they are meant to be public:\n" + "\n".join(
        sorted(now - recorded)
    )
