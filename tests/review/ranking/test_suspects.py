"""Which rules are suspected, in each style of naming, and which are not."""

import subprocess
import sys
from pathlib import Path

import pytest

from ormcore.formats.load import load_bytes
from ormcore.relational.stored import read_mapping
from ormcore.relational.table_rules import Where
from ormcore.review.ranking.order import OPENING, ranked
from ormcore.review.ranking.scoring import likelihood, weights
from ormcore.review.ranking.suspects import PER_TABLE, candidates, suspects

LIBRARY = Path(__file__).parents[3] / "resources" / "sql" / "Library.sql"


def catalog(sql, dialect="postgresql"):
    return read_mapping(load_bytes(sql.encode(), Path("test.sql"), dialect)).catalog


def rules(sql, kind, dialect="postgresql"):
    return [rule for rule, _ in candidates(catalog(sql, dialect)) if rule.kind == kind]


def columns(sql, kind, dialect="postgresql"):
    return [rule.columns for rule in rules(sql, kind, dialect)]


def of_kind(found, kind):
    return [suspect for suspect in found if suspect.kind == kind]


@pytest.mark.parametrize(
    ("dialect", "target", "column"),
    [
        ("postgresql", "barns (id int PRIMARY KEY)", "barn_id int"),
        ("postgresql", "barns (id int PRIMARY KEY, uuid uuid UNIQUE)", "barn_uuid uuid"),
        ("postgresql", "barns (id int PRIMARY KEY)", "winter_barn_id bigint"),
        ("postgresql", "farm_barns (id int PRIMARY KEY)", "barn_id int"),
        ("postgresql", "topics (id int PRIMARY KEY)", "topic_id int"),
        ("postgresql", "people (id int PRIMARY KEY)", "owner_id int"),
        ("postgresql", "users (id int PRIMARY KEY)", "created_by int"),
        ("postgresql", "barns (barnid int PRIMARY KEY)", "BarnID int"),
        ("postgresql", "countries (code char(2) PRIMARY KEY)", "country_code char(2)"),
        ("sqlserver", "tblCategories (CategoryID int PRIMARY KEY)", "CategoryID int"),
        ("mysql", "barn (id_barn int PRIMARY KEY)", "id_barn int"),
        ("mysql", "employees (emp_no int PRIMARY KEY)", "emp_no int"),
        ("sqlite", "Barn (Id INTEGER PRIMARY KEY)", "barn INTEGER"),
    ],
)
def test_a_reference_is_recognised_by_its_name(dialect, target, column):
    sql = f"CREATE TABLE {target}; CREATE TABLE goats (id int PRIMARY KEY, {column});"
    (rule,) = rules(sql, "foreign key", dialect)
    assert (rule.table, rule.target) == ("goats", target.split()[0].lower())
    assert rule.columns == (column.split()[0].lower(),)


@pytest.mark.parametrize(
    "column",
    [
        "barn_id int REFERENCES barns",
        "barn_id text",
        "barn_id int, barn_type text",
        "barn_number int",
        "barns_count int",
        "field_id int",
    ],
)
def test_no_foreign_key_is_suspected_without_a_fitting_target(column):
    sql = f"CREATE TABLE barns (id int PRIMARY KEY); CREATE TABLE goats (id int, {column});"
    assert rules(sql, "foreign key") == []


def test_a_bare_code_is_no_reference():
    sql = "CREATE TABLE lands (code text PRIMARY KEY); CREATE TABLE goats (id int, code text);"
    assert rules(sql, "foreign key") == []


def test_a_primary_key_refers_only_to_a_table_that_its_own_extends():
    sql = """
        CREATE TABLE goat_breeds (breed_id int PRIMARY KEY);
        CREATE TABLE sheep_breeds (breed_id int PRIMARY KEY);
        CREATE TABLE goats (goat_id int PRIMARY KEY);
        CREATE TABLE goat_pedigrees (goat_id int PRIMARY KEY);
    """
    assert [(r.table, r.target) for r in rules(sql, "foreign key")] == [("goat_pedigrees", "goats")]


def test_suspected_references_make_a_link():
    sql = """
        CREATE TABLE goats (id int PRIMARY KEY); CREATE TABLE shows (id int PRIMARY KEY);
        CREATE TABLE entries (id int PRIMARY KEY, goat int NOT NULL, show int NOT NULL);
    """
    first = of_kind(suspects(catalog(sql)), "unique")[0]
    assert first.rules[0].columns == ("goat", "show")
    assert first.why == "entries links rows, and can hold the same link twice."


