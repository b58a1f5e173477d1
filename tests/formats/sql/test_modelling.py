"""Tables as a modeller would model them."""

from dataclasses import replace

import pytest

from ormcore.document import Answer
from ormcore.formats.document.reload import rebased
from ormcore.formats.sql.migration.script import migration_script
from ormcore.grid_edits import new_grid
from ormcore.review.situations import unplayed
from ormcore.schema.constraints import Uniqueness, subjects_of
from ormcore.schema.gaps import gaps
from support.sql import edited, fact_names, read

PARENTS = "CREATE TABLE addresses (id int PRIMARY KEY); CREATE TABLE users (id int PRIMARY KEY);"


def order_with(definitions, more="", dialect="postgresql"):
    script = f"{PARENTS} CREATE TABLE orders (id int PRIMARY KEY, {definitions}); {more}"
    return read(script, dialect).schema


def summary(schema):
    """The constraints beyond those that every column and key has, in short."""
    found = []
    for rule in schema.constraints:
        if rule.id.endswith((":single", ":identifier", "/id:mandatory")):
            continue
        names = (s.removeprefix("orders/").removeprefix(":value:") for s in subjects_of(rule))
        short = [name.removesuffix(":0").removesuffix(":1") for name in names]
        subjects = " ".join(dict.fromkeys(short[1:]) if rule.kind == "conditional" else short)
        ranges = (
            r.low
            if r.low == r.high
            else f"{'(' * r.low_open}{r.low or ''}..{r.high or ''}{')' * r.high_open}"
            for r in (rule.ranges if rule.kind == "value" else ())
        )
        details = [*ranges, *getattr(rule, "properties", ()), getattr(rule, "operator", "")]
        found.append(" ".join(filter(None, [rule.kind, subjects, *details])))
    return sorted(found)


@pytest.mark.parametrize(
    ("column", "reading"),
    [
        ("billing_address_id int REFERENCES addresses", "Order has billing Address"),
        ('"ShipToAddressID" int REFERENCES addresses', "Order has ship to Address"),
        ("user_id int REFERENCES users", "Order has User"),
        ("userid int REFERENCES users", "Order has User"),
        ("created_by int REFERENCES users", "Order was created by User"),
        ("parent_id int REFERENCES orders", "Order has parent Order"),
        ("order_total numeric", "Order has Total"),
        ("shipped_at timestamptz", "Order was shipped at Timestamp"),
        ("delivery_date date", "Order has delivery Date"),
        ("is_paid boolean NOT NULL", "Order is paid"),
        ("is_paid boolean", "Order has Paid Flag"),
        ("has_gift smallint NOT NULL", "Order has gift"),
        ("urgent int NOT NULL CHECK (urgent IN (0, 1))", "Order is urgent"),
        ('"{0} odd-name" text', "Order has 0 Odd Name"),
    ],
)
def test_a_column_has_a_readable_reading(column, reading):
    assert reading in fact_names(order_with(column))


@pytest.mark.parametrize(
    ("definitions", "expected"),
    [
        ("a int NOT NULL UNIQUE", ["mandatory a", "uniqueness a"]),
        ("a int, b int, UNIQUE (a, b)", ["uniqueness a b"]),
        ("a int, UNIQUE (a, id)", []),
        ("a text CHECK (a IN ('y', 'x'))", ["value a y x"]),
        ("a text CHECK (a = 'y' OR a = 'x' OR a IS NULL)", ["value a y x"]),
        (
            "a text CHECK (a::text = ANY (ARRAY['y'::varchar, 'x'::varchar]::text[]))",
            ["value a y x"],
        ),
        ("a text CHECK (a IN ('x', NULL))", []),
        ("a text CHECK (a IS NOT NULL AND a IN ('x'))", ["mandatory a", "value a x"]),
        ("a int CHECK (0 < a) CHECK (NOT a >= 10)", ["value a 1..9"]),
        ("a int CHECK (a NOT BETWEEN -1 AND 1)", ["value a ..-2 2.."]),
        ("a real CHECK (a > 0 AND a <= 0.5)", ["value a (0..0.5"]),
        ("a date CHECK (a < DATE '2030-01-01')", ["value a ..2030-01-01)"]),
        ("a date, b date, CHECK (b > a)", ["value_comparison a b <"]),
        ("a int, b int, CHECK (b IS NULL OR a <= b)", ["value_comparison a b <="]),
        (
            "a int, b int, CHECK (b IS NULL OR (a IS NOT NULL AND a < b))",
            ["subset b a", "value_comparison a b <"],
        ),
        ("a int, b int, CHECK (COALESCE(a, b) IS NOT NULL)", ["mandatory a b"]),
        ("a int, b int, CHECK ((a IS NULL) = (b IS NULL))", ["equality a b"]),
        (
            "a int, b int, c int, CHECK (num_nonnulls(a, b, c) = 1)",
            ["exclusion a b c", "mandatory a b c"],
        ),
        (
            "a int, b int, CHECK ((a NOTNULL)::int + CASE WHEN b IS NULL THEN 0 ELSE 1 END <= 1)",
            ["exclusion a b"],
        ),
        ("a boolean NOT NULL, b date, CHECK (NOT a OR b IS NOT NULL)", ["subset a b"]),
        ("a boolean, b date, CHECK (NOT a OR b IS NOT NULL)", ["conditional a b"]),
        ("a text CHECK (a IN ('x', ''))", ["value a x"]),
        ("a int CHECK (a <= 24 * 60)", ["value a ..1440"]),
        ("a boolean, b date, CHECK (a IS NULL OR b IS NOT NULL)", ["subset a b"]),
        ("a int REFERENCES orders CHECK (a <> id)", ["ring a a irreflexive"]),
        ("a int REFERENCES users, b int REFERENCES users, CHECK (a <> b)", ["exclusion a a b b"]),
        ("a boolean UNIQUE CHECK (a)", ["uniqueness a", "value a true"]),
        # A NULL makes these unknown, so neither column is required.
        ("a int, b int, CHECK (a > 0 OR b > 0)", ["conditional a b"]),
        ("a boolean, b boolean, CHECK (a OR b)", ["conditional a b"]),
        ("a text CHECK (a LIKE 'x%' AND a IS NOT NULL)", ["mandatory a", "opaque a"]),
        ("a int, b int, CHECK (a + b = 10)", ["opaque a b"]),
        ("a date CHECK (a <= CURRENT_DATE)", ["opaque a"]),
        ("a timestamp, b timestamp, CHECK (a::date = b::date)", ["opaque a b"]),
    ],
)
def test_keys_and_checks_become_constraints(definitions, expected):
    assert summary(order_with(definitions)) == expected


