import re
from datetime import date, datetime, time
from decimal import Decimal
from itertools import islice
from typing import get_args
from uuid import UUID

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ormcore.schema.constraints import ValueConstraint, ValueRange
from ormcore.schema.elements import DataKind, DataType
from ormcore.values.literals import UnreadableValue, read_ranges, read_values
from ormcore.values.supply import gen_inst
from support.build import Build


def read(kind, written, invariant=False):
    ends = [part.split("..") for part in written.split(" | ")]
    ranges = [ValueRange(low=pair[0] or None, high=pair[-1] or None) for pair in ends]
    found = read_ranges(DataType(kind=kind), ranges, invariant)
    assert read_ranges(DataType(kind=kind), found) == found
    return " | ".join(f"{bounds.low or ''}..{bounds.high or ''}" for bounds in found)


@pytest.mark.parametrize(
    ("kind", "written", "meant"),
    [
        ("date", "1 Jul 2020..31 Dec 2020", "2020-07-01..2020-12-31"),
        ("date", "Wednesday, July 1, 2020..Sept. 3rd, 2020", "2020-07-01..2020-09-03"),
        ("date", "1. März 2020..1 de agosto de 2020", "2020-03-01..2020-08-01"),
        ("date", "01-Jan-99..1 Jul 20", "1999-01-01..2020-07-01"),
        ("date", "Jul 2020..2020-09", "2020-07-01..2020-09-01"),
        ("date", "2020/7/1..2020年8月1日", "2020-07-01..2020-08-01"),
        ("date", "12/03/2021..30/06/2021", "2021-03-12..2021-06-30"),
        ("date", "03/12/2021..06/30/2021", "2021-03-12..2021-06-30"),
        ("date", "02/01/2021..01/03/2021", "2021-01-02..2021-03-01"),
        ("date", "1/2/2021.. | ..13/1/2020", "2021-02-01.. | ..2020-01-13"),
        ("date", "1/1/1900..", "1900-01-01.."),
        ("date", "1.2.2021..3.4.2021", "2021-02-01..2021-04-03"),
        ("date", "2023..2024", "2023-01-01..2024-12-31"),
        ("date", "2020-07-01 12:00..#7/13/2020 12:00:00 AM#", "2020-07-02..2020-07-13"),
        ("time", "8 AM..5 PM", "08:00..17:00"),
        ("time", "12:15 a.m. ..24:00", "00:15..23:59:59"),
        ("time", "1/1/0001 8:00:00 AM..17:00:00.500", "08:00..17:00"),
        ("datetime", "2030-01-01T00:00:00+02:00..", "2030-01-01 00:00.."),
        (
            "datetime",
            "2030-01-01T09:00+02..2030-01-01T09:00Z",
            "2030-01-01 09:00..2030-01-01 11:00",
        ),
        ("datetime", "..Wed, 01 Jul 2020 23:59:59.999 GMT", "..2020-07-01 23:59:59"),
        ("integer", "1,000..10,000", "1000..10000"),
        ("integer", "1.000..1.500", "1000..1500"),
        ("integer", "5-..+1e3", "-5..1000"),
        ("decimal", "0,5..1.000", "0.5..1000"),
        ("decimal", "0.5..1,000", "0.5..1000"),
        ("decimal", "100..1,500", "100..1500"),
        ("decimal", "500..1.000", "500..1000"),
        ("date", "24/01/15..24/12/10", "2024-01-15..2024-12-10"),
        ("date", "01/01/20..31/12/20", "2020-01-01..2020-12-31"),
        ("decimal", "0..1.125", "0..1.125"),
        ("money", "($5.00)..$1,250.50", "-5.00..1250.50"),
        ("float", "-Infinity..1.5E+2", "..150"),
        ("unspecified", "1 Jul 2020..31 Dec 2020", "2020-07-01..2020-12-31"),
        ("text", "8 AM..5 PM | 0000..0099 | 0..Z", "08:00..17:00 | 0000..0099 | 0..Z"),
    ],
)
def test_bounds_are_read_in_one_notation(kind, written, meant):
    assert read(kind, written) == meant


def test_an_invariant_file_has_a_decimal_point():
    assert read("decimal", "0..1,500", invariant=True) == "0..1500"
    assert read("integer", "0..1.000", invariant=True) == "0..1"


