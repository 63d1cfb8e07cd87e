"""Imports point down only: never up, and never sideways within a layer."""

import re
from collections import Counter
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parent.parent / "sage_deltacount"
# From the top down. A room is a folder or a file.
LAYERS = {
    ".": [
        "__init__ __main__",
        "plugin command",
        "function",
        "counter",
        "formats cross_check",
        "questions",
        "planning",
        "methods",
        "cones model",
        "running",
        "system",
        "storage",
        "interrupts",
        "limits _host",
        "machine",
        "_kernels",
    ],
    "questions": ["generating ehrhart plots distributions", "parametric", "projection", "measures points"],
    "methods": ["characters table enumeration triangulation interpolation laurent splitting counts"],
    "_kernels": [
        "characters enumeration tables triangulation hull",
        "cones",
        "linear",
        "arithmetic",
        "running",
    ],
}
IMPORT = re.compile(r"^\s*from (\.[\w.]*|sage_deltacount[\w.]*) c?import \(?\s*([\w, ]+)", re.MULTILINE)


def imports_within(folder):
    """Yield the pairs of different rooms of which the first imports the second."""
    prefix = ".".join(folder.relative_to(PACKAGE.parent).parts)
    for path in folder.rglob("*"):
        if path.suffix in (".py", ".pyx", ".pxd", ".pxi"):
            room = Path(path.relative_to(folder).parts[0]).stem
            for module, names in IMPORT.findall(path.read_text()):
                module = resolve_name(module, ".".join(path.parent.relative_to(PACKAGE.parent).parts))
                if not f"{module}.".startswith(f"{prefix}."):
                    continue
                for name in names.split(","):
                    other = f"{module}.{name.strip()}".removeprefix(f"{prefix}.").split(".")[0]
                    if other not in (room, "__version__"):
                        yield room, other


@pytest.mark.parametrize("folder", LAYERS)
def test_imports_point_down(folder):
    depth = {room: level for level, layer in enumerate(LAYERS[folder]) for room in layer.split()}
    pairs = set(imports_within(PACKAGE / folder))
    assert pairs or folder == "methods"
    assert [(room, other) for room, other in pairs if depth[room] >= depth[other]] == []


def test_no_files_import_each_other_in_a_circle():
    """The pattern sees the imports under TYPE_CHECKING and within functions too."""
    graph = {}
    for path in PACKAGE.rglob("*.py"):
        folder = ".".join(path.parent.relative_to(PACKAGE.parent).parts)
        graph[f"{folder}.{path.stem}"] = {
            resolve_name(module, folder) for module, _ in IMPORT.findall(path.read_text())
        }
    assert len(list(TopologicalSorter(graph).static_order())) >= len(graph)


def test_no_two_classes_share_a_name():
    names = Counter(
        re.findall(r"^class ([A-Z]\w*)", "".join(p.read_text() for p in PACKAGE.rglob("*.py")), re.M)
    )
    assert [name for name, number in names.items() if number > 1] == []
