"""Imports follow the one-way flow of docs/architecture.md."""

import ast
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

ROOT = Path(__file__).parents[1]
SOURCES = {"ormcore": ROOT / "ormcore", "ormgrid": ROOT / "app" / "ormgrid"}

# Each may import only those before it.
CORE_FLOW = [
    "caching", "errors", "frozen", "limits", "progress", "resource_files", "atomic", "words",
    "decoding", "schema", "naming", "values", "captions", "enforcement", "language", "forest",
    "document", "grid_edits", "checker", "sizing", "prover", "examples", "entailment", "tables",
    "diagram", "export", "relational", "data", "review", "findings", "compare", "formats", "api",
]  # fmt: skip


def modules(package):
    for path in sorted(SOURCES[package].rglob("*.py")):
        parts = path.relative_to(SOURCES[package].parent).with_suffix("").parts
        yield ".".join(parts).removesuffix(".__init__"), ast.parse(path.read_text(encoding="utf-8"))


def imports(package):
    """Pairs of a module and one that it imports, inside functions too."""
    for name, tree in modules(package):
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom):
                yield name, node.module
            elif isinstance(node, ast.Import):
                yield from ((name, each.name) for each in node.names)


def part_of(module):
    return module.split(".")[1]


def test_the_core_imports_neither_qt_nor_the_application():
    forbidden = ("PySide6", "shiboken6", "ormgrid")
    assert [pair for pair in imports("ormcore") if pair[1].split(".")[0] in forbidden] == []


def test_the_core_never_prints():
    printing = [
        name
        for name, tree in modules("ormcore")
        for node in ast.walk(tree)
        if isinstance(node, ast.Name) and node.id == "print"
    ]
    assert printing == []


def test_the_parts_of_the_core_import_one_way():
    inner = [(a, b) for a, b in imports("ormcore") if a != "ormcore" and b.startswith("ormcore.")]
    backwards = [
        (a, b) for a, b in inner if CORE_FLOW.index(part_of(a)) < CORE_FLOW.index(part_of(b))
    ]
    assert backwards == []


def test_the_features_of_the_window_form_no_cycle():
    inner = [(a, b) for a, b in imports("ormgrid") if a != "ormgrid" and b.startswith("ormgrid.")]
    graph = nx.DiGraph((part_of(a), part_of(b)) for a, b in inner if part_of(a) != part_of(b))
    assert list(nx.simple_cycles(graph)) == []


def test_the_checker_imports_no_generator_and_no_prover():
    used = {
        part_of(b)
        for a, b in imports("ormcore")
        if a.startswith("ormcore.checker") and "ormcore." in b
    }
    assert used == {"checker", "schema", "values"}


@pytest.mark.parametrize("command", ["examples", "verbalize", "check"])
def test_the_commands_load_no_qt(command):
    script = (
        "import sys; from ormgrid.cli.main import main; status = main(sys.argv[1:]);"
        "sys.exit(status or 'PySide6' in sys.modules)"
    )
    model = ROOT / "resources" / "models" / "Orders.ormgrid"
    subprocess.run([sys.executable, "-c", script, command, model], check=True, capture_output=True)