@pytest.mark.parametrize(
    ("kind", "written", "cause"),
    [
        ("date", "01/02/2021..03/04/2021", "01/02/2021 could be 2021-02-01 or 2021-01-02"),
        ("date", "13/01/2021..01/14/2021", "are written in different ways"),
        ("date", "1 Jul..31 Dec", "“1 Jul” cannot be read as a date"),
        ("date", "1 Jul 35..", "“1 Jul 35” cannot be read as a date"),
        ("date", "2021-02-30..", "cannot be read as a date"),
        ("date", "2021-02-03 12:00", "is no whole day"),
        ("datetime", "8 AM..5 PM", "“8 AM” cannot be read as a date"),
        ("time", "8..17", "“8” cannot be read as a time of day"),
        ("decimal", "0..1,500", "1,500 could be 1500 or 1.500"),
        ("decimal", "0..100%", "“100%” cannot be read as a number"),
        ("text", "01/02/2021..03/04/2021", "could be"),
        ("money", "1.000 €..5.000 €", "could be 1000 or 1.000"),
        ("money", "0..10.000", "could be 10000 or 10.000"),
        ("date", "24-01-15..24-03-20", "could be 2015-01-24 or 2024-01-15"),
        ("datetime", "2030-01-01 09:00:00.1..2030-01-01 09:00:00.9", "no whole second lies"),
        ("text", "a..Z", "depends on how case is sorted"),
        ("boolean", "false..true", "has no order"),
    ],
)
def test_what_has_no_one_meaning_is_refused_with_the_cause(kind, written, cause):
    with pytest.raises(UnreadableValue, match=cause):
        read(kind, written)


def test_the_values_of_a_sample_share_their_order_or_stay_as_typed():
    day = DataType(kind="date")
    assert read_values(day, ["1/2/2021", "13/2/2021", "soon"]) == [
        "2021-02-01",
        "2021-02-13",
        "soon",
    ]
    assert read_values(day, ["1/2/2021"]) == ["1/2/2021"]
    assert read_values(DataType(kind="boolean", yes_no=True), ["yes", "n"]) == ["Y", "N"]


def belongs(data_type, value):
    """Whether a data type has a value, by Python's own parsers, which raise where it has not."""
    kind = data_type.kind
    if kind in ("text", "unspecified", "binary"):
        return 0 < len(value) <= (data_type.length or len(value))
    if kind == "boolean":
        return value.lower() in ("true", "false", "y", "n", "yes", "no", "1", "0", "t", "f")
    parsers = {"date": date, "datetime": datetime, "time": time}
    if kind in parsers:
        return parsers[kind].fromisoformat(value) is not None
    if kind == "uuid":
        return UUID(value) is not None
    number = Decimal(value)
    if kind in ("integer", "counter"):
        most = 2 ** ((data_type.bits or 999) - (not data_type.unsigned))
        return (0 if data_type.unsigned else -most) <= int(value) < most
    whole, _, fraction = value.lstrip("-").partition(".")
    if kind != "float" and data_type.scale is not None and len(fraction) > data_type.scale:
        return False
    room = max((data_type.length or 999) - (data_type.scale or 0), 0)
    short = kind == "float" or len(whole.lstrip("0")) <= room
    return short and not (data_type.unsigned and number < 0)


data_types = st.builds(
    DataType,
    kind=st.sampled_from(get_args(DataKind)),
    length=st.none() | st.integers(1, 12),
    scale=st.none() | st.integers(0, 3),
    bits=st.sampled_from([None, 8, 32]),
    unsigned=st.booleans(),
    yes_no=st.booleans(),
)
written = st.sampled_from(
    [
        "0",
        "-3",
        "300",
        "1.5",
        "1,500",
        "1e9",
        "A",
        "Zebra",
        "Y",
        "no",
        "2020",
        "2020-07-01",
        "30/06/2021",
        "1/2/2021",
        "08:00",
        "5PM",
        "∞",
    ]
) | st.text("0123456789-/.,:TAPMa ", max_size=10).filter(lambda text: not re.match(r"\d:", text))
ranges = st.builds(
    ValueRange,
    low=st.none() | written,
    high=st.none() | written,
    low_open=st.booleans(),
    high_open=st.booleans(),
) | written.map(lambda text: ValueRange(low=text, high=text))
names = st.sampled_from(["V", "Price", "Birth Date", "Surname", "Year", "Guid", "Photo", "Code"])


@given(names, data_types, st.lists(st.lists(ranges, min_size=1, max_size=3), max_size=2), written)
def test_no_value_is_ever_outside_its_data_type(name, data_type, rules, example):
    build = Build().value(name, data_type=data_type)
    build.types[name] = build.types[name].but(examples=(example,), replacements=(("10", example),))
    for rule in rules:
        build.add(ValueConstraint, subject=name, ranges=tuple(rule))
    schema = build.done()
    values = list(islice(gen_inst(schema, name, schema.constraints, None), 12))
    assert [value for value in values if not belongs(data_type, value)] == []
