"""The tables that models map to, on real engines. benchmarks/databases.py tries all models."""

from dataclasses import replace

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from ormcore.formats.load import load
from ormcore.formats.sql.creation import creation_of
from ormcore.relational.rmap.design import design_tables
from ormcore.schema.constraints import Conditional, Has, Ring, ValueComparison, ValueRange
from ormcore.schema.elements import DataType
from support import databases
from support.build import Build
from support.shared import MODELS, needs_shared
from support.sql_engines import running
from support.strategies import conditional_schemas, joined_schemas, schemas


def clinic():
    """One of each construct, and of each kind of rule that a table can enforce."""
    open_ward = Has(
        subject="state.0", value_role="state.1", ranges=[ValueRange(low="in", high="in")]
    )
    return (
        Build()
        .entity("Person", "nr", "integer")
        .subtype("Doctor", "Person")
        .subtype("Patient", "Person")
        .entity("Ward", "code", independent=True)
        .entity("Bed")
        .entity("Stay", "nr", "integer")
        .entity("Rating", objectifies="rates")
        .value("Bed Nr", among=[("1", "12")])  # a text, in which 9 is below 12
        .value("Licence")
        .value("Date", "date")
        .value("State", among=["in", "out"])
        .value("Stars", "integer", among=[("1", "5")])
        .fact("licence", "Doctor", "Licence", unique="0 1", mandatory="0", reading="{0} has {1}")
        .fact("smokes", "Patient")
        .fact("mentors", "Doctor", "Doctor", unique="1")
        .fact("in", "Bed", "Ward", unique="0", mandatory="0", reading="{0} is in {1}")
        .fact("nr", "Bed", "Bed Nr", unique="0", mandatory="0", reading="{0} has {1}")
        .identify("Bed", "in.1", "nr.1")
        .fact("of", "Stay", "Patient", unique="0", mandatory="0", reading="{0} is of {1}")
        .fact("bed", "Stay", "Bed", unique="0", reading="{0} is in {1}")
        .fact("state", "Stay", "State", unique="0", mandatory="0", reading="{0} has {1}")
        .fact("from", "Stay", "Date", unique="0", mandatory="0", reading="{0} starts on {1}")
        .fact("to", "Stay", "Date", unique="0", reading="{0} ends on {1}")
        .fact("sees", "Patient", "Doctor", unique="01")
        .fact("rates", "Patient", "Doctor", unique="01")
        .fact("stars", "Rating", "Stars", unique="0", mandatory="0", reading="{0} has {1}")
        .compare("exclusion", "Doctor<Person", "Patient<Person", id="apart")
        .compare("subset", "rates.0 rates.1", "sees.0 sees.1", id="seen")
        .add(Ring, id="ring", roles=("mentors.0", "mentors.1"), properties=("irreflexive",))
        .add(ValueComparison, id="order", roles=("from.1", "to.1"), operator="<=")
        .add(Conditional, id="bedded", about="Stay", where=open_ward, then=Has(subject="bed.0"))
        .add(
            Conditional,
            id="one stay",
            about="Stay",
            where=open_ward,
            unique=(Has(subject="of.0", value_role="of.1"),),
        )
        .done()
    )


def assert_enforces(engine, design, rules=None):
    databases.create(engine, design)
    for rule in rules or databases.carried(design):
        example = databases.forbidden_example(design.mapping, rule)
        refused = example and databases.refuses(engine, design, example)
        assert refused if rules else refused is not False, rule


@pytest.mark.parametrize("separate", [(), ("Doctor", "Patient")])
def test_the_tables_take_the_test_data_and_refuse_what_is_forbidden(engine, separate):
    design = design_tables(clinic(), engine.dialect, separate)
    databases.assert_reads_back(design)
    databases.assert_loads(engine, design)
    rules = ["seen", "ring", "order", "bedded", "one stay", "licence.u1"]
    rules += [] if separate else ["apart"]
    assert set(rules) <= set(databases.carried(design))
    assert_enforces(engine, design, rules)


