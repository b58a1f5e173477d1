import re
from dataclasses import replace

import pytest
from hypothesis import given

from ormcore.captions.assignment import Captions
from ormcore.captions.editing import change_caption, editable_text
from ormcore.errors import EditError
from ormcore.grid_edits import new_grid
from ormcore.schema.view import restrict
from ormcore.tables.grid import quick_grid
from support.build import Build
from support.populate import populate
from support.strategies import schemas


def captioned(schema, shown=None, order=(), **contents):
    view = restrict(schema, shown) if shown else schema
    return Captions(schema, view, populate(view, **contents), order)


def seen(captions, keys):
    return [f"{captions[key].name} {captions[key].id}".strip() for key in keys.split()]


def people(*facts):
    build = Build().entity("Person", "id", "counter").value("Name")
    for adjective in facts:
        build.fact(adjective, "Person", "Name", reading=f"{{0}} has {adjective}- {{1}}")
    return build


@pytest.mark.parametrize(
    ("entity", "mode", "kind", "value", "expected"),
    [
        ("Claim", "id", "counter", "1561", "C1"),
        ("Purchase Order", "nr", "integer", "2901", "PO1"),
        ("Shape", "key", "uuid", "0b0e1a52-77f3-4c11-a1d2-9c8f6e5d4b3a", "S1"),
        ("Vehicle", "vin", "text", "1ZVAB42K318A74217", "V1"),
        ("Agent", "id", "counter", "7", "Alex A1"),
        ("Employee", "ssn", "text", "318-42-1783", "Alex E1"),
        ("Supplier", "nr", "integer", "7", "Acme S1"),
        ("Product", "code", "text", "LMP", "Lamp P1"),
        ("Customer", "name", "text", "Blair", "Blair"),
        ("Country", "code", "text", "AU", "AU"),
        ("Year", "nr", "integer", "2021", "2021"),
        ("Month", "nr", "integer", "3", "3"),
        ("Temperature", "Celsius", "integer", "21", "21"),
    ],
)
def test_an_invented_identifier_shows_only_if_it_says_something(
    entity, mode, kind, value, expected
):
    schema = Build().entity(entity, mode, kind).done()
    assert seen(captioned(schema, **{f"{entity}_ref": f"a {value}"}), "a") == [expected]


def test_the_models_own_identifiers_come_first():
    schema = Build().entity("Person", "nr", "integer", examples=("715",)).done()
    assert seen(captioned(schema, Person_ref="a 715, b 9881"), "a b") == ["715", "Alex P1"]


def test_an_identifier_under_a_rule_stays_a_number():
    schema = Build().entity("Gate", "nr", "integer", among=[("1", "40")]).done()
    assert seen(captioned(schema, Gate_ref="a 7"), "a") == ["7"]
    schema = Build().entity("Gate", "nr", "integer", among=[("1", None)]).done()
    assert seen(captioned(schema, Gate_ref="a 7, b 0"), "a b") == ["G1", "0"]


def test_a_number_under_a_range_stands_beside_the_name():
    build = Build().entity("State", "nr", "integer", among=[("0", "9")]).value("State Name")
    schema = build.fact("has", "State", "State Name").done()
    assert seen(captioned(schema, ["State"], State_ref="a 3, b 10"), "a b") == ["Victoria 3", "10"]
    assert seen(captioned(schema, State_ref="a 3, b 4", has="a Ohio"), "a b") == ["Ohio 3", "4"]


def test_a_type_keeps_its_letter_when_a_relative_of_an_earlier_one_is_met_later():
    schema = Build().entity("Party").subtype("Contractor", "Party").entity("Claim").done()
    order = [("p", "Party"), ("c", "Claim"), ("k", "Contractor")]
    captions = captioned(schema, None, order, Party="p", Claim="c", Contractor="k")
    assert [captions[key].handle for key in "pck"] == ["P1", "C1", "Co1"]


