import sqlite3
from itertools import product

import pytest
import sqlglot
from hypothesis import given, seed
from hypothesis import strategies as st

from ormcore.relational.expressions import Operand, Unsupported, rules_against, truth_of
from ormcore.schema.constraints import Has, Not, ValueRange
from ormcore.schema.constraints.conditions import all_of, holds
from ormcore.schema.constraints.operators import OUTCOMES
from ormcore.schema.elements import DataType
from ormcore.values.domains.ranges import allowed_values

NUMBER, TEXT, BOOLEAN = (DataType(kind=kind) for kind in ("integer", "text", "boolean"))
COLUMNS = {
    "a": Operand(Has(subject="a", value_role="a'"), NUMBER),
    "b": Operand(Has(subject="b", value_role="b'"), NUMBER, required=True),
    "s": Operand(Has(subject="s", value_role="s'"), TEXT),
    "n": Operand(Has(subject="n", value_role="n'"), BOOLEAN),
    "f": Operand(Has(subject="f")),
}
ROWS = [
    dict(zip(COLUMNS, row, strict=True))
    for row in product([None, -1, 1, 2, 3], [1, 2], [None, "x", "y", "z"], [None, 0, 1], [0, 1])
]
TESTS = [
    "a = 1", "a <> 2", "2 < a", "a >= -1", "a <= 1", "a BETWEEN 1 AND 2", "a BETWEEN 3 AND 1",
    "a < b",
    "a IS NULL", "b = 1", "b IS NOT NULL", "s = 'x'", "s IN ('x', 'y')", "s NOT IN ('y', 'z')", "f",
    "f = 0", "n", "n = FALSE", "n = 1", "n IS NULL", "s IS NOT DISTINCT FROM 'x'", "n = f",
    "a <> b", "COALESCE(s, 'x') <> 'y'", "IFNULL(s, 'x') IN ('x', 'z')", "COALESCE(a, 0) < b",
    "2 <= COALESCE(a, b, 3)", "NULLIF(s, 'x') IS NULL", "NULLIF(a, 1) = 2", "(a, s) <> (1, 'x')",
    "s = CASE WHEN f THEN 'x' WHEN n THEN 'y' END", "IIF(a > 1, 2, 3) > b", "COALESCE(n, 0) = TRUE",
]  # fmt: skip
FORMS = [
    "({}) AND ({})", "({}) OR ({})", "NOT ({})", "({}) = ({})", "({}) <> ({})", "({}) IS TRUE",
    "({}) IS NULL", "COALESCE({}, {})", "CASE WHEN {} THEN {} END",
    "CASE WHEN {} THEN {} ELSE f END", "({}) <= ({})", "({}) > ({})",
]  # fmt: skip
expressions = st.recursive(
    st.sampled_from(TESTS),
    lambda inner: st.builds(str.format, st.sampled_from(FORMS), inner, inner),
    max_leaves=5,
)


def truth(text, dialect="sqlite"):
    tree = sqlglot.parse_one(text, dialect)
    return truth_of(tree, lambda term: COLUMNS.get(term.name) if term.key == "column" else None)


def passes(row, test):
    if test.kind == "compares":
        a, b = row[test.left.subject], row[test.right.subject]
        return None not in (a, b) and (a > b) - (a < b) in OUTCOMES[test.operator]
    value, data_type = row[test.subject], COLUMNS[test.subject].data_type
    if data_type is None or value is None or not test.ranges:
        return bool(value) if data_type is None else value is not None
    text = str(bool(value) if data_type == BOOLEAN else value).lower()
    return text in allowed_values(data_type, test.ranges)


@seed(1)
@given(expressions)
def test_the_conditions_agree_with_sqlite_on_every_row(text):
    assert_agrees(text)


@pytest.mark.parametrize("text", [*TESTS, *(form.format("a = 1", "n") for form in FORMS)])
def test_each_spelling_agrees_with_sqlite(text):
    assert_agrees(text)


def assert_agrees(text):
    found, engine = truth(text), sqlite3.connect(":memory:")
    conditions = (*found, all_of(rule.demand for rule in rules_against("T", found.false)))
    query = f"SELECT {text} FROM (SELECT :a a, :b b, :s s, :n n, :f f)"
    for row in ROWS:
        (value,) = engine.execute(query, row).fetchone()
        ours = [holds(c, lambda test, row=row: passes(row, test)) for c in conditions]
        assert ours == [value == 1, value == 0, value != 0], row
    engine.close()


def is_(column, *values):
    return COLUMNS[column].has.but(ranges=tuple(ValueRange(low=v, high=v) for v in values))


@pytest.mark.parametrize(
    ("text", "where", "then", "both_ways"),
    [
        ("a IS NOT NULL OR b <> 1", is_("b", "1"), Has(subject="a"), False),
        ("(b = 1) = (a IS NOT NULL)", is_("b", "1"), Has(subject="a"), True),
        ("b = 1 AND a IS NOT NULL OR b <> 1 AND a IS NULL", is_("b", "1"), Has(subject="a"), True),
        (
            "a IS NULL OR (s)::text <> ALL ((ARRAY['x'::varchar, 'y'::varchar])::text[])",
            is_("s", "x", "y"),
            Not(part=Has(subject="a")),
            False,
        ),
    ],
)
def test_a_check_reads_as_if_and_then(text, where, then, both_ways):
    [rule] = rules_against("T", truth(text, "postgres").false)
    assert (rule.where, rule.then, rule.both_ways) == (where, then, both_ways)


@pytest.mark.parametrize(
    "text",
    [
        "a + 1 > 2",
        "s LIKE 'x'",
        "s > '10'",
        "a",
        "z = 1",
        "a = 'x'",
        "COALESCE(s, 'X') = 'x'",
        "(a, b) < (1, 2)",
    ],
)
def test_what_a_condition_cannot_say_is_refused(text):
    with pytest.raises(Unsupported):
        truth(text)


def test_a_two_way_rule_on_an_optional_value_is_two_rules_with_an_if():
    found = rules_against("T", truth("(s = 'x') = (a IS NOT NULL)").false)
    assert [(rule.where, rule.then) for rule in found] == [
        (is_("s", "x"), Has(subject="a")),
        (all_of([Has(subject="s"), Has(subject="a")]), is_("s", "x")),
    ]
