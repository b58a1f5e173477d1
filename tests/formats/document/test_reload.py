from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st

from ormcore.document import Answer, Document, Source
from ormcore.forest.axioms import check_axioms
from ormcore.forest.umbrellas import types_in_tree
from ormcore.formats.document.reload import rebased
from ormcore.grid_edits import new_grid, with_schema
from ormcore.review.situations import unplayed
from ormcore.schema.constraints import Mandatory, Uniqueness, subjects_of
from ormcore.schema.edits.consequences import with_type
from ormcore.schema.edits.constraints import toggle_mandatory
from ormcore.schema.elements import Subtyping
from ormcore.schema.integrity import first_fault
from support.build import Build
from support.strategies import schemas


def shop():
    build = Build().entity("Customer", "name").entity("Order", "nr", "integer")
    build.value("Size", "integer").fact("places", "Customer", "Order", unique="1")
    return build.fact("has", "Order", "Size", unique="0", mandatory="0")


def imported(schema, digest="old"):
    source = Source(path="shop.orm", format="norma", sha256=digest)
    return Document(schema, source=source, imported=schema)


def reloaded(edited, newer, base=None, **work):
    document = replace(with_schema(imported(base or shop().done()), edited), **work)
    return rebased(document, imported(newer, "new"))


def changed(schema, type_id, **fields):
    return with_type(schema, schema.types[type_id].but(**fields))


def without_fact(schema, fact_id):
    roles = set(schema.facts[fact_id].role_ids)
    return schema.but(
        fact_types=tuple(each for each in schema.fact_types if each.id != fact_id),
        constraints=tuple(c for c in schema.constraints if not roles & set(subjects_of(c))),
    )


def test_a_rule_that_both_sides_added_in_other_words_is_there_once():
    edited, newer = shop().among("Size", "1", "2", "3").done(), shop().among("Size", ("1", "3"))
    newer.constraints[-1] = newer.constraints[-1].but(id="theirs")
    document, losses = reloaded(edited, newer.done())
    assert (document.schema, losses) == (newer.done(), [])


def test_a_deleted_rule_stays_deleted_when_the_source_only_rewords_it():
    base, newer = shop().among("Size", "1", "2", "3"), shop().among("Size", ("1", "3"))
    document, losses = reloaded(shop().done(), newer.done(), base.done())
    assert (document.schema.constraints_on("Size"), losses) == ([], [])


def test_a_new_identifier_is_kept_when_the_source_adds_the_same_key():
    def lines():
        build = shop().entity("Line").fact("in", "Line", "Order", unique="0", mandatory="0")
        return build.fact("at", "Line", "Size", unique="0", mandatory="0")

    edited = lines().identify("Line", "in.1", "at.1").done()
    newer = lines().add(Uniqueness, roles=("at.1", "in.1")).done()
    document, losses = reloaded(edited, newer, lines().done())
    assert (document.schema.types["Line"].identifier, losses) == ("Line.id", [])


def test_both_sides_changes_are_kept():
    edited = changed(toggle_mandatory(shop().done(), "places.1"), "Size", examples=("3", "7"))
    edited = toggle_mandatory(edited, "has.0")
    newer = changed(shop().fact("likes", "Customer", "Size").done(), "Size", name="Volume")
    grids = (new_grid(edited, "Customer", 2),)
    document, losses = reloaded(edited, newer, grids=grids)
    schema = document.schema
    assert (losses, document.grids) == ([], grids)
    assert (schema.types["Size"].name, schema.types["Size"].examples) == ("Volume", ("3", "7"))
    assert schema.is_mandatory("places.1") and not schema.is_mandatory("has.0")
    assert "likes" in schema.facts
    assert (document.imported, document.source.sha256) == (newer, "new")


def test_the_source_wins_a_clash_and_the_rest_of_the_type_is_kept():
    edited = changed(shop().done(), "Size", name="Bulk", examples=("3",))
    document, losses = reloaded(edited, changed(shop().done(), "Size", name="Volume"))
    size = document.schema.types["Size"]
    assert (size.name, size.examples) == ("Volume", ("3",))
    assert losses == ["Your change to Bulk (name): the source has changed it too."]