def test_handles_follow_the_order_of_the_rows_and_differ_between_types():
    schema = Build().entity("Claim").entity("Cover").done()
    order = [("b", "Claim"), ("a", "Claim"), ("x", "Cover")]
    assert seen(captioned(schema, None, order, Claim="a b", Cover="x"), "b a x") == [
        "C1",
        "C2",
        "Co1",
    ]


def test_a_caption_agrees_with_the_names_in_view():
    captions = captioned(
        people("given", "family").done(),
        Person_ref="a 1, b 2, c 3, d 4",
        given="a Ann, b Ann, d Ann",
        family="a Adams",
    )
    assert seen(captions, "a b c d") == ["Ann Adams P1", "Ann P2", "P3", "Ann P4"]
    assert [captions[key].text for key in "abd"] == ["Ann Adams", "Ann (P2)", "Ann (P4)"]
    assert captions.term("a", "Person", fact="family") == "Person P1"


def test_an_invented_code_gives_way_to_a_name_in_view():
    build = Build().entity("Country", "code").value("Country Name")
    schema = build.fact("has", "Country", "Country Name").done()
    assert seen(captioned(schema, Country_ref="a AU", has="a Brazil"), "a") == ["Brazil C1"]


def test_a_name_fact_out_of_view_lends_its_values():
    build = Build().entity("Band", "id", "counter").value("Band Name", examples=("Abba",))
    schema = build.fact("has", "Band", "Band Name").done()
    assert seen(captioned(schema, ["Band"], Band_ref="a 1"), "a") == ["Abba B1"]


@pytest.mark.parametrize("reading", ["{0} has officer- {1}", "{0} was reported by {1}"])
def test_the_name_of_another_is_no_caption(reading):
    schema = Build().entity("Incident").value("Name").fact("f", "Incident", "Name", reading=reading)
    assert seen(captioned(schema.done(), f="a Ann"), "a") == ["I1"]


def test_a_name_suits_the_subtype():
    build = Build().entity("Party").subtype("Company", "Party").subtype("Contractor", "Company")
    captions = captioned(build.done(), Party="a", Contractor="b")
    assert seen(captions, "a b") == ["Alex P1", "Acme P2"]


def test_a_name_suits_what_a_unary_says():
    schema = Build().entity("Party").fact("is a company", "Party").done()
    captions = captioned(schema, Party="a", **{"is a company": "b"})
    assert seen(captions, "a b") == ["Alex P1", "Acme P2"]


def test_an_instance_that_another_identifies_shares_its_name_but_not_its_handle():
    def incident_of(owner):
        build = Build().entity(owner).entity("Incident").fact("of", "Incident", owner)
        return captioned(build.identify("Incident", "of.1").done(), of="i o")

    assert incident_of("Person").term("i", "Incident") == "the Incident of Alex"
    assert seen(incident_of("Claim"), "i o") == ["I1", "C1"]
    assert incident_of("Claim").described("i", "Incident") == "the Incident of Claim C1"


def test_a_column_of_the_models_own_numbers_goes_on_counting():
    build = Build().entity("Claim", "nr", "integer", examples=("7", "12"))
    captions, keys = grid_captions(build.fact("is open", "Claim").done(), "Claim")
    assert seen(captions, " ".join(keys)) == ["7", "12", "13"]


def seats():
    build = Build().entity("Cinema", "name").entity("Row").entity("Seat")
    build.value("Letter").value("Nr", "integer")
    build.fact("in", "Row", "Cinema").fact("letter", "Row", "Letter").identify(
        "Row", "in.1", "letter.1"
    )
    build.fact("of", "Seat", "Row").fact("nr", "Seat", "Nr").identify("Seat", "of.1", "nr.1")
    facts = {
        "Cinema_ref": "c Lido",
        "in": "r c, q c",
        "letter": "r A, q B",
        "of": "s q, t r",
        "nr": "s 3, t 1",
    }
    return captioned(build.done(), **facts)


def test_a_composite_reads_as_its_parts_or_as_a_letter_that_no_part_has():
    captions = seats()
    assert seen(captions, "r q s t") == ["Lido, A", "Lido, B", "Seat C", "Seat D"]
    assert captions.term("r", "Row") == "Row (Lido, A)"
    assert captions.described("s", "Seat") == "Seat ((Lido, B), 3)"


