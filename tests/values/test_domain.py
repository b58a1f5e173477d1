from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ormcore.schema.constraints import ValueConstraint, ValueRange
from ormcore.schema.elements import DataType
from ormcore.values.domains.data_types import canonical
from ormcore.values.domains.domain import (
    allows,
    compare,
    count_values,
    dom_size,
    restrictions,
    why_unreadable,
)
from ormcore.values.domains.spans import Span
from ormcore.values.supply import gen_inst
from support.build import Build

TINY = DataType(kind="integer", bits=8, unsigned=True)


def typed(data_type, *among):
    return Build().value("V", among=among, data_type=data_type).done()


def drawn(schema, subject="V", limit=1000):
    return list(islice(gen_inst(schema, "V", restrictions(schema, subject), None), limit))


@pytest.mark.parametrize(
    ("data_type", "text", "value"),
    [
        (DataType(kind="integer"), "+007", "7"),
        (DataType(kind="integer"), "7.0", "7"),
        (DataType(kind="integer"), "7.5", None),
        (DataType(kind="integer"), "1e999999999", None),
        (TINY, "256", None),
        (TINY, "-1", None),
        (DataType(kind="money"), "7.5", "7.50"),
        (DataType(kind="decimal", length=4, scale=1), "999.9", "999.9"),
        (DataType(kind="decimal", length=4, scale=1), "1000", None),
        (DataType(kind="decimal", length=4, scale=1), "1.25", None),
        (DataType(kind="float"), "nan", None),
        (DataType(kind="float"), "-0.50", "-0.5"),
        (DataType(kind="date"), "2026-3-2", "2026-03-02"),
        (DataType(kind="date"), "2026-02-30", None),
        (DataType(kind="datetime"), "2026-03-02T09:05:00", "2026-03-02 09:05"),
        (DataType(kind="time"), "12:30 am", "00:30"),
        (DataType(kind="boolean"), "True", "true"),
        (DataType(kind="text", length=3), "007", "007"),
        (DataType(kind="text", length=3), "four", None),
    ],
)
def test_each_value_has_one_spelling(data_type, text, value):
    assert canonical(data_type, text) == value


@pytest.mark.parametrize(
    ("data_type", "among", "size"),
    [
        (DataType(kind="integer"), [], None),
        (TINY, [], 256),
        (DataType(kind="boolean"), [], 2),
        (DataType(kind="integer"), [("1", "1000000000000")], 10**12),
        (DataType(kind="integer"), [("1", "5"), ("4", "7"), "3", "9", "09"], 8),
        (DataType(kind="integer"), [("0.5", "2.5")], 2),
        (TINY, [("250", None)], 6),
        (TINY, [("300", "400")], 0),
        (DataType(kind="decimal", scale=1), [("0", "1")], 11),
        (DataType(kind="float"), [("0", "1")], None),
        (DataType(kind="date"), [("2024-02-27", "2024-03-01")], 4),
        (DataType(kind="date"), [("2023", "2024")], 731),
        (DataType(kind="text", length=1), [("A", "E"), "P"], 6),
        (DataType(kind="text"), [("A", "E"), "PW"], None),
        (DataType(kind="text", length=2), ["Professor", "Dr"], 1),
        (DataType(kind="text"), [("0000", "0099")], 100),
        (DataType(kind="text", length=2), [("1", "500")], 99),
        (DataType(kind="text"), [("AA", "AC")], None),
        (DataType(), [("1", "5")], 5),
        (DataType(), [("1.0", "5.0")], None),
    ],
)
def test_the_size_of_a_domain_is_what_its_stream_yields(data_type, among, size):
    schema = typed(data_type, *among)
    assert dom_size(schema, "V") == size
    values = drawn(schema)
    assert len(values) == len(set(values)) == min(1000, 1000 if size is None else size)


