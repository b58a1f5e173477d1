import re
from collections import Counter
from itertools import islice
from typing import get_args

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ormcore.schema.elements import DataKind, DataType, Sample, SampleFact, SampleInstance
from ormcore.values.domains.data_types import canonical
from ormcore.values.invented.themes import cues, themes
from ormcore.values.supply import gen_inst
from support.build import Build


def first(schema, value_type, role=None, count=3):
    return list(islice(gen_inst(schema, value_type, [], role), count))


def of_mode(entity, mode, kind, count=3):
    schema = Build().entity(entity, mode, kind).done()
    return first(schema, f"{entity}_{mode}", f"{entity}_ref.1", count)


@pytest.mark.parametrize(
    ("entity", "mode", "kind", "expected"),
    [
        ("Customer", "name", "text", "Alex"),
        ("Cinema", "name", "text", "Rialto"),
        ("Country", "code", "text", "AU"),
        ("Film", "title", "unspecified", "First Light"),
        ("Order", "nr", "unspecified", "1001"),
        ("Seat", "nr", "integer", "1"),
        ("Room", "nr", "text", "101"),
        ("Year", "nr", "integer", "2021"),
        ("Year", "CE", "unspecified", "2021"),
        ("Rating", "nr", "integer", "4"),
        ("Date", "ymd", "unspecified", "2026-03-02"),
        ("Temperature", "Celsius", "decimal", "21.5"),
        ("Account Type", "name", "text", "Savings"),
        ("Age", "y", "unspecified", "34"),
        ("Grade", "nr", "unspecified", "1"),
        ("Payment Type", "code", "text", "CSH"),
        ("Blood Type", "code", "text", "O+"),
        ("URL", "location", "text", "https://example.com/aurora"),
        ("DateTime", "ymdhm", "unspecified", "2026-03-02 09:00"),
        ("Stadt", "Name", "text", "Amsterdam"),
        ("都市", "名", "text", "Amsterdam"),
    ],
)
def test_a_reference_mode_suits_its_entity(entity, mode, kind, expected):
    assert of_mode(entity, mode, kind)[0] == expected


@pytest.mark.parametrize(
    ("name", "kind", "pattern"),
    [
        ("DateOfBirth", "date", r"19\d\d-.*"),
        ("Geburtsdatum", "unspecified", r"19\d\d-.*"),
        ("fecha de nacimiento", "text", r"19\d\d-.*"),
        ("E-mail Address", "text", r"\w+@example\.com"),
        ("PhoneNr", "text", r"555-01\d\d"),
        ("NrSeats", "integer", r"\d\d?"),
        ("Number of Rooms", "unspecified", r"\d\d?"),
        ("Verkaufspreis", "money", r"\d+\.\d\d"),
        ("Weight in kg", "integer", r"\d\d"),
        ("Kundennummer", "integer", r"\d{4}"),
        ("Start Time", "unspecified", r"\d\d:\d\d"),
        ("SerialNr", "integer", r"\d{4}"),
        ("Question Nr", "unspecified", r"\d{4}"),
        ("Address Id", "text", r"A\d{4}"),
        ("created_at", "unspecified", r"2026-\d\d-\d\d \d\d:\d\d"),
        ("email_from", "text", r"\w+@example\.com"),
        ("price_to", "decimal", r"\d+(\.\d+)?"),
        ("reply_to", "text", r"\D+"),
        ("assigned_to", "text", r"\D+"),
        ("based_on", "text", r"\D+"),
        ("valid_from", "text", r"2026-\d\d-\d\d"),
        ("contract_to", "text", r"2026-\d\d-\d\d"),
        ("QuantityOnHand", "unspecified", r"\d\d?"),
        ("Tax Return Nr", "unspecified", r"\d{4}"),
        ("Goal", "text", r"Goal [A-C]"),
        ("SortCode", "text", r"\d\d-\d\d-\d\d"),
        ("NrGoals", "integer", r"[0-6]"),
        ("PageCount", "integer", r"\d{3}"),
        ("DateJoined", "unspecified", r"200\d-.*"),
        ("CheckOutDate", "date", r"2026-0[78]-.*"),
        ("Guid", "uuid", r"[0-9a-f-]{36}"),
        ("Widget Thing", "text", r"Widget thing [A-C]"),
        ("Widget Type", "text", r"Widget type [A-C]"),
        ("Widgets", "integer", r"[1-3]0"),
        ("MimeType", "text", r"\w+/\w+"),
        ("Max Seats", "integer", r"\d0"),
        ("Last Sign In IP", "text", r"192\.0\.2\.\d+"),
        ("Number", "text", r"N\d{4}"),
        ("SqFt", "integer", r"\d{3,4}"),
    ],
)
def test_a_value_type_is_read_by_its_name(name, kind, pattern):
    values = first(Build().value(name, kind).done(), name)
    assert all(re.fullmatch(pattern, each) for each in values), values