def test_a_person_identified_by_two_names_goes_by_them():
    build = Build().entity("Person").value("First Name").value("Surname")
    build.fact("has", "Person", "Surname").fact("is called", "Person", "First Name")
    schema = build.identify("Person", "has.1", "is called.1").done()
    captions = captioned(schema, **{"has": "a Adams", "is called": "a Ann"})
    assert (seen(captions, "a"), captions.term("a", "Person")) == (["Ann Adams"], "Ann Adams")


def test_terms_say_the_type_only_where_it_is_needed():
    build = Build().entity("Agent").entity("Claim").value("Date", "date").value("Colour")
    build.fact("made", "Agent", "Claim", "Date", reading="{0} made {1} on {2}")
    captions = captioned(build.done(), made="a c 2026-03-02", Colour="red")
    wanted = [("a", "Agent"), ("c", "Claim"), ("2026-03-02", "Date"), ("red", "Colour")]
    terms = [captions.term(key, type_id, "made") for key, type_id in wanted]
    assert terms == ["Alex", "Claim C1", "2026-03-02", "Colour 'red'"]
    assert captions.term("a", "Agent", full=True) == "Agent Alex"


def test_instances_keep_their_captions_when_facts_are_added():
    schema = Build().entity("Agent").entity("Claim").fact("f", "Agent", "Claim").done()
    before = captioned(schema, f="a x, b y")
    after = before.extended(schema, populate(schema, f="n m, b y, a x"), [("n", "Agent")])
    assert seen(after, "a b x y") == seen(before, "a b x y")
    assert seen(after, "n m") == ["Chen A3", "C3"]


def test_a_kept_caption_gives_way_to_a_name_that_comes_into_view():
    schema = people("given").done()
    before = captioned(schema, ["Person"], Person_ref="a 1, b 2")
    after = before.extended(schema, populate(schema, Person_ref="a 1, b 2", given="a Alex, b Zoe"))
    assert (seen(before, "a b"), seen(after, "a b")) == (
        ["Alex P1", "Blair P2"],
        ["Alex P1", "Zoe P2"],
    )


def grid_captions(schema, root):
    examples = quick_grid(schema, new_grid(schema, root, 1, 3)).examples
    return Captions(schema, examples.view, examples.population), examples.population.instances[root]


@pytest.mark.parametrize("facts", [(), ("given",)], ids=["fitting", "in view"])
def test_typing_over_a_name_renames_and_typing_a_number_sets_the_id(facts):
    schema = people(*facts).fact("smokes", "Person").done()
    captions, (key, *_) = grid_captions(schema, "Person")
    assert editable_text(captions, key) == "Alex"
    for typed in ("Maria", "715"):
        after, _ = grid_captions(change_caption(schema, captions, key, typed), "Person")
        assert after[key].name == typed


def test_a_handle_is_edited_as_its_identifier():
    schema = Build().entity("Claim", "id", "counter").fact("is open", "Claim").done()
    captions, (key, *_) = grid_captions(schema, "Claim")
    assert re.fullmatch(r"\d{4}", editable_text(captions, key))
    with pytest.raises(EditError, match="takes a whole number"):
        change_caption(schema, captions, key, "C7")


@given(schemas())
def test_captions_differ_within_a_type_and_survive_a_new_instance(schema):
    for root in [kind.id for kind in schema.object_types if kind.kind == "entity"][:1]:
        if grid := quick_grid(schema, new_grid(schema, root, 2, 3)):
            view, population = grid.examples.view, grid.examples.population
            captions = Captions(schema, view, population)
            added = {t: ("new", *population.instances[t]) for t in view.lineage(root)}
            larger = replace(population, instances={**population.instances, **added})
            after = captions.extended(view, larger)
            assert all(after[key] == caption for key, caption in captions.by_key.items())
            for type_id, keys in larger.instances.items():
                assert len({after[key].text for key in keys}) == len(keys)
                assert all(
                    after.term(key, type_id) and after.described(key, type_id) for key in keys
                )
