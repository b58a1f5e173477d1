"""Which tables, columns and rules a schema maps to."""

from ormcore.relational.rmap.design import design_tables
from ormcore.schema.constraints import Has, Mandatory, Ring, Uniqueness, ValueRange
from ormcore.schema.constraints.kinds import definition
from ormcore.schema.elements import Derivation
from support.build import Build, orders
from support.typed import typed

HAS = "{0} has {1}"


def tables(schema, separate=()):
    """The columns of each table, with * after those of its key and ? after the optional ones."""
    return {
        name: " ".join(
            column + "*" * (column in table.primary_key) + "?" * table.is_nullable(column)
            for column in table.columns
        )
        for name, table in design_tables(
            schema, "postgresql", separate
        ).mapping.catalog.tables.items()
    }


def checks(schema, table):
    made = design_tables(schema, "postgresql").mapping.catalog.tables[table]
    return [check.condition.sql for check in made.checks]


def people():
    return Build().entity("Person", "nr", "integer").entity("Car", "vin").value("Name")


def test_functional_facts_group_and_a_type_without_any_has_no_table():
    assert tables(orders()) == {
        "order": "order_nr* customer_name placed_on",
        "line_info": "order_nr* product_name* quantity",
    }


def test_other_facts_get_their_own_table():
    build = people().fact("drives", "Person", "Car", unique="01").fact("smokes", "Person")
    build.fact("nick", "Person", "Name", unique="1", reading=HAS)
    assert tables(build.done()) == {
        "person": "person_nr* smokes",
        "drives": "person_nr* car_vin*",
        "nick": "name* person_nr",
    }


def test_a_one_to_one_fact_goes_to_its_mandatory_side():
    build = (
        people().fact("smokes", "Person").fact("owns", "Person", "Car", unique="0 1", mandatory="1")
    )
    assert tables(build.done()) == {"person": "person_nr* smokes", "car": "car_vin* person_nr"}


def test_columns_of_one_type_are_told_apart_by_their_verbs():
    build = people().entity("Country", "code")
    build.fact("a", "Person", "Country", unique="0", reading="{0} was born in {1}")
    build.fact("b", "Person", "Country", unique="0", reading="{0} lives in {1}")
    build.fact("c", "Person", "Person", unique="0", reading="{0} reports to {1}")
    assert tables(build.done())["person"] == (
        "person_nr* birth_country_code? lives_in_country_code? reports_to_person_nr?"
    )


def test_a_subtype_needs_a_flag_only_where_no_fact_tells():
    build = people().subtype("Driver", "Person").subtype("Pilot", "Person")
    build.fact("car", "Driver", "Car", unique="0", mandatory="0", reading=HAS)
    schema = build.fact("call", "Pilot", "Name", unique="0", reading=HAS).done()
    assert tables(schema) == {"person": "person_nr* car_vin? is_pilot name?"}
    assert checks(schema, "person") == ["name IS NULL OR is_pilot"]
    assert tables(schema, ["Pilot"]) == {
        "person": "person_nr* car_vin?",
        "pilot": "person_nr* name?",
    }


def test_a_definition_or_a_partition_saves_the_flag():
    build = (
        people().value("Sex").fact("sex", "Person", "Sex", unique="0", mandatory="0", reading=HAS)
    )
    build.subtype("Woman", "Person").subtype("Other", "Person")
    female = Has(subject="sex.0", value_role="sex.1", ranges=[ValueRange(low="F", high="F")])
    build.constraints.append(definition("Woman", female, "defined"))
    build.compare("exclusion", "Woman<Person", "Other<Person")
    build.add(Mandatory, roles=("Woman<Person", "Other<Person"))
    schema = build.fact("maiden", "Woman", "Name", unique="0", reading=HAS).done()
    assert tables(schema)["person"] == "person_nr* sex name?"
    assert checks(schema, "person") == ["name IS NULL OR sex = 'F'"]


