"""The questions about facts together: each kind of example that reveals a forgotten rule."""

import pytest
from hypothesis import given, settings

from ormcore.checker import violations
from ormcore.document import Document
from ormcore.review.questions.examples.exhibits import told_population
from ormcore.review.situations import is_absence
from ormcore.schema.constraints import Conditional, Has, Mandatory, ValueRange
from ormcore.schema.elements import Derivation
from support.build import Build
from support.reviewing import assert_truthful, find, policies, sheet_of
from support.sheets import Sheets
from support.strategies import schemas


def together(schema, type_id, everything=False):
    exhibits = sheet_of(schema, type_id, everything)
    for shown in exhibits.values():
        assert_truthful(shown)
    return {text: shown for text, shown in exhibits.items() if shown.together and shown.allowed}


def test_an_instance_is_shown_full_bare_and_with_each_single_fact():
    assert [text for text in together(policies().done(), "Policy") if "different" not in text] == [
        "Policy 1 was sold by Rosa, is cancelled and was renewed on 2027-03-02.",
        "Policy 1 was sold by no Agent, is not cancelled and was renewed on no Date.",
        "Policy 1 was sold by Rosa, but is not cancelled and was renewed on no Date.",
        "Policy 1 is cancelled, but was sold by no Agent and was renewed on no Date.",
        "Policy 1 was renewed on 2027-03-02, but was sold by no Agent and is not cancelled.",
    ]


def test_what_the_schema_settles_is_not_asked():
    build = policies().compare("exclusion", "cancelled.0", "renewed.0")
    build.compare("subset", "renewed.0", "sold.0").add(Mandatory, roles=("sold.0", "cancelled.0"))
    assert [text for text in together(build.done(), "Policy") if "different" not in text] == [
        "Policy 1 was sold by Rosa and is cancelled.",
        "Policy 1 was sold by Rosa and was renewed on 2027-03-02.",
        "Policy 1 was sold by Rosa, but is not cancelled and was renewed on no Date.",
        "Policy 1 is cancelled, but was sold by no Agent.",
    ]


def many_facts(count):
    build = Build().entity("A")
    for number in range(count):
        build.fact(f"u{number}", "A", reading=f"{{0}} is marked{number}")
    return build.done()


@pytest.mark.parametrize("count", [6, 12, 30])
def test_the_questions_grow_with_the_roles_and_cover_every_pair(count):
    exhibits = together(many_facts(count), "A").values()
    played = [{part.id for part in shown.parts if part.holds} for shown in exhibits]
    assert len(exhibits) <= 1.6 * count + 2 and max(map(len, played)) <= 12
    roles = [f"u{number}.0" for number in range(count)]
    assert all(any({one, other} <= group for group in played) for one in roles for other in roles)


def test_a_long_example_is_a_table():
    full, bare, single, *_ = together(many_facts(6), "A").values()
    assert full.sentence == "A A1 has all of these at once."
    assert (full.table[0], bare.table, single.table) == (("is marked0", "yes"), (), ())
    assert bare.sentence == "A A1 has none of its 6 optional details."
    assert single.sentence == "A A1 is marked0, but has no other optional detail."


def test_subtypes_and_the_roles_of_supertypes_count():
    build = Build().entity("A").entity("B").subtype("S", "A").subtype("T", "A")
    build.fact("f", "A", "B", reading="{0} feeds {1}").fact("u", "S", reading="{0} is up")
    assert "A 1 feeds B 1, is an S and is a T." in together(build.done(), "A")
    assert "A 1 feeds no B, is not an S and is not a T." in together(build.done(), "A")
    assert "S 1 is up, but feeds no B." in together(build.done(), "S")


def test_two_instances_agree_in_all_but_their_identifier():
    build = Build().entity("Room", "id", "integer").entity("House", "name").value("Nr", "integer")
    build.fact("in", "Room", "House", unique="0", mandatory="0", reading="{0} is in {1}")
    build.fact("has", "Room", "Nr", unique="0", mandatory="0")
    shown = find(together(build.done(), "Room"), "are different, yet each is in", "and has Nr")
    told = told_population(shown.example)
    assert len(told.instances["Room"]) == 2 and len(told.instances["House"]) == 1
    assert len(told.instances["Nr"]) == 1 and set(told.facts) == {"in", "has"}


def side_by_side():
    build = Build().entity("A").entity("B").fact("f", "A", "B", reading="{0} feeds {1}")
    return build.fact("g", "A", "B", reading="{0} gets {1}")


def test_a_pair_is_in_one_fact_type_in_the_other_and_in_both():
    texts = together(side_by_side().done(), "A")
    assert "A 1 feeds B 1, and gets B 1." in texts
    assert "A 1 feeds B 1, and gets B 2, but A 1 does not get B 1." in texts
    assert "A 1 gets B 1, and feeds B 2, but A 1 does not feed B 1." in texts


