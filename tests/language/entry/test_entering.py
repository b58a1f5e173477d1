import pytest
from hypothesis import given
from hypothesis import strategies as st

from ormcore.errors import ParseError
from ormcore.language.entry.completion import completions
from ormcore.language.entry.entering import enter
from ormcore.language.outline import outline
from ormcore.schema.identification import is_reference_fact, value_type_of
from ormcore.schema.integrity import first_fault
from ormcore.schema.model import Schema
from ormcore.tables.headers import reference_of
from support.typed import fact, said, type_id, typed

KNOWN = typed(
    "Customer(.name) places Order(.nr)", "[Date of Birth]()", "顧客(.名前)", "Person(.nr)"
)


def readings(line):
    entered = enter(KNOWN, line)
    schema = entered.schema
    return [
        each.text.format(*(f"<{schema.name_of(schema.player[role])}>" for role in each.roles))
        for each in schema.facts[entered.subjects[0]].readings
    ]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("Order has Line Info.", ["<Order> has <Line Info>"]),
        ("Order Line is for Order", ["<Order Line> is for <Order>"]),
        ("Customer has Date of Birth", ["<Customer> has <Date of Birth>"]),
        ("customer smokes", ["<Customer> smokes"]),
        ("customer cancels order", ["<Customer> cancels <Order>"]),
        ("Person is a customer", ["<Person> is a customer"]),
        ("tickets for Order are sent", ["tickets for <Order> are sent"]),
        ("Customer sent Order to Shop on Day", ["<Customer> sent <Order> to <Shop> on <Day>"]),
        (
            "Shop ships / is shipped by Order",
            ["<Shop> ships <Order>", "<Order> is shipped by <Shop>"],
        ),
        ("Shop / is from Order", ["<Order> is from <Shop>"]),
        (
            "Shop ships Order / Order is from Shop",
            ["<Shop> ships <Order>", "<Order> is from <Shop>"],
        ),
        ("Customer has given- Name()", ["<Customer> has given- <Name>"]),
        ("Customer has E-mail Address()", ["<Customer> has <E-mail Address>"]),
        ('Customer is "CEO" of Shop', ["<Customer> is CEO of <Shop>"]),
        ("[line item] is on Order", ["<line item> is on <Order>"]),
        ("Клиент(.имя) делает Большой Заказ", ["<Клиент> делает <Большой Заказ>"]),
        ("顧客は[注文]を出す", ["<顧客>は<注文>を出す"]),
        ("ग्राहक(.नाम) देता है आदेश(.संख्या)", ["<ग्राहक> देता है <आदेश>"]),
        ("Cafe\u0301 serves Customer", ["<Café> serves <Customer>"]),
        ("Address has Line1() and Line2()", ["<Address> has <Line1> and <Line2>"]),
    ],
)
def test_a_line_gives_these_readings(line, expected):
    assert readings(line) == expected


def test_a_reference_mode_makes_a_value_type_that_identifies():
    schema = typed("Order(.nr)", "Book(ISBN)")
    values = [schema.types[value_type_of(schema, type_id(schema, n))] for n in ("Order", "Book")]
    assert [(each.name, each.data_type.kind) for each in values] == [
        ("Order nr", "integer"),
        ("ISBN", "unspecified"),
    ]
    assert all(is_reference_fact(schema, each) for each in schema.facts)
    assert said(schema)[:3] == [
        "Each Order has at most one Order nr.",
        "Each Order has some Order nr.",
        "Each Order nr is of at most one Order.",
    ]


def test_a_typed_fact_type_has_only_what_is_stated():
    assert KNOWN.constraints_on(*fact(KNOWN, "Customer places Order").role_ids) == []


@pytest.mark.parametrize(
    ("line", "order"),
    [
        ("Person feeds / is fed by Person", [1, 0]),
        ("Person feeds Person / Person is fed by Person", [1, 0]),
        ("Person1 feeds Person2 / Person1 nourishes Person2", [0, 1]),
        ("Pet₁ shows Pet₂ to Pet₃ / Pet₃ is shown Pet₂ by Pet₁", [2, 1, 0]),
    ],
)
def test_a_further_reading_of_a_ring_takes_the_right_roles(line, order):
    entered = enter(KNOWN, line)
    added = entered.schema.facts[entered.subjects[0]]
    assert len({role.player for role in added.roles}) == 1
    assert [added.role_ids.index(role) for role in added.readings[1].roles] == order


def test_a_known_fact_type_gains_a_reading_and_is_not_doubled():
    assert enter(KNOWN, "Customer(.name) places Order").schema is KNOWN
    schema = typed("Order is placed by / places Customer", schema=KNOWN)
    assert len(schema.fact_types) == len(KNOWN.fact_types)
    inverse = fact(schema, "Customer places Order").readings[1]
    assert (schema.name_of(schema.player[inverse.roles[0]]), inverse.text) == (
        "Order",
        "{0} is placed by {1}",
    )


def test_a_bare_type_can_be_finished_by_a_later_line():
    schema = typed("Shop opens on Day", "Day(:date)", "Shop(.code)")
    assert schema.types[type_id(schema, "Day")].data_type.kind == "date"
    assert schema.types[type_id(schema, "Shop")].reference_mode == "code"