def test_all_that_rested_on_a_deleted_fact_type_is_listed():
    edited = toggle_mandatory(shop().done(), "has.1")
    answers = tuple(
        Answer(situation=unplayed((role,)), can_happen=True, sentence=role)
        for role in ("places.0", "has.1")
    )
    grids = (new_grid(edited, "Order"),)
    newer = without_fact(shop().done(), "has")
    document, losses = reloaded(edited, newer, grids=grids, answers=answers)
    assert (document.schema, document.answers) == (newer, answers[:1])
    assert "places" in types_in_tree(newer, document.grids[0].tree)
    assert losses[0].startswith("Your addition of “")
    assert losses[1:] == [
        "“Order has Size” in the grid “Order”: that fact type has gone.",
        "Your answer on “has.1”: its subject has gone.",
    ]


def test_a_deleted_type_takes_its_grid_and_examples():
    edited = changed(shop().done(), "Size", examples=("3",))
    newer = without_fact(shop().done(), "has")
    newer = newer.but(object_types=tuple(t for t in newer.object_types if t.id != "Size"))
    document, losses = reloaded(edited, newer, grids=(new_grid(edited, "Size"),))
    assert document.grids == ()
    assert losses == [
        "Your change to Size (example values): the source no longer has it.",
        "The grid “Size”: Size has gone.",
    ]


def test_examples_that_the_source_now_forbids_go():
    edited = changed(shop().done(), "Size", examples=("3", "70"), replacements=(("1", "80"),))
    document, losses = reloaded(edited, shop().among("Size", ("1", "9")).done())
    size = document.schema.types["Size"]
    assert (size.examples, size.replacements) == (("3",), ())
    assert losses == ["Size no longer allows the example 70, 80."]


def test_a_fact_type_that_the_source_still_needs_comes_back_with_its_constraints():
    newer = shop().compare("subset", "has.0", "places.1").done()
    document, losses = reloaded(without_fact(shop().done(), "has"), newer)
    assert document.schema == newer
    assert losses[0].startswith("Your deletion of “Order has Size”")


def test_a_constraint_that_both_added_is_there_once():
    newer = shop().add(Mandatory, roles=("places.1",)).done()
    document, losses = reloaded(toggle_mandatory(shop().done(), "places.1"), newer)
    assert (document.schema, losses) == (newer, [])


def test_two_types_never_share_a_name():
    edited = shop().value("Date").fact("on", "Order", "Date").done()
    newer = changed(shop().value("d").done(), "d", name="Date")
    document, losses = reloaded(edited, newer)
    assert document.schema == newer
    assert losses[0] == "Your addition of Date: the source now has a type of that name."
    assert len(losses) == 2


def test_edits_that_together_make_a_cycle():
    def arrow(subtype, supertype):
        arrows = (Subtyping(id=f"{subtype}<", subtype=subtype, supertype=supertype),)
        return shop().done().but(subtypings=arrows)

    edited = toggle_mandatory(arrow("Order", "Customer"), "places.0")
    document, [loss] = reloaded(edited, arrow("Customer", "Order"))
    assert list(document.schema.subtyping) == ["Customer<"]
    assert document.schema.is_mandatory("places.0")
    assert "Order is a subtype of Customer" in loss


def test_implied_constraints_follow_the_merged_schema():
    def implied(build, *roles):
        build.add(Mandatory, id="order", roles=("places.0",), implied=True)
        return build.add(Mandatory, id="size", roles=roles, implied=True).done()

    base = implied(shop(), "has.1")
    newer = implied(shop().fact("likes", "Order", "Size"), "has.1", "likes.1")
    document, losses = reloaded(toggle_mandatory(base, "has.1"), newer, base)
    assert document.schema.types["Size"].independent
    assert ("size" in document.schema.constraint, losses) == (False, [])


def test_an_implied_constraint_does_not_bring_a_deleted_fact_type_back():
    base = shop().add(Mandatory, id="size", roles=("has.1",), implied=True).done()
    newer = changed(base, "Customer", name="Client")
    document, losses = reloaded(without_fact(base, "has"), newer, base)
    assert ("has" in document.schema.facts, losses) == (False, [])
    assert "size" not in document.schema.constraint


@given(schemas(), schemas(), schemas(), st.data())
def test_any_three_schemas_merge_into_a_sound_one(base, edited, newer, data):
    """Their ids overlap, so nearly everything clashes."""
    grids = (new_grid(edited, data.draw(st.sampled_from(list(edited.types))), 2),)
    document, _ = reloaded(edited, newer, base, grids=grids)
    assert first_fault(document.schema) is None
    for spec in document.grids:
        check_axioms(document.schema, spec.tree)


@given(schemas(), schemas())
def test_without_edits_the_result_is_the_source(base, newer):
    document, losses = reloaded(base, newer, base)
    assert (document.schema, losses) == (newer, [])