def test_an_objectified_functional_fact_stays_in_the_row_of_its_player():
    build = people().fact("died", "Person").entity("Death", objectifies="died").value("Cause")
    schema = build.fact("cause", "Death", "Cause", unique="0", mandatory="0", reading=HAS).done()
    assert tables(schema)["person"] == "person_nr* died cause?"
    assert checks(schema, "person") == ["NOT died OR cause IS NOT NULL", "cause IS NULL OR died"]


def test_an_identifier_with_an_optional_part_gives_way_to_a_number():
    build = Build().entity("Artist", independent=True).value("Name").value("Country")
    build.fact("name", "Artist", "Name", unique="0", mandatory="0", reading=HAS)
    build.fact("from", "Artist", "Country", unique="0", reading=HAS)
    schema = build.identify("Artist", "name.1", "from.1").done()
    assert tables(schema) == {"artist": "artist_id* name country?"}
    assert "numbered in artist_id" in design_tables(schema, "sqlite").notes[0]


def test_what_no_table_can_enforce_is_listed_with_its_query():
    build = people().fact("boss", "Person", "Person", unique="0", reading="{0} obeys {1}")
    build.add(Ring, id="ring", roles=("boss.0", "boss.1"), properties=("acyclic",))
    build.fact("name", "Person", "Name", unique="0", reading=HAS)
    build.add(Uniqueness, id="ought", roles=("name.1",), deontic=True)
    design = design_tables(build.done(), "postgresql")
    assert checks(build.done(), "person") == ["person_nr <> obeys_person_nr"]
    assert len(design.mapping.catalog.tables["person"].keys) == 1
    (said,) = design.sentences.values()
    assert said == ["In part: No Person obeys themselves, directly or indirectly."]
    listed = {rule.id: rule.queries[0] for rule in design.unchecked}
    assert listed.keys() == {"ring", "ought"}
    assert "RECURSIVE" in listed["ring"]
    assert "GROUP BY name" in listed["ought"]


def test_only_a_fully_derived_fact_is_left_out():
    schema = (
        people().fact("smokes", "Person").fact("coughs", "Person").fact("votes", "Person").done()
    )
    rules = {"coughs": "smokes", "votes": "Partly derived: is old"}
    facts = (
        fact.but(derivation=Derivation(id=f"{fact.id}!", text=rules[fact.id]))
        if fact.id in rules
        else fact
        for fact in schema.fact_types
    )
    assert tables(schema.but(fact_types=tuple(facts)))["person"] == "person_nr* smokes votes"


def test_a_type_of_which_nothing_is_known_is_a_column_and_not_a_table_of_numbers():
    schema = typed("Each Élève(.nr) has exactly one Prénom", "Each Desk is for exactly one Élève")
    assert tables(schema) == {"élève": "élève_nr* prénom", "desk": "desk_id* élève_nr"}
    assert design_tables(schema, "sqlite").notes[-1].endswith(": Prénom.")


def test_the_noun_of_a_ring_names_the_role_that_it_is_said_of():
    def columns(line):
        schema = typed(line)
        mapping = design_tables(schema, "sqlite").mapping
        fields = (mapping.roles[role] for role in schema.fact_types[-1].role_ids)
        roles = zip(fields, schema.fact_types[-1].role_ids, strict=True)
        return [field.columns[0] if field.far == role else None for field, role in roles]

    assert columns("Course(.code) is prerequisite of Course") == [
        "prerequisite_course_code",
        "course_code",
    ]
    assert columns("Pet(.nr) is a parent of / is a child of Pet") == [
        "parent_pet_nr",
        "child_pet_nr",
    ]
    assert columns("At most one Pet(.nr) is the mother of each Pet") == ["mother_pet_nr", None]
    assert columns("At most one Pilot(.nr) is captain of each Jet") == ["captain_pilot_nr", None]
    assert columns("Each Pet(.nr) is a clone of at most one Pet") == [None, "clone_of_pet_nr"]


def test_a_rule_that_tells_a_subtype_is_not_listed_as_unenforced():
    schema = typed("Adult is a Person(.nr)", "Each Adult owns some Car(.nr)", "Adult likes Car")
    assert [rule.sentence for rule in design_tables(schema, "sqlite").unchecked] == [
        "Only an Adult can be the Adult in “Adult likes Car”."
    ]