def test_targets_follow_namespaces_parents_and_precedents():
    sql = """
        CREATE TABLE help_topics (id int PRIMARY KEY);
        CREATE TABLE forum_topics (id int PRIMARY KEY, vet_id int REFERENCES help_topics);
        CREATE TABLE forum_posts (id int PRIMARY KEY, topic_id int, parent_id int, vet_id int);
    """
    assert {rule.columns[0]: rule.target for rule in rules(sql, "foreign key")} == {
        "topic_id": "forum_topics",
        "parent_id": "forum_posts",
        "vet_id": "help_topics",
    }


def test_a_type_and_id_pair_stays_together():
    sql = "CREATE TABLE likes (id int PRIMARY KEY, fan_id int, thing_type text, thing_id int);"
    keys = [set(key) for key in columns(sql, "unique")]
    assert {"fan_id", "thing_id", "thing_type"} in keys
    assert all(("thing_id" in key) == ("thing_type" in key) for key in keys)
    assert columns(sql, "together") == [("thing_type", "thing_id")]


def test_one_suspect_covers_a_column_in_many_tables_and_says_why():
    sql = "".join(
        f"CREATE TABLE {name} (id int PRIMARY KEY, colour text {'NOT NULL' * (n > 1)});"
        for n, name in enumerate(["cups", "mugs", "jugs", "pots", "pans"])
    )
    (suspect,) = of_kind(suspects(catalog(sql)), "not null")
    assert [rule.table for rule in suspect.rules] == ["cups", "mugs"]
    assert len(suspect.likelihoods) == 2
    assert suspect.why == "colour is required in 3 other tables."


def test_a_null_that_the_schema_relies_on_is_not_suspected():
    sql = """
        CREATE TABLE pens (id int PRIMARY KEY, deleted_at timestamp, locked boolean,
          next_id int REFERENCES pens ON DELETE SET NULL, tag text CHECK (tag IS NOT NULL));
    """
    assert columns(sql, "not null") == [("locked",)]


def test_keys_come_from_names_pairs_and_indexes_unless_they_follow_from_one():
    sql = """
        CREATE TABLE seats (id int PRIMARY KEY, hall_id int, seat_code text, a int, b int, c int,
          barcode text UNIQUE);
        CREATE INDEX ON seats (a, b, c);
    """
    keys = columns(sql, "unique")
    assert {("seat_code",), ("hall_id", "seat_code"), ("a", "b", "c")} <= set(keys)
    assert not any("barcode" in key or "id" in key for key in keys)


def test_an_identifier_beside_a_row_number_is_a_key_and_no_reference():
    sql = "CREATE TABLE Herds (RowID int PRIMARY KEY, HerdID uniqueidentifier, Name nvarchar(9));"
    keys = columns(sql, "unique", "sqlserver")
    assert [key for key in keys if "herdid" in key] == [("herdid",)]


@pytest.mark.parametrize(
    ("mark", "live"),
    [("deleted_at date", Where("deleted_at", None)), ("retired_at date", None),
     ("is_deleted boolean NOT NULL", Where("is_deleted", False))],
)  # fmt: skip
def test_a_key_among_live_rows_comes_before_one_among_all(mark, live):
    found = suspects(catalog(f"CREATE TABLE vets (id int PRIMARY KEY, login text, {mark});"))
    first = next(s for s in found if s.kind in ("unique", "live key"))
    assert (first.rules[0].columns, first.rules[0].where) == (("login",), live)


@pytest.mark.parametrize(
    ("dialect", "rest", "is_suspected"),
    [
        ("postgresql", "text UNIQUE);", True),
        ("sqlite", "text UNIQUE);", True),
        ("mysql", "varchar(99) UNIQUE);", False),
        ("postgresql", "citext UNIQUE);", False),
        ("sqlite", "text COLLATE NOCASE UNIQUE);", False),
        ("postgresql", "text); CREATE UNIQUE INDEX ON vets (lower((email)::text));", False),
    ],
)
def test_a_key_that_heeds_case_is_suspected(dialect, rest, is_suspected):
    sql = f"CREATE TABLE vets (id int PRIMARY KEY, email {rest}"
    assert columns(sql, "caseless key", dialect) == [("email",)] * is_suspected