@pytest.mark.parametrize(
    ("index", "expected"),
    [
        ("(lower(a))", ["uniqueness a"]),
        ("(a) WHERE a IS NOT NULL", ["uniqueness a"]),
        ("(a) WHERE f = true", ["uniqueness a f"]),
        ("(f) WHERE f", ["cardinality f"]),
        ("(a) WHERE NOT f", ["conditional f a"]),
        (
            "(a) WHERE b IS NULL",
            ["conditional b a"],
        ),
        (
            "(a) NULLS NOT DISTINCT",
            ["conditional a", "uniqueness a"],
        ),
        (
            "(a, b) NULLS NOT DISTINCT",
            ["conditional a b", "conditional a b", "conditional b a", "uniqueness a b"],
        ),
        ("(a) WHERE b > 5", ["conditional b a"]),
        ("(a) WHERE b % 2 = 1", ["opaque a"]),
        ("((b % 2))", ["opaque b"]),
    ],
)
def test_a_unique_index_is_a_key_where_it_has_a_form(index, expected):
    schema = order_with(
        "a text, b int, f boolean NOT NULL", f"CREATE UNIQUE INDEX ON orders {index};"
    )
    assert summary(schema) == expected


LINK = "user_id int NOT NULL REFERENCES users, address_id int NOT NULL REFERENCES addresses"
KEY = "PRIMARY KEY (user_id, address_id)"


@pytest.mark.parametrize(
    ("rest", "objectified"),
    [
        (f", {KEY})", False),
        (", UNIQUE (user_id, address_id))", False),
        (", id serial PRIMARY KEY, UNIQUE (user_id, address_id))", False),
        (f", since date, {KEY})", True),
        (
            f", {KEY}); CREATE TABLE k (a int, b int, "
            "FOREIGN KEY (a, b) REFERENCES user_addresses)",
            True,
        ),
    ],
)
def test_a_link_table_is_a_many_to_many_fact_type(rest, objectified):
    schema = read(f"{PARENTS} CREATE TABLE user_addresses ({LINK}{rest};").schema
    (link,) = (fact for fact in schema.fact_types if fact.name == "User has Address")
    assert schema.keys(link.id) == [frozenset(link.role_ids)]
    assert (link.id in schema.objectifier) == objectified
    assert ("user_addresses" in schema.types) == objectified


def test_a_table_without_a_key_is_reported_as_incomplete():
    script = f"{PARENTS} CREATE TABLE homes ({LINK}); CREATE TABLE logs (line text);"
    assert {(gap.kind, gap.subject) for gap in gaps(read(script).schema)} == {
        ("identifier", "logs"),
        ("identifier", "homes"),
    }


def test_a_link_table_without_a_key_is_asked_about_and_gets_one():
    document = read(f"{PARENTS} CREATE TABLE homes ({LINK});")
    assert "can hold the same pair twice" in document.notes[0].message
    key = Uniqueness(id="", roles=("homes/user_id:1", "homes/address_id:1"))
    assert "UNIQUE (user_id, address_id)" in migration_script(edited(document, add=[key]))


@pytest.mark.parametrize(
    ("definition", "reading"),
    [
        ("stars tinyint(1) NOT NULL", "Order is marked stars"),
        ("stars tinyint(1) NOT NULL DEFAULT '1' CHECK (stars IN (0, 1))", "Order is marked stars"),
        ("stars tinyint(1) DEFAULT 3", "Order has Stars"),
        ("stars tinyint(1) CHECK (stars BETWEEN 1 AND 5)", "Order has Stars"),
    ],
)
def test_a_tinyint_of_width_one_is_a_boolean_unless_it_shows_otherwise(definition, reading):
    assert reading in fact_names(order_with(definition, dialect="mysql"))


