"""Fits the weights of resources/review/weights.toml to the histories of schemas.

    python packaging/fit_ranking.py FOLDER

FOLDER holds pairs of scripts, NAME.old.sql and NAME.new.sql. Further pairs of one project are
named NAME@ANYTHING. It needs scikit-learn, which the product does not.
"""

# mypy: disable-error-code="import-not-found, import-untyped"

import math
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ormcore.formats.load import load
from ormcore.relational.catalog import Catalog, Table
from ormcore.relational.stored import read_mapping
from ormcore.relational.table_rules import Rule
from ormcore.resource_files import resource_path
from ormcore.review.ranking.scoring import BASE
from ormcore.review.ranking.suspects import candidates

KINDS = ("not null", "foreign key", "unique")
MARKER = "which rewrites all that follows this line.\n"
FEWEST_PROJECTS = 5  # that must have a feature
SMALLEST_WEIGHT = 0.1
INVERSE_PENALTY = 0.5
# Stated, not fitted: histories show these too seldom, or only where a project changed everything.
STATED = {
    "not null": {
        "a rule expects NULL": -2.5,
        "refers to its own table": -1.5,
        "remark": -0.5,
        "time of an event": -0.3,
    },
    "foreign key": {
        "not named as an id": -1.0,
        "id that may match no row": -1.5,
        "framework's table": -0.3,
    },
    "unique": {"deleted rows count too": -0.7},
}


class Sample(NamedTuple):
    """A rule that an old schema could have had."""

    project: str
    rule: Rule
    features: frozenset[str]
    added: bool


def read_catalog(path: Path) -> Catalog:
    return read_mapping(load(path)).catalog


def samples(project: str, old: Catalog, new: Catalog) -> Iterator[Sample]:
    """The candidates on columns that both schemas have."""
    tables = {table.name.text: table for table in new.tables.values()}
    for rule, evidence in candidates(old):
        table = tables.get(old.tables[rule.table].name.text)
        if rule.kind in KINDS and table and all(name in table.columns for name in rule.columns):
            yield Sample(project, rule, frozenset(evidence) - {BASE}, _has(table, rule, old))


def _has(table: Table, rule: Rule, old: Catalog) -> bool:
    if rule.kind == "not null":
        return not table.is_nullable(rule.columns[0])
    if rule.kind == "unique":
        return any(set(key.columns) == set(rule.columns) for key in table.keys)
    target = old.tables[rule.target].name.text
    return any(k.columns == rule.columns and k.target.text == target for k in table.foreign_keys)


def fit(rows: list[Sample]) -> dict[str, float]:
    """The weights for one kind of rule: first of all common features, then of those that matter."""
    projects = defaultdict(set)
    for row in rows:
        for feature in row.features:
            projects[feature].add(row.project)
    stated = STATED.get(rows[0].rule.kind, {})
    common = {feature for feature, seen in projects.items() if len(seen) >= FEWEST_PROJECTS}
    first = _regress(rows, common - set(stated))
    kept = {feature for feature, weight in first.items() if abs(weight) >= SMALLEST_WEIGHT}
    found = _regress(rows, kept) | stated
    return {BASE: _base(rows, found), **found}


def _regress(rows: list[Sample], features: set[str]) -> dict[str, float]:
    """Some maintainers add many rules and most add few, so each project has its own intercept."""
    from sklearn.feature_extraction import DictVectorizer
    from sklearn.linear_model import LogisticRegression

    encoder = DictVectorizer()
    table = encoder.fit_transform(
        {**dict.fromkeys(row.features & features, 1), f"/{row.project}": 3} for row in rows
    )
    # One column in many tables is nearer to one decision than to many.
    repeats = Counter((row.project, row.rule.columns) for row in rows)
    shares = [repeats[row.project, row.rule.columns] ** -0.5 for row in rows]
    model = LogisticRegression(C=INVERSE_PENALTY, solver="newton-cholesky")
    model.fit(table, [row.added for row in rows], sample_weight=shares)
    found = zip(encoder.feature_names_, model.coef_[0], strict=True)
    return {name: round(float(weight), 2) for name, weight in found if name in features}


def _base(rows: list[Sample], weights: dict[str, float]) -> float:
    """The intercept at which as many rules are expected as were added."""
    scores = Counter(round(sum(weights.get(f, 0) for f in row.features), 2) for row in rows)
    added, low, high = sum(row.added for row in rows), -15.0, 5.0
    while high - low > 0.001:
        base = (low + high) / 2
        expected = sum(count / (1 + math.exp(-base - score)) for score, count in scores.items())
        low, high = (base, high) if expected < added else (low, base)
    return round(low, 2)


def write(rows: list[Sample], path: Path) -> None:
    text = path.read_text(encoding="utf-8").partition(MARKER)[0] + MARKER
    for kind in KINDS:
        weights = fit([row for row in rows if row.rule.kind == kind])
        names = sorted(weights, key=lambda name: (name != BASE, -weights[name], name))
        text += f'\n["{kind}"]\n' + "".join(f'"{name}" = {weights[name]}\n' for name in names)
    path.write_text(text, encoding="utf-8")


def main(folder: Path) -> None:
    rows: list[Sample] = []
    for old in sorted(folder.glob("*.old.sql")):
        name = old.name.removesuffix(".old.sql")
        new = folder / f"{name}.new.sql"
        rows += samples(name.partition("@")[0], read_catalog(old), read_catalog(new))
    if not rows:
        sys.exit(f"{folder} holds no pair of NAME.old.sql and NAME.new.sql.")
    write(rows, resource_path("review", "weights.toml"))
    print(
        f"Fitted to {len(rows)} candidates, of which {sum(row.added for row in rows)} were added."
    )


if __name__ == "__main__":
    main(Path(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)
