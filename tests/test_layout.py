"""The rules of the layout: imports follow the data, and a module's name says which one it is."""

import ast
from collections import Counter

import pytest
from weather import ROOT

#: A folder may import those before it. "" is the core's top level.
CORE_STAGES = [
    "",
    "space",
    "series",
    "reading",
    "preparation",
    "writing",
    "correlation",
    "sampling",
    "halving",
    "mapping",
    "interpolation",
    "siting",
    "scenarios",
    "reports",
    "library",
]


def modules(package):
    """Each file's path from the root, without the packages' own."""
    return [path.relative_to(ROOT) for path in sorted((ROOT / package).rglob("*.py")) if path.stem != "__init__"]


def imports(path):
    """The path of each name that the file imports, as ("core", "space", "grid", "Grid")."""
    for node in ast.walk(ast.parse((ROOT / path).read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (tuple(alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = path.parts[: -node.level] if node.level else ()
            module = node.module.split(".") if node.module else ()
            yield from ((*start, *module, alias.name) for alias in node.names)


def stage_of(parts):
    folder = parts[1] if (ROOT / "core" / parts[1]).is_dir() else ""
    return CORE_STAGES.index(folder)


def test_the_cores_imports_never_point_forward():
    forward = [
        (path, name)
        for path in modules("core")
        for name in imports(path)
        if name[0] == "core" and stage_of(name) > stage_of(path.parts)
    ]
    assert not forward


def test_the_core_knows_neither_qgis_nor_the_shell():
    packages = {name[0] for path in modules("core") for name in imports(path)}
    assert "numpy" in packages
    assert not packages & {"qgis", "processing", "PyQt5", "PyQt6", "chd_plugin"}


def test_the_shells_inputs_do_not_import_its_outputs():
    folders = {name[:2] for path in modules("chd_plugin/inputs") for name in imports(path)}
    assert ("core", "errors") in folders
    assert not folders & {("chd_plugin", "outputs"), ("chd_plugin", "algorithms")}


@pytest.mark.parametrize("package", ["core", "chd_plugin"])
def test_no_module_imports_anothers_private_name(package):
    assert not [(path, name) for path in modules(package) for name in imports(path) if name[-1].startswith("_")]


def test_no_two_modules_share_a_name():
    # An algorithm's file is named for its id, and so may match the core module that does its work.
    paths = [path for path in (*modules("core"), *modules("chd_plugin")) if path.parent.name != "algorithms"]
    assert not [name for name, count in Counter(path.name for path in paths).items() if count > 1]
