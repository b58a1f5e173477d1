import pytest
from hypothesis import given
from hypothesis import strategies as st

from ormcore.errors import ParseError
from ormcore.language.entry.constraint_fields import constraint_of, fields_of
from ormcore.language.entry.reading_text import parse_reading, reading_text
from ormcore.language.entry.value_lists import parse_counts, parse_values, values_text
from ormcore.schema.constraints import CountRange, ValueRange
from ormcore.schema.elements import DataType
from support.strategies import schemas
from support.typed import typed

TEXT, DECIMAL = DataType(kind="text"), DataType(kind="decimal")


def one(value):
    return ValueRange(low=value, high=value)


@pytest.mark.parametrize(
    ("line", "data_type", "expected"),
    [
        ("red, dark green,", TEXT, [one("red"), one("dark green")]),
        (
            "'a, b', \"c\", 'it''s', O'Neil",
            TEXT,
            [one("a, b"), one("c"), one("it's"), one("O'Neil")],
        ),
        ("1.5..2.5, -3", DECIMAL, [ValueRange(low="1.5", high="2.5"), one("-3")]),
        ("(0..1]", DECIMAL, [ValueRange(low="0", high="1", low_open=True)]),
        ("..5), 9 ..", DECIMAL, [ValueRange(high="5", high_open=True), ValueRange(low="9")]),
        ("2026-01-01..", DataType(kind="date"), [ValueRange(low="2026-01-01")]),
        (" ", TEXT, []),
    ],
)
def test_a_list_of_values_is_read_as(line, data_type, expected):
    assert list(parse_values(line, data_type)) == expected


@pytest.mark.parametrize(
    ("line", "culprit"), [("1, x, 3", "x"), ("5..2", "5..2"), ("1, (2", "(2"), ("..", "..")]
)
def test_a_bad_list_is_refused_at_its_place(line, culprit):
    with pytest.raises(ParseError) as refusal:
        parse_values(line, DECIMAL)
    assert line[refusal.value.start : refusal.value.end] == culprit


def test_an_open_count_moves_to_the_next_whole_number():
    assert parse_counts("0, (1..5)") == (CountRange(low=0, high=0), CountRange(low=2, high=4))


@given(st.lists(st.text(" a1.,'\"([-", min_size=1, max_size=5), unique=True, max_size=4))
def test_any_listed_values_read_back(values):
    ranges = tuple(map(one, values))
    assert parse_values(values_text(ranges), TEXT) == ranges


@given(schemas())
def test_a_constraint_comes_back_from_its_form_unchanged(schema):
    for each in (c for c in schema.constraints if c.kind != "conditional"):  # it has no such form
        assert constraint_of(schema, fields_of(each)) == each


def test_a_reading_comes_back_from_its_text_with_its_roles_and_hyphens():
    schema = typed("Part holds inner- Part in Part Slot")
    fact = schema.fact_types[0]
    text = reading_text(schema, fact.id, fact.readings[0])
    assert text == "Part₁ holds inner- Part₂ in Part Slot"
    assert parse_reading(schema, fact.id, text) == fact.readings[0]
    turned = parse_reading(schema, fact.id, "Part Slot of Part1 has Part2")
    assert [fact.role_ids.index(role) for role in turned.roles] == [2, 0, 1]
    with pytest.raises(ParseError, match="must name Part₂"):
        parse_reading(schema, fact.id, "Part1 has Part Slot")


def test_the_values_of_a_list_share_their_notation_and_an_ambiguous_one_is_refused():
    dates = DataType(kind="date")
    (read,) = parse_values("12/03/2021..30/06/2021", dates)
    assert (read.low, read.high) == ("2021-03-12", "2021-06-30")
    with pytest.raises(ParseError, match="3/4/2020"):
        parse_values("3/4/2020..", dates)