def test_a_range_of_numbers_in_a_text_is_compared_as_numbers(engine):
    databases.create(engine, design_tables(clinic(), engine.dialect))
    engine.run("INSERT INTO person (person_nr) VALUES (1);\nINSERT INTO ward VALUES ('A');")
    insert = (
        "INSERT INTO stay (stay_nr, patient_nr, ward_code, bed_nr, state, start_date)"
        " VALUES (1, 1, {}, {}, 'out', '2026-01-01')"
    )
    beds = [("'A'", "'9'"), ("'A'", "'100'"), ("'A'", "'1x'"), ("NULL", "'9'"), ("'B'", "'9'")]
    assert engine.accepts([insert.format(*bed) for bed in beds]) == [True] + [False] * 4


def test_any_name_is_safe(engine):
    long = "Extraordinarily Comprehensive International Reimbursement Authorisation"
    names = [
        "Order",
        "User",
        "order ",
        "Größe",
        "注文",
        "2nd",
        "x'); DROP TABLE a; --",
        "?",
        "sqlite_x",
    ]
    build = Build().entity("Group", "key")
    for at, name in enumerate([*names, f"{long} One", f"{long} Two", "Xmin", "Select"]):
        build.entity(name, "check", among=["a\n'b", "c\\"], independent=True, note="*/ a\nb;")
        build.value(f"{name}.").fact(
            f"v{at}", "Group", f"{name}.", unique="0", reading="{0} has {1}"
        )
        build.fact(f"r{at}", "Group", name, unique="0", reading="{0} has {1}")
    design = design_tables(build.done(), engine.dialect)
    assert len(design.mapping.tables) == 14
    databases.assert_reads_back(design)
    databases.assert_loads(engine, design)


def test_wide_keys_and_every_data_type_fit(engine):
    build = Build().entity("Thing", independent=True)
    for at in range(5):
        build.value(f"Part {at}", data_type=DataType(kind="text", length=400))
        build.fact(f"p{at}", "Thing", f"Part {at}", unique="0", mandatory="0")
    kinds = "unspecified integer counter decimal money float boolean date time datetime uuid binary"
    for kind in kinds.split():
        build.value(kind, kind).fact(f"has {kind}", "Thing", kind, unique="0 1")
    for at in range(6):
        build.value(f"Essay {at}", data_type=DataType(kind="text", length=4000))
        build.fact(f"e{at}", "Thing", f"Essay {at}", unique="0")
    design = design_tables(
        build.identify("Thing", *(f"p{n}.1" for n in range(5))).done(), engine.dialect
    )
    assert bool(design.notes) == (engine.dialect == "mysql")
    databases.assert_loads(engine, design)


def test_sql_server_reads_back():
    design = design_tables(clinic(), "sqlserver")
    databases.assert_reads_back(design)
    assert "WHERE licence IS NOT NULL;" in creation_of(design).script  # two NULLs would clash


@needs_shared
@pytest.mark.parametrize("name", ["CompanyDirectorEmployee", "OneRoleNesting", "Blog"])
def test_shared_models(engine, name):
    design = databases.design_of(load(MODELS / "activefacts" / f"{name}.orm"), engine.dialect)
    databases.assert_reads_back(design)
    databases.assert_loads(engine, design)
    if engine.name == "sqlite":
        assert_enforces(engine, design)


@needs_shared
def test_the_separate_subtypes_of_a_norma_file_are_kept():
    document = load(MODELS / "activefacts" / "SeparateSubtype.orm")
    assert list(map(document.schema.name_of, document.separate)) == ["Vehicle Incident"]
    assert "vehicle_incident" in databases.design_of(document, "sqlite").mapping.tables
    absorbed = databases.design_of(replace(document, separate=()), "sqlite")
    assert "vehicle_incident" not in absorbed.mapping.tables


@settings(max_examples=20, suppress_health_check=list(HealthCheck))
@given(st.one_of(schemas(), conditional_schemas(), joined_schemas()), st.booleans())
def test_random_schemas(schema, separate):
    design = design_tables(schema, "sqlite", schema.types if separate else ())
    with running("sqlite") as engine:
        databases.assert_loads(engine, design)
        assert_enforces(engine, design)
