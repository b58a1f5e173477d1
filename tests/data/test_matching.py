import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from ormcore.data.checking import check_rows, verdict_on
from ormcore.data.discovery import discover
from ormcore.data.matching import match
from ormcore.data.sources.opening import open_data
from ormcore.document import DataLink, DataMatch, Document
from ormcore.errors import InputError
from ormcore.formats.load import load
from ormcore.formats.sql.created import sqlite_database
from ormcore.formats.sql.creation import write_ddl
from ormcore.progress import silent
from ormcore.relational.rmap.grouping import separable
from ormcore.resource_files import resource_path
from ormcore.schema.constraints import (
    Cardinality,
    CountRange,
    Mandatory,
    ValueConstraint,
    ValueRange,
)
from support.build import Build
from support.data import location_of, write_tables
from support.shared import shared_models

DAY = "2026-03-02"


def broken(document, folder):
    """For each broken rule, its constraint or else its sentence, with the rows against it."""
    with open_data(folder) as database:
        verdicts = check_rows(match(document, database))
    return {v.constraint or v.sentence: v.counts.against for v in verdicts if v.is_broken}


def test_the_bundled_orders_meet_tables_as_people_name_them(tmp_path):
    document = load(resource_path("models", "Orders.ormgrid"))
    folder = write_tables(
        tmp_path,
        customers=[("name", "city"), ("Ann", "Graz"), ("Ben", None)],
        tblOrders=[("OrderNr", "CustomerName", "placed_on"), (1, "Ann", DAY), (2, "Cem", DAY)],
        products=[("product", "price"), ("Lamp", "-2.5")],
        line_info=[("order_id", "product", "Quantity"), (1, "Lamp", 1), (1, "Lamp", 0)],
    )
    with open_data(folder) as database:
        matched = match(document, database)
        verdicts = check_rows(matched)
    assert sorted(v.sentence for v in verdicts if v.is_broken) == [
        "Each Customer lives in some City.",
        "Each Order has some Line Info.",
        "For each Order and Product, at most one Line Info is on that Order "
        "and is of that Product.",
        "In each row of tblOrders, CustomerName names a row of customers.",
        "The possible values of Price are 0 or more.",
        "The possible values of Quantity are 1 or more.",
    ]
    assert [v.sentence for v in verdicts if v.reason] == [
        "No fact “Order is urgent” is recorded twice."  # it has no column
    ]


@pytest.fixture
def school():
    return Document(
        Build()
        .entity("Person", "nr", "integer")
        .entity("Course", "code")
        .entity("Grade", "code", among="AB")
        .subtype("Teacher", "Person")
        .fact("smokes", "Person", unique="0", reading="{0} smokes")
        .fact("has", "Person", "Grade", unique="0", reading="{0} has {1}")
        .fact("gives", "Teacher", "Course", unique="1", mandatory="1", reading="{0} gives {1}")
        .fact("takes", "Person", "Course", unique="01", mandatory="1", reading="{0} takes {1}")
        .compare("exclusion", "smokes.0", "takes.0", id="clean")
        .done()
    )


@pytest.fixture
def rows(tmp_path):
    return write_tables(
        tmp_path,
        people=[("id", "smokes", "grade"), (1, "yes", "A"), (2, "no", "F")],
        teachers=[("person_id",), (2,), (9,)],
        courses=[("code", "teacher_id", "tutor"), ("X", 2, 2), ("Y", 1, None)],
        person_courses=[("person_id", "course_code"), (1, "X"), (1, "X")],
    )


def test_link_tables_subtypes_flags_and_entities_without_a_table(school, rows):
    assert broken(school, rows) == {
        "Grade_code.values": 1,
        "takes.u01": 2,
        "takes.m1": 1,
        "clean": 1,
        "In each row of teachers, person_id names a row of people.": 1,
        "In each row of courses, teacher_id names a row of teachers.": 1,
    }
    with open_data(rows) as database:
        found = {rule[:3] for rule in discover(match(school, database)).rules}
    assert ("unique", "people", ("id",)) not in found
    assert ("unique", "people", ("grade",)) in found


def corrected(document, *matches):
    return replace(document, data=DataLink(path="rows", matches=matches))


def test_corrections_come_before_names(school, rows):
    tutor = DataMatch(element="gives.0", table="courses", columns=("tutor",))
    found = broken(corrected(school, tutor, DataMatch(element="takes")), rows)
    assert "gives.m1" in found and not {"takes.u01", "clean"} & found.keys()
    with pytest.raises(InputError, match=r"courses\.gone, which is not there"):
        broken(corrected(school, tutor.but(columns=("gone",))), rows)


def test_corrections_apply_to_a_model_from_sql(tmp_path, rows):
    (model := tmp_path / "a.sql").write_text("CREATE TABLE lessons (by_whom int NOT NULL);")
    document = load(model)
    (fact,) = document.schema.fact_types
    matches = (
        DataMatch(element=fact.roles[0].player, table="courses"),
        DataMatch(element=fact.roles[1].id, table="courses", columns=("tutor",)),
    )
    assert list(broken(corrected(document, *matches), rows).values()) == [1]
    with open_data(rows) as database:
        assert match(corrected(document, *matches), database).pairs() == matches