@pytest.mark.parametrize(
    ("data_type", "among", "values"),
    [
        (DataType(kind="boolean"), ["Yes", "No"], ["Yes", "No"]),
        (DataType(kind="boolean", yes_no=True), [], ["Y", "N"]),
        (DataType(kind="boolean", yes_no=True), ["y"], ["Y"]),
        (DataType(kind="text", length=16), [("A", "C"), "PW"], ["A", "B", "C", "PW"]),
        (DataType(kind="time"), ["9:00", "5 PM"], ["9:00", "17:00"]),
    ],
)
def test_listed_values_come_first_as_the_modeller_knows_them(data_type, among, values):
    assert drawn(typed(data_type, *among), limit=4) == values


@pytest.mark.parametrize(
    ("data_type", "among", "cause"),
    [
        (DataType(kind="integer"), ["M", "F"], "“M” cannot be read as a number."),
        (DataType(kind="integer"), [("A", "C")], "“A” cannot be read as a number."),
        (DataType(kind="date"), [("1900-01-01", "today")], "“today” cannot be read as a date."),
        (DataType(kind="date"), [("01/02/2021", "03/04/2021")], "01/02/2021 could be 2021-02-01"),
        (DataType(kind="boolean"), ["Y", "N", "U"], "“U” cannot be read as a yes or a no."),
        (DataType(kind="text", length=1), ["Male", "Female"], "“Male” and all its other values"),
        (DataType(), [("1", "many")], "“many” cannot be read as a number."),
    ],
)
def test_an_unreadable_constraint_limits_nothing_and_says_why(data_type, among, cause):
    schema = typed(data_type, *among)
    assert why_unreadable(schema, schema.constraints[0]).startswith(cause)
    assert drawn(schema, limit=5) == drawn(typed(data_type), limit=5)
    assert dom_size(schema, "V") == dom_size(typed(data_type), "V")


def test_a_text_range_holds_every_text_that_sorts_into_it():
    ranges = (ValueRange(low="A", high="C", high_open=True),)
    schema = Build().value("Surname").add(ValueConstraint, subject="Surname", ranges=ranges).done()
    assert dom_size(schema, "Surname") is None
    names = gen_inst(schema, "Surname", schema.constraints, None)
    assert list(islice(names, 3)) == ["Adams", "Baker", "Berg"]


def test_a_long_list_is_hashed_once_however_many_values_are_tried(monkeypatch):
    schema = typed(DataType(kind="text"), *(f"code {number}" for number in range(500)))
    hashed, original = [], ValueRange.__hash__
    monkeypatch.setattr(ValueRange, "__hash__", lambda self: hashed.append(1) or original(self))
    values = drawn(schema)
    assert all(allows(DataType(kind="text"), schema.constraints[0].ranges, v) for v in values)
    assert (len(values), dom_size(schema, "V"), len(hashed)) == (500, 500, 500)


def test_a_value_is_tried_against_few_of_many_ranges(monkeypatch):
    build = Build().value("V", "integer", among=[str(number) for number in range(1000)])
    build.entity("E").fact("f", "E", "V").among("f.1", *((f"{n}0", f"{n}1") for n in range(1, 200)))
    schema, tried, original = build.done(), [], Span.covers
    monkeypatch.setattr(Span, "covers", lambda span, at: tried.append(1) or original(span, at))
    assert count_values(schema, "V", restrictions(schema, "f.1")) == 198
    assert len(tried) < 10_000


def test_a_stated_size_and_a_supertype_bound_a_domain():
    build = Build().value("Above", "integer", size=4, among=[("1", "9")]).subtype("V", "Above")
    schema = build.among("V", ("7", "20")).done()
    assert (dom_size(schema, "Above"), dom_size(schema, "V")) == (4, 3)
    assert sorted(drawn(schema)) == ["7", "8", "9"]


