"""Measures how many of the tables that NORMA made for a model come out the same here.

    python tests/benchmarks/norma_tables.py [FILE.orm ...]

The default is every shared model that holds such tables. A table matches if one of ours has as many
columns and as large a primary key. Tables are paired by name, and the rest by their shape.
"""

import sys
from collections import Counter
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from ormcore.formats.load import load
from ormcore.relational.rmap.design import design_tables
from ormcore.words import split_words

MODELS = Path(__file__).parents[3] / "shared" / "models"


class Shape(NamedTuple):
    columns: int
    key: int


def norma_tables(path):
    found = {}
    for table in ElementTree.parse(path).iterfind(".//{*}Tables/{*}Table"):
        key = table.findall(".//{*}UniquenessConstraint[@IsPrimary='true']/{*}Columns/*")
        name = "_".join(split_words(table.get("Name"))).lower()
        found[name] = Shape(len(table.findall("{*}Columns/{*}Column")), len(key))
    return found


def compare(path):
    """For each of NORMA's tables, "match" or the cause of the difference, with both shapes."""
    document, theirs = load(path), norma_tables(path)
    mapping = design_tables(document.schema, "sqlite", document.separate).mapping
    ours = {model.table.name.text: model for model in mapping.tables.values()}
    shapes = {name: Shape(len(m.table.columns), len(m.identifier)) for name, m in ours.items()}
    # Only a table that NORMA names after its fact type may be paired by its shape.
    spare = [shapes[name] for name, m in ours.items() if name not in theirs and not m.is_entity]
    for name, shape in theirs.items():
        if name in ours:
            cause = "match" if shapes[name] == shape else _cause(mapping, ours[name], shape)
        elif shape in spare:
            spare.remove(shape)
            cause = "match"
        else:
            cause = "no such table here"
        yield name, cause, shape, shapes.get(name)


def _cause(mapping, model, theirs):
    flags = sum(field.is_unary and field.fact in mapping.schema.types for field in model.fields)
    if Shape(len(model.table.columns) - flags, len(model.identifier)) == theirs:
        return "flags for subtypes"
    references = [mapping.tables[key.target.key] for _, key in model.references]
    if any(other.owner(other.identifier[0]) is None for other in (model, *references)):
        return "a surrogate key"
    return "grouped otherwise"


def main(paths):
    causes, whole = Counter(), 0
    paths = [path for path in paths if b":Table " in path.read_bytes() and norma_tables(path)]
    for path in paths:
        found = list(compare(path))
        causes.update(cause for _, cause, _, _ in found)
        whole += all(cause == "match" for _, cause, _, _ in found)
        for name, cause, theirs, ours in found:
            if cause != "match":
                print(f"{path.stem}.{name}: {cause}; {theirs} in NORMA, here {ours}")
    print(f"\n{causes.total()} tables in {len(paths)} files, of which {whole} match in all:")
    for cause, count in causes.most_common():
        print(f"{count:5} {count / causes.total():6.1%}  {cause}")


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]] or sorted(MODELS.glob("*/*.orm")))