@pytest.mark.parametrize(
    "name", ["Customer Segment Name", "Composition Name", "Tiny", "Ownership Name"]
)
def test_a_cue_that_is_not_the_head_word_does_not_count(name):
    stem = name.removesuffix(" Name").capitalize()
    assert first(Build().value(name).done(), name, count=2) == [f"{stem} A", f"{stem} B"]


def test_one_value_type_suits_each_role():
    build = Build().entity("Film").entity("Person").value("Name")
    build.fact("f", "Film", "Name", reading="{0} has {1}")
    schema = build.fact("p", "Person", "Name", reading="{0} has family- {1}").done()
    assert first(schema, "Name", "f.1", 1) + first(schema, "Name", "p.1", 1) == [
        "First Light",
        "Adams",
    ]


def test_a_reading_moves_a_date():
    build = Build().entity("Person").value("Date", "date")
    for name in ("born", "died", "starts", "ends"):
        build.fact(name, "Person", "Date")
    born, died, starts, ends = (first(build.done(), "Date", f"{f.id}.1", 5) for f in build.facts)
    assert max(born) < min(died) and max(starts) < min(ends)


@pytest.mark.parametrize(
    ("entity", "unit", "expected"),
    [
        ("Salary", "USD", "42000"),
        ("Age", "years", "34"),
        ("Height", "cm", "172"),
        ("Height", "m", "1.72"),
        ("Width", "cm", "20"),
        ("Term", "months", "7"),
        ("Angle", "degrees", "15"),
        ("Luminance", "nit", "10"),
    ],
)
@pytest.mark.parametrize("kind", ["decimal", "unspecified"])
def test_a_unit_gives_way_to_what_it_measures(entity, unit, expected, kind):
    build, mode = Build().entity(entity, "unit", kind), f"{entity}_unit"
    build.types[mode] = build.types[mode].but(name=f"{unit}Value")
    assert first(build.done(), mode, f"{entity}_ref.1", 1) == [expected]


@pytest.mark.parametrize(
    ("neighbour", "entity", "expected"),
    [
        ("Player", "Position", "Goalkeeper"),
        ("Employee", "Position", "Engineer"),
        ("Doctor", "Specialty", "Cardiology"),
        ("Student", "Unit", "Algebra"),
        ("Quantity", "Unit", "gram"),
        ("Seat", "Section", "Stalls"),
        ("Survey", "Section", "Section A"),
        ("Book Copy", "Condition", "New"),
        ("Patient", "Condition", "Asthma"),
    ],
)
def test_a_neighbour_picks_the_sense_of_a_word(neighbour, entity, expected):
    build = Build().entity(entity, "name").entity(neighbour).fact("f", neighbour, entity)
    assert first(build.done(), f"{entity}_name", f"{entity}_ref.1", 1) == [expected]


def test_a_sense_holds_for_one_role_and_not_for_a_qualified_word():
    build = Build().entity("Car").entity("Ticket").value("Price", "decimal")
    build.value("Repair Cost", "decimal").fact("r", "Car", "Repair Cost")
    schema = build.fact("c", "Car", "Price").fact("t", "Ticket", "Price").done()
    drawn = [first(schema, schema.player[r], r, 1)[0] for r in ("c.1", "t.1", "r.1")]
    assert drawn == ["12500", "19.95", "19.95"]


def test_a_date_entity_takes_the_occasion_that_all_its_readings_share():
    build = Build().entity("Person").entity("Date", "ymd", "date").fact("born", "Person", "Date")
    assert first(build.done(), "Date_ymd", "Date_ref.1", 1) == ["1968-05-17"]
    build.fact("booked", "Person", "Date")
    assert first(build.done(), "Date_ymd", "Date_ref.1", 1) == ["2026-03-02"]


def test_each_role_of_a_date_entity_has_its_own_occasion():
    build = Build().entity("Person").entity("Date", "ymd", "date")
    schema = build.fact("born", "Person", "Date").fact("booked", "Person", "Date").done()
    drawn = [first(schema, "Date_ymd", role, 1) for role in ("born.1", "booked.1")]
    assert drawn == [["1968-05-17"], ["2026-03-02"]]