def test_is_a_makes_a_subtype_of_the_same_kind():
    schema = typed("Member is a Customer", "Early is a kind of Date of Birth", schema=KNOWN)
    assert schema.supertypes(type_id(schema, "Member")) == [type_id(schema, "Customer")]
    assert schema.types[type_id(schema, "Early")].kind == "value"


@pytest.mark.parametrize(
    ("line", "culprit", "cause"),
    [
        ("places things", "places things", "No type is named"),
        ("No Order has Date", "No", "cannot start with"),
        ("Shop ships Order(.id)", "Order(.id)", "already identified by (.nr)"),
        ("Shop ships Order()", "Order()", "cannot be a value type"),
        ("Shop(.nr ships", "(.nr ships", "needs a closing )"),
        ("Shop ships) Order", ")", "closes nothing"),
        ("Shop ships {0}", "{", "cannot contain"),
        ("Age(:number)", "Age(:number)", "is not a data type"),
        ("Shop, Order", "Shop, Order", "needs words"),
        ("Shop ships Order / Order is for Person", "Person", "not in the first reading"),
        ("Pet gave Toy to Pet / Pet got Toy from Pet", "Pet", "Number the roles"),
        ("Customer is a Customer", "Customer", "its own subtype"),
        ("Shop(Order)", "Shop(Order)", "Order is an entity type"),
        (" with ".join("ABCDEFGHIJKLM"), "M", "at most 12 roles"),
    ],
)
def test_a_refusal_names_the_place_and_the_cause(line, culprit, cause):
    with pytest.raises(ParseError) as refusal:
        enter(KNOWN, line)
    error = refusal.value
    assert line[error.start : error.end] == culprit
    assert cause in str(error) and str(error).startswith(f"Column {error.start + 1}: ")


def test_the_summary_says_how_the_line_was_understood():
    assert enter(KNOWN, "Order is sent on Day() by Shop").summary == (
        "Adds a fact type with 3 roles. New: value type Day and entity type Shop (no identifier "
        "yet)."
    )


PIECES = [
    "Order",
    "Customer",
    "Shop",
    "Shop1",
    "Shop2",
    "顧客",
    "has",
    "is a",
    " ",
    " ",
    " ",
    "(.nr)",
]
PIECES += ["Each ", " exactly one ", " at most 3 ", " some ", "a ", "Shops", "\n", "For each A, "]
PIECES += ["()", "(:date)", "(Shop)", "/", *'()[]"-.:{}₁ß\u0301\t']


@given(
    st.lists(st.lists(st.sampled_from(PIECES), max_size=12).map("".join) | st.text(), max_size=8)
)
def test_any_line_is_refused_with_a_place_or_leaves_a_sound_schema(lines):
    schema = KNOWN
    for line in lines:
        completions(schema, line, len(line))
        try:
            schema = enter(schema, line).schema
        except ParseError as error:
            assert 0 <= error.start <= error.end <= len(line)
    assert first_fault(schema) is None
    assert len(outline(schema)) == len(schema.types) + len(schema.facts)


@pytest.mark.parametrize(
    ("line", "start", "names"),
    [
        ("cu", 0, ("Customer", "Customer name")),
        ("Shop ships Or", 11, ("Order", "Order nr")),
        ("Shop has Date of B", 9, ("Date of Birth",)),
        ("Shop p", 6, ()),
        ("Shop(.O", 7, ()),
        ("店は顧", 2, ("顧客", "顧客 名前")),
    ],
)
def test_completion_offers_known_names_but_not_for_the_words_of_a_reading(line, start, names):
    found = completions(KNOWN, line, len(line))
    assert (found.start, found.names) == (start, names)
    assert completions(Schema(), line, len(line)).names == ()


@pytest.mark.parametrize(
    ("written", "name", "kind"),
    [
        ("Date", "Date", "value"),
        ("Unit Price", "Unit Price", "value"),
        ("[Date of Sale]", "Date of Sale", "value"),
        ("Price List", "Price List", "entity"),
        ("Date(.ymd)", "Date", "entity"),
    ],
)
def test_a_bare_name_that_plainly_names_a_value_is_a_value_type(written, name, kind):
    entered = enter(KNOWN, f"Order has {written}")
    assert entered.schema.types[type_id(entered.schema, name)].kind == kind
    assert f"New: {kind} type {name}" in entered.summary


def test_such_a_value_type_gets_its_data_type():
    schema = typed("Order has Unit Price", schema=KNOWN)
    assert schema.types[type_id(schema, "Unit Price")].data_type.kind == "money"


@pytest.mark.parametrize(
    ("mode", "values"), [(".nr", "Load nr"), ("VIN", "VIN"), ("kg:", "kgValue")]
)
def test_each_kind_of_reference_mode_is_shown_as_it_was_typed(mode, values):
    schema = typed(f"Load({mode})")
    load = type_id(schema, "Load")
    assert reference_of(schema, load) == f"({mode})"
    assert schema.name_of(value_type_of(schema, load)) == values