def test_a_role_of_an_entity_is_bound_along_its_reference_mode():
    build = Build().entity("Room", "nr", "integer", among=[("1", "50")]).fact("f", "Room")
    schema = build.among("f.0", ("40", "60")).among("Room", ("0", "45")).done()
    assert count_values(schema, "Room_nr", restrictions(schema, "f.0")) == 6


def test_listed_text_keeps_its_case():
    assert not allows(DataType(kind="text"), [ValueRange(low="M", high="M")], "m")


@pytest.mark.parametrize(
    ("kind", "smaller", "larger"),
    [
        ("integer", "9", "10"),
        ("text", "9", "10"),
        ("text", "Ann", "Bob"),
        ("time", "9:00", "10:00"),
    ],
)
def test_values_compare_by_what_they_mean(kind, smaller, larger):
    data_type = DataType(kind=kind)
    assert [compare(data_type, smaller, each) for each in (larger, smaller)] == [-1, 0]
    assert compare(data_type, larger, smaller) == 1


ends = st.none() | st.integers(-5, 40)
bounds = st.tuples(ends, ends, st.booleans(), st.booleans())


def holds(number, low, high, low_open, high_open):
    above = low is None or number > low or (number == low and not low_open)
    return above and (high is None or number < high or (number == high and not high_open))


@given(st.lists(st.lists(bounds, min_size=1, max_size=3), min_size=1, max_size=3))
def test_intersections_of_ranges_agree_with_trying_every_number(rules):
    build = Build().value("V", data_type=TINY)
    for rule in rules:
        spelled = (
            [None if end is None else str(end) for end in each[:2]] + list(each[2:])
            for each in rule
        )
        ranges = [ValueRange(**dict(zip(ValueRange.model_fields, e, strict=True))) for e in spelled]
        build.add(ValueConstraint, subject="V", ranges=tuple(ranges))
    expected = [n for n in range(256) if all(any(holds(n, *e) for e in rule) for rule in rules)]
    assert sorted(map(int, drawn(build.done()))) == expected
    assert dom_size(build.done(), "V") == len(expected)


@pytest.mark.parametrize(
    ("kind", "bounds"),
    [
        ("float", ValueRange(low="0.001", high="0.002", low_open=True, high_open=True)),
        ("integer", ValueRange(high="-100")),
        ("datetime", ValueRange(low="9999-12-31 23:00")),
        ("date", ValueRange(high="1900-01-01")),
        ("text", ValueRange(low="Xa", high="Xb", low_open=True)),
        ("text", ValueRange(high="5")),
        ("text", ValueRange(high="Aa")),
    ],
)
def test_narrow_and_open_ranges_keep_yielding(kind, bounds):
    schema = Build().value("V", kind).add(ValueConstraint, subject="V", ranges=(bounds,)).done()
    values = drawn(schema, limit=200)
    assert len(set(values)) == 200
    assert all(allows(DataType(kind=kind), [bounds], each) for each in values)


def test_all_texts_but_a_number_include_those_that_are_no_numbers():
    ranges = (ValueRange(high="0", high_open=True), ValueRange(low="0", low_open=True))
    allowed = [allows(DataType(kind="text"), ranges, value) for value in ("0", "00", "7", "A")]
    assert allowed == [False, True, True, True]


@pytest.mark.parametrize(
    ("data_type", "among", "values"),
    [
        (DataType(kind="text", length=1), ["S, M, L"], ["S", "M", "L"]),
        (DataType(kind="text", length=2), ["XS", "{'S'; 'M'}"], ["XS", "S", "M"]),
        (DataType(kind="integer"), ["1, 2, 4"], ["1", "2", "4"]),
        (DataType(kind="text", length=7), ["S, M, L"], ["S, M, L"]),
    ],
)
def test_a_list_that_cannot_be_one_value_allows_its_items(data_type, among, values):
    schema = typed(data_type, *among)
    assert drawn(schema, limit=9) == values
    assert dom_size(schema, "V") == len(values)