@pytest.fixture
def staff():
    return Document(
        Build()
        .entity("Person", "nr", "integer")
        .entity("Course", "code")
        .entity("Room", "code", among="AB")
        .subtype("Teacher", "Person")
        .fact("sits", "Teacher", "Room", unique="0", mandatory="0", reading="{0} sits in {1}")
        .fact("gives", "Teacher", "Course", unique="1", reading="{0} gives {1}")
        .done()
    )


def test_a_subtype_in_its_supertypes_table_goes_by_its_flag(staff, tmp_path):
    people = [("id", "IsTeacher", "room"), (1, "yes", "A"), (2, "yes", None), (3, "no", "B")]
    courses = [("code", "teacher_id"), ("X", 1), ("Y", 3), ("Z", None)]
    assert broken(staff, write_tables(tmp_path, people=people, courses=courses)) == {
        "sits.m0": 1,
        "Only a Teacher can be the Teacher in “Teacher sits in Room”.": 1,
        "Only a Teacher can be the Teacher in “Teacher gives Course”.": 1,
    }


def test_without_a_flag_a_required_role_tells_who_is_of_a_subtype(staff, tmp_path):
    people = [("id", "office"), (1, "F"), (2, None)]
    courses = [("code", "teacher_id"), ("X", 1), ("Y", 2)]
    rows = write_tables(tmp_path, people=people, courses=courses)
    assert broken(staff, rows) == {}  # nothing tells, so nobody is accused
    office = DataMatch(element="sits.1", table="people", columns=("office",))
    assert broken(corrected(staff, office), rows) == {
        "Room_code.values": 1,
        "Only a Teacher can be the Teacher in “Teacher gives Course”.": 1,
    }


def designed(document, path, *changes):
    path.write_bytes(sqlite_database(write_ddl(document, "sqlite", True, silent).script))
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        connection.executescript(";".join(["PRAGMA ignore_check_constraints = ON", *changes]))
    return path


@pytest.mark.parametrize(
    "path",
    [
        *sorted(resource_path("models").glob("*.ormgrid")),
        *shared_models("activefacts/[CI][on][ms][pu]*.orm"),
    ],
    ids=lambda path: path.name,
)
@pytest.mark.parametrize("is_apart", [False, True])
def test_a_database_that_ddl_made_meets_its_model_in_full(path, is_apart, tmp_path):
    document = load(path)
    apart = tuple(subtype.id for subtype in separable(document.schema) if is_apart)
    with open_data(designed(replace(document, separate=apart), tmp_path / "a.db")) as database:
        matched = match(document, database)
        verdicts = check_rows(matched)
    met = {(pair.table, column) for pair in matched.pairs() for column in pair.columns}
    met |= {(key, c) for key, model in matched.mapping.tables.items() for c in model.identifier}
    assert met == {(key, c) for key, t in database.catalog.tables.items() for c in t.columns}
    assert [v.sentence for v in verdicts if v.is_broken or v.reason] == []


def test_a_rule_on_a_type_that_is_only_mentioned_is_counted_over_all_its_mentions(tmp_path):
    build = Build().entity("Trip", "nr", "integer").entity("Town", "name")
    for verb in ("leaves", "reaches"):
        build.fact(verb, "Trip", "Town", unique="0", reading=f"{{0}} {verb} {{1}}")
    document = Document(build.done())
    rows = designed(document, tmp_path / "a.db", "DELETE FROM trip", TRIPS)
    few = Cardinality(id="few", subject="Town", ranges=(CountRange(low=0, high=2),))
    visited = Mandatory(id="visited", roles=("reaches.1",))
    with open_data(rows) as database:
        matched = match(document, database)
        assert verdict_on(matched, few).counts.against == 3
        assert verdict_on(matched, visited).excerpts[0].rows == (("Graz",),)


TRIPS = "INSERT INTO trip VALUES (1, 'Graz', 'Linz'), (2, 'Linz', 'Wels')"


@pytest.mark.parametrize("column", ["back_on", "back_at", "BackDate", "back_timestamp"])
def test_a_moment_meets_a_column_named_after_its_event(column, tmp_path):
    build = Build().entity("Loan", "nr", "integer").value("Day", "date")
    build.fact("back", "Loan", "Day", unique="0", mandatory="0", reading="{0} has back- {1}")
    rows = write_tables(tmp_path, loans=[("nr", column), (1, DAY), (2, None)])
    assert broken(Document(build.done()), rows) == {"back.m0": 1}


def test_texts_that_spell_numbers_lie_in_a_range_as_numbers(engine, tmp_path):
    build = Build().entity("Room", "nr", "integer").value("Floor")
    build.fact("on", "Room", "Floor", unique="0", reading="{0} has {1}")
    build.add(ValueConstraint, id="low", subject="Floor", ranges=(ValueRange(low="1", high="12"),))
    rooms = [(1, "9"), (2, "12"), (3, "100"), (4, "1a")]
    values = ", ".join(map(str, rooms))
    engine.run(
        f"CREATE TABLE rooms (nr int, floor varchar(9));\nINSERT INTO rooms VALUES {values};"
    )
    for rows in (location_of(engine), write_tables(tmp_path, rooms=[("nr", "floor"), *rooms])):
        assert broken(Document(build.done()), rows) == {"low": 2}