@pytest.mark.parametrize(
    ("table", "remark"),
    [
        ("(a int, FOREIGN KEY (a) REFERENCES users (id)) ENGINE=MyISAM", "MyISAM ignores it"),
        ("(a int, b int, KEY (b), FOREIGN KEY (a) REFERENCES t (b))", "may match several rows"),
        ("(a enum('x', ''))", "also takes the empty text"),
    ],
)
def test_what_mysql_allows_and_the_model_does_not_is_noted(table, remark):
    (note,) = read(f"{PARENTS} CREATE TABLE t {table};", "mysql").notes
    assert remark in note.message


def test_a_name_is_looked_for_beyond_its_schema_only_if_it_gives_none():
    schema = read(
        f"""{PARENTS} CREATE TABLE auth.users (id int PRIMARY KEY); SET search_path = s, public;
        CREATE TABLE s (a int REFERENCES users, b int REFERENCES other.addresses);"""
    ).schema
    assert (schema.player["s.s/a:1"], schema.player["s.s/b:1"]) == ("users", ":value:b")
    assert schema.name_of("s.s") == "S"


def test_a_primary_key_that_is_a_foreign_key_is_a_subtype():
    schema = read(
        f"{PARENTS} CREATE TABLE admins (user_id int PRIMARY KEY REFERENCES users)"
    ).schema
    assert (schema.supertypes("admins"), schema.types["admins"].identifier) == (["users"], None)


def test_a_subtype_that_repeats_its_kind_binds_only_its_own_rows():
    schema = read(
        """CREATE TABLE vehicles (id int PRIMARY KEY, kind text NOT NULL, UNIQUE (id, kind));
        CREATE TABLE cars (id int PRIMARY KEY, kind text NOT NULL CHECK (kind = 'car'),
            FOREIGN KEY (id, kind) REFERENCES vehicles (id, kind));"""
    ).schema
    (rule,) = (rule for rule in schema.constraints if rule.kind == "subset")
    assert [side.roles[0] for side in rule.sequences] == ["cars/kind:0", "vehicles/kind:0"]


def test_tables_that_identify_each_other_still_open():
    schema = read(
        "CREATE TABLE a (id int PRIMARY KEY REFERENCES b);"
        "CREATE TABLE b (id int PRIMARY KEY REFERENCES a);"
    ).schema
    assert len(schema.subtypings) == 1


def test_a_composite_foreign_key_is_optional_if_any_column_is():
    parent = "CREATE TABLE seats (line int, place int, PRIMARY KEY (line, place));"
    key = "FOREIGN KEY (a, b) REFERENCES seats"
    half = order_with(f"a int NOT NULL, b int, {key}", parent)
    assert half.is_mandatory("orders/a:0")
    assert not half.is_mandatory("orders/a+b:0")
    for match, noted in (("", True), ("MATCH FULL", False)):
        notes = read(f"{parent} CREATE TABLE t (a int, b int, {key} {match});").notes
        assert any("only some of a, b set" in note.message for note in notes) == noted


def test_a_reference_that_is_missing_or_only_named_is_noted():
    notes = read(f"{PARENTS} CREATE TABLE t (user_id int, x int REFERENCES nowhere);").notes
    assert "the table nowhere is not defined" in notes[0].message
    assert notes[1].message.endswith("plain values: t.user_id.")


def test_columns_share_a_type_if_they_have_one_name_and_take_the_same_values():
    columns = ("text", "text", "text CHECK (state IN ('x'))", "varchar(2)")
    script = "".join(f"CREATE TABLE {t} (state {c});" for t, c in zip("abcd", columns, strict=True))
    assert fact_names(read(script).schema) == [
        "A has State",
        "B has State",
        "C has C State",
        "D has D State",
    ]


def test_reloading_a_changed_script_keeps_grids_answers_and_edits():
    before = read(
        f"{PARENTS} CREATE TABLE orders (id int PRIMARY KEY, code varchar(9), user_id int);"
    )
    answer = Answer(situation=unplayed(("orders/code:0",)), can_happen=True, sentence="No code.")
    key = Uniqueness(id="mine", roles=("orders/code:1",))
    work = replace(
        edited(before, add=[key]), grids=(new_grid(before.schema, "orders"),), answers=(answer,)
    )
    after = read(
        f"CREATE TABLE items (code int); CREATE TABLE ORDERS (note text, USER_ID int NOT NULL "
        f"REFERENCES users, code varchar(20), id bigint, PRIMARY KEY (id)); {PARENTS}"
    )
    document, losses = rebased(work, after)
    assert (losses, document.answers) == ([], (answer,))
    assert document.grids[0].tree.edges == work.grids[0].tree.edges
    assert document.schema.constraint["mine"] == key