def tickets():
    build = Build().entity("T").entity("S").entity("E").entity("V")
    for name, first, second in ("for", "T", "S"), ("admits", "T", "E"):
        build.fact(name, first, second, unique="0", mandatory="0", reading=f"{{0}} is {name} {{1}}")
    build.fact("at", "S", "V", unique="0", mandatory="0", reading="{0} is at {1}")
    return build.fact("held", "E", "V", unique="0", mandatory="0", reading="{0} is held at {1}")


def test_two_routes_disagree_and_in_the_tail_agree():
    one = "T 1 is for S 1, which is at V 1, "
    other = "T 1 is admits E 1, which is held at V"
    assert f"{one.removesuffix(', ')}. But {other} 2." in together(tickets().done(), "T")
    assert f"{one}and {other} 1." not in together(tickets().done(), "T")
    assert f"{one}and {other} 1." in together(tickets().done(), "T", everything=True)


def dated(first="starts", second="ends"):
    build = Build().entity("A").value("Day", "date", examples=("2026-01-01", "2026-02-02"))
    build.fact("starts", "A", "Day", unique="0", mandatory="0", reading=f"{{0}} {first} on {{1}}")
    return build.fact(
        "ends", "A", "Day", unique="0", mandatory="0", reading=f"{{0}} {second} on {{1}}"
    )


def test_two_dates_come_in_each_order():
    exhibits = together(dated("sings", "dances").done(), "A")
    for order, words in ("<", "is before"), (">", "is after"):
        shown = find(exhibits, words)
        start, end = (
            shown.example.population.values[row[1]] for _, row in shown.example.told_facts
        )
        assert shown.situation.order == order and (start < end) == (order == "<")


def test_nobody_is_asked_whether_a_start_can_come_before_its_end():
    situations = [shown.situation for shown in together(dated().done(), "A").values()]
    assert [s.order for s in situations if s.kind == "comparison"] == [">"]


@pytest.mark.parametrize(
    ("first", "second", "asked"), [("Min Price", "Max Price", True), ("Price", "Floor", False)]
)
def test_numbers_of_two_types_are_compared_where_their_names_pair_up(first, second, asked):
    build = Build().entity("A").value(first, "integer").value(second, "integer")
    schema = build.fact("f", "A", first, unique="0").fact("g", "A", second, unique="0").done()
    assert any(s.situation.kind == "comparison" for s in together(schema, "A").values()) == asked


def test_a_ring_shows_a_loop_a_mutual_pair_a_shortcut_and_a_cycle():
    schema = Build().entity("A").fact("r", "A", "A", reading="{0} rules {1}").done()
    shapes = {shown.situation.spelling[1] for shown in sheet_of(schema, "A").values()}
    assert shapes >= {"loop", "mutual", "shortcut", "cycle"}


def test_nobody_is_asked_about_a_date_on_which_nothing_happened():
    review = Sheets(Document(policies().done()), everything=True)
    asked = [shown for sheet in review.open_sheets() for shown in sheet.exhibits]
    assert "Date" not in review.types
    assert not [q for q in asked if is_absence(q.situation) and "renewed.1" in q.situation.subjects]


def test_what_an_unevaluated_rule_fills_is_not_asked_about():
    build = policies().subtype("Lapsed", "Policy")
    rule = Derivation(id="rule", text="by some rule")
    build.types["Lapsed"] = build.types["Lapsed"].but(derivation=rule)
    build.facts = [f.but(derivation=rule) if f.id == "cancelled" else f for f in build.facts]
    review = Sheets(Document(build.done()), everything=True)
    texts = [shown.full_text for sheet in review.open_sheets() for shown in sheet.exhibits]
    assert len(texts) > 5 and not [
        text for text in texts if "cancelled" in text or "Lapsed" in text
    ]


def test_a_defined_subtype_holds_both_ways():
    build = Build().entity("P").value("Sex", among=["M", "F"]).value("N", "integer")
    build.fact("is", "P", "Sex", unique="0", reading="{0} has {1}").subtype("W", "P")
    build.fact("had", "W", "N", unique="0", reading="{0} had {1}").fact("u", "P")
    female = Has(subject="is.0", value_role="is.1", ranges=(ValueRange(low="F", high="F"),))
    schema = build.add(Conditional, where=Has(subject="W"), then=female, both_ways=True).done()
    exhibits = [shown for type_id in "PW" for shown in sheet_of(schema, type_id).values()]
    about_women = [s for s in exhibits if s.allowed and "W" in s.example.view.types]
    assert len(about_women) >= 3 and not [s for s in exhibits if "is a W" in s.full_text]
    for shown in about_women:
        population = shown.example.population
        with_f = {person for person, sex in population.facts["is"] if population.values[sex] == "F"}
        assert set(population.instances["W"]) == with_f


@settings(max_examples=settings().max_examples // 10)
@given(schemas(max_types=3, max_facts=3))
def test_on_random_schemas_each_example_obeys_its_view_and_has_an_id_of_its_own(schema):
    asked = [shown for sheet in Sheets(Document(schema)).open_sheets() for shown in sheet.exhibits]
    assert len({shown.id for shown in asked}) == len(asked)
    for shown in (shown for shown in asked if shown.allowed):
        assert not violations(shown.example.view, shown.example.population), shown.sentence