def test_a_status_brings_its_date_and_one_active_row():
    table = """
        CREATE TABLE hires (id int PRIMARY KEY, van_id int NOT NULL, return_date date,
          status text NOT NULL CHECK (status IN ('active', 'returned')));
    """
    (dated,), (single,) = rules(table, "required when"), rules(table, "one current")
    assert (dated.columns, dated.where) == (("return_date",), Where("status", "returned"))
    assert (single.columns, single.where) == (("van_id",), Where("status", "active"))
    stated = f"""{table}
        ALTER TABLE hires ADD CHECK (status <> 'returned' OR return_date IS NOT NULL);
        CREATE UNIQUE INDEX ON hires (van_id) WHERE status = 'active';
    """
    assert rules(stated, "required when") == rules(stated, "one current") == []


def test_numbers_without_bounds_and_dates_without_an_order():
    sql = """
        CREATE TABLE Offers (UnitPrice decimal(8, 2), Quantity int unsigned, ExpiryMonth int,
          VisitsPerMonth int, TaxPercent int, PriceChange int, Fee int CHECK (Fee > 0),
          StartDate date, EndDate date, ValidFrom date, ValidTo date, CHECK (ValidFrom < ValidTo));
    """
    assert {r.columns[0]: (r.low, r.high) for r in rules(sql, "bounds", "mysql")} == {
        "unitprice": (0, None),
        "expirymonth": (1, 12),
        "taxpercent": (0, 100),
    }
    assert columns(sql, "order", "mysql") == [("startdate", "enddate")]


def test_odd_names_and_empty_tables_do_no_harm():
    sql = (
        'CREATE TABLE "?" ("!" int, "_" text, "is" boolean, "by" int, "1" date); CREATE TABLE e ();'
    )
    assert len(of_kind(suspects(catalog(sql)), "not null")) == 5


def many_tables(count=30):
    names = [f"crop{chr(97 + n // 26)}{chr(97 + n % 26)}" for n in range(count)]
    return "".join(
        f"""CREATE TABLE {name} (id int PRIMARY KEY, {other}_id int, {name}_code text,
            {name}_ripe boolean, {name}_price int, {name}_start date, {name}_end date);
        """
        for name, other in zip(names, [*names[1:], names[0]], strict=True)
    )


def test_the_opening_is_varied_and_the_whole_is_bounded():
    found = suspects(catalog(many_tables()))
    kinds = [suspect.kind for suspect in found[:OPENING]]
    assert len(set(kinds)) >= 5
    assert max(map(kinds.count, kinds)) <= OPENING // 2
    assert OPENING < len(found) <= PER_TABLE * 30
    assert all(suspect.why.endswith(".") for suspect in found)


def test_answers_move_their_like_up_or_down():
    found = suspects(catalog(many_tables()))
    answered, like = of_kind(found, "bounds")[:3], of_kind(found, "bounds")[3]
    rest = [suspect for suspect in found if suspect not in answered]
    raised, lowered = (ranked(rest, [(s, yes) for s in answered]) for yes in (True, False))
    assert raised.index(like) < ranked(rest).index(like) < lowered.index(like)
    assert len(raised) == len(set(raised)) == len(rest)


def test_the_likelihood_follows_the_table_of_weights():
    assert likelihood("bounds", ["unheard of"]) == likelihood("bounds", [])
    table = weights()["bounds"]
    chance = likelihood("bounds", ["price"])
    assert chance / (1 - chance) == pytest.approx(2.718281828 ** (table["base"] + table["price"]))


def test_the_order_is_the_same_in_every_process(monkeypatch):
    script = (
        "import sys, pathlib; from ormcore.formats.load import load;"
        "from ormcore.relational.stored import read_mapping;"
        "from ormcore.review.ranking.suspects import suspects;"
        "found = suspects(read_mapping(load(pathlib.Path(sys.argv[1]))).catalog);"
        "print([(s.rules, s.likelihoods, s.why) for s in found])"
    )
    outputs = set()
    for seed in "12":
        monkeypatch.setenv("PYTHONHASHSEED", seed)
        outputs.add(subprocess.check_output([sys.executable, "-c", script, LIBRARY]))
    (output,) = outputs
    assert b"Rule(" in output


def test_a_link_is_no_target_of_the_column_that_it_holds_itself():
    sql = """
        CREATE TABLE students (id int PRIMARY KEY);
        CREATE TABLE students_tutors (id int PRIMARY KEY, student_id int, tutor_id int);
        CREATE TABLE lessons (id int PRIMARY KEY, tutor_id int);
    """
    assert [rule.columns for rule in rules(sql, "foreign key")] == [("student_id",)]