@pytest.mark.parametrize(
    ("kind", "names"),
    [
        ("text", ["First Name", "Middle Name"]),
        ("text", ["Home Phone", "Work Phone"]),
        ("money", ["Price", "Cost", "Deposit", "Fee"]),
        ("datetime", ["created_at", "updated_at"]),
        ("integer", ["Foo", "Bar"]),
    ],
)
def test_like_columns_of_one_type_hold_different_values(kind, names):
    build = Build().entity("Member")
    for name in names:
        build.value(name, kind).fact(f"has {name}", "Member", name, reading="{0} has {1}")
    values = [value for name in names for value in first(build.done(), name, f"has {name}.1", 4)]
    assert len(set(values)) == len(values)


def test_a_minimum_lies_below_a_maximum():
    build = Build().entity("Offer").value("Amount", "money")
    for end in ("maximum", "minimum"):
        build.fact(end, "Offer", "Amount", reading=f"{{0}} has {end}- {{1}}")
    most, least = (first(build.done(), "Amount", f"{fact.id}.1", 5) for fact in build.facts)
    assert max(map(float, least)) < min(map(float, most))


@pytest.mark.parametrize(("length", "scale"), [(5, 5), (5, 4), (2, 2)])
def test_a_rate_is_a_fraction_where_only_fractions_fit(length, scale):
    data_type = DataType(kind="decimal", length=length, scale=scale)
    schema = Build().value("TaxRate", data_type=data_type).done()
    assert first(schema, "TaxRate") == ["0.05", "0.10", "0.20"]


def test_a_year_has_two_digits_where_four_do_not_fit():
    schema = Build().value("Year", "integer", among=[("0", "99")]).done()
    assert next(gen_inst(schema, "Year", schema.constraints, None)) == "21"


def test_the_numbers_of_different_things_differ():
    entities = ["Person", "Topic", "Post", "Sales Order", "Purchase Order", "Invoice"]
    numbers = [each for entity in entities for each in of_mode(entity, "id", "counter", 10)]
    assert len(set(numbers)) == len(numbers)


def test_examples_come_first_then_the_sample_of_the_role():
    build = Build().entity("City", "name", examples=("Delft",)).entity("Person")
    build.types["City_name"] = build.types["City_name"].but(examples=("Gouda", "Delft"))
    schema = build.fact("f", "Person", "City_name").done()
    instances = [SampleInstance(key=v, types=("City_name",), value=v) for v in ("Ann", "Edam")]
    facts = [SampleFact(fact="f", row=("p", "Ann")), SampleFact(fact="City_ref", row=("c", "Edam"))]
    schema = schema.but(sample=Sample(instances=tuple(instances), facts=tuple(facts)))
    assert first(schema, "City_name", "City_ref.1", 4) == ["Delft", "Gouda", "Edam", "Amsterdam"]


def test_a_fixed_length_code_is_filled():
    data_type = DataType(kind="text", length=3, fixed_length=True)
    schema = Build().value("Country Code", data_type=data_type).done()
    assert first(schema, "Country Code") == ["AUS", "BRA", "CAN"]


def test_each_cue_calls_for_one_theme():
    stated = Counter(
        cue for each in themes().values() for cue in each.lists.get("cues", "").split()
    )
    assert [cue for cue, count in stated.items() if count > 1] == []


def test_the_word_lists_are_closed():
    """A new cue changes the examples of existing documents, and tends to suit a single model."""
    assert len(themes()) <= 253 and len(cues()) <= 1663


def test_every_theme_gives_values_in_every_form():
    for theme in themes().values():
        cue = theme.lists.get("cues", "thing").split()[0]
        for form, kind in (
            ("", "unspecified"),
            ("code", "text"),
            ("name", "text"),
            ("", "integer"),
        ):
            name = f"{cue} {form}"
            values = first(Build().value(name, kind).done(), name, count=25)
            assert len(set(values)) == 25 and not re.search("[{}\n]", "".join(values)), name


data_types = st.builds(
    DataType,
    kind=st.sampled_from([each for each in get_args(DataKind) if each != "boolean"]),
    length=st.none() | st.integers(3, 12),
    scale=st.none() | st.integers(0, 3),
    fixed_length=st.booleans(),
    bits=st.sampled_from([None, 8, 32]),
    unsigned=st.booleans(),
) | st.builds(DataType, kind=st.just("text"), length=st.integers(1, 2))
names = st.lists(st.sampled_from(sorted(cues())) | st.text(max_size=6), min_size=1, max_size=3)


@given(data_types, names.map(" ".join))
def test_any_name_and_data_type_give_distinct_values_that_fit(data_type, name):
    build = Build().value("V", data_type=data_type)
    build.types["V"] = build.types["V"].but(name=name)
    values = first(build.done(), "V", count=150)
    assert len(set(values)) == 150
    assert all(canonical(data_type, each) == each for each in values)
