import pytest

from ormcore.diagram.content.notation import limit_text, reading_text
from ormcore.diagram.content.scope import MAX_SHAPES, scope_around, scope_in_view
from ormcore.diagram.content.shapes import content_of
from ormcore.diagram.layout.text import MAX_LINES, MAX_WIDTH
from ormcore.language.constraints import verbalize_constraint
from ormcore.schema.constraints import (
    Cardinality,
    CountRange,
    Frequency,
    JoinPath,
    Mandatory,
    PathStep,
    Ring,
    RoleSequence,
    SetComparison,
    Uniqueness,
    ValueConstraint,
    ValueRange,
)
from support.build import Build, orders
from support.conditions import RULED
from support.legibility import MONOSPACE


def content(schema, root):
    return content_of(schema, scope_in_view(schema, schema, root), MONOSPACE)


def texts(caption):
    return [line.text for line in caption]


def test_reference_modes_fold_into_their_types_with_their_values():
    schema = Build().entity("Month", "nr", among=[("1", "12")], independent=True).done()
    (month,) = content(schema, "Month").shapes
    assert (texts(month.name), texts(month.limits)) == (["Month !", "(.nr)"], ["{1..12}"])


def test_a_reference_mode_unfolds_under_an_external_constraint():
    build = Build().entity("A", "nr").value("B").fact("f", "A", "B", unique="0")
    shown = content(build.add(Uniqueness, roles=("A_ref.1", "f.1")).done(), "A")
    reference = next(each for each in shown.facts if each.id == "A_ref")
    assert {key.roles: key.preferred for key in reference.keys} == {
        ("A_ref.0",): False,
        ("A_ref.1",): True,
    }
    assert [shape.symbols for shape in shown.constraints] == [("uniqueness",)]


def test_neighbours_are_one_step_away():
    assert set(scope_around(orders(), "Customer").subjects) == {"Customer", "places", "Order"}
    assert set(scope_around(orders(), "for").subjects) == {"for", "Line Info", "Quantity"}
    assert "Order" in scope_around(orders(), "Order_nr").subjects


def test_an_objectification_is_one_shape_and_brings_its_players():
    build = Build().value("A").value("B").value("C").fact("f", "A", "B")
    schema = build.entity("F", objectifies="f").fact("g", "F", "C").done()
    shown = content_of(schema, scope_around(schema, "C"), MONOSPACE)
    assert [shape.id for shape in shown.shapes] == ["C", "g", "f", "A", "B"]
    assert texts(shown.facts[1].nesting.name) == ["“F”"]
    assert shown.facts[0].boxes[0].player == "f"


def test_too_large_a_scope_keeps_what_is_nearest_and_whole_fact_types():
    build = Build().value("Hub")
    for at in range(MAX_SHAPES + 50):
        build.value(f"T{at}").fact(f"f{at}", "Hub", f"T{at}")
    schema = build.done()
    scope = scope_around(schema, "Hub")
    assert scope.omitted > 0
    assert len(scope.subjects) + scope.omitted == len(schema.types) + len(schema.facts)
    assert all(f"T{each[1:]}" in scope.subjects for each in scope.subjects if each in schema.facts)


def test_each_kind_of_constraint_has_its_shape():
    build = Build().value("A").fact("f", "A", "A").fact("g", "A").fact("h", "A")
    build.add(Ring, roles=("f.0", "f.1"), properties=("acyclic", "intransitive"))
    build.add(Frequency, roles=("f.0",), low=2, high=5, deontic=True)
    build.compare("subset", "g.0", "f.1").compare("exclusion", "g.0", "h.0")
    build.add(Mandatory, roles=("h.0", "g.0")).add(Mandatory, roles=("f.0", "f.1"), implied=True)
    shapes = {each.symbols: each for each in content(build.done(), "A").constraints}
    assert set(shapes) == {("acyclic", "intransitive"), (), ("subset",), ("exclusive_or",)}
    assert (texts(shapes[()].caption), shapes[()].deontic) == (["2..5"], True)
    assert shapes["subset",].sequences[-1] == ("f.1",) and shapes["subset",].points_to_last


def test_a_join_that_yields_an_objectification_ends_at_its_frame():
    build = Build().value("A").fact("f", "A", "A").entity("F", objectifies="f").fact("g", "F")
    path = JoinPath(steps=(PathStep(predicate="f", variables=(0, 1), object=2),), outputs=(2,))
    sequences = (RoleSequence(roles=("g.0",)), RoleSequence(roles=("f.0",), path=path))
    (shape,) = content(
        build.add(SetComparison, kind="subset", sequences=sequences).done(), "A"
    ).constraints
    assert shape.sequences == (("g.0",), ("f",))


def test_only_the_identifying_subtype_arrow_is_solid():
    build = Build().entity("P", "nr").subtype("A", "P").subtype("B", "P").subtype("C", "A", "B")
    solid = {arrow.id: arrow.identifies for arrow in content(build.done(), "P").arrows}
    assert solid == {"A<P": True, "B<P": True, "C<A": True, "C<B": False}


@pytest.mark.parametrize(
    ("fact", "order", "text"),
    [
        ("places", "01", "places / is placed by"),
        ("places", "10", "is placed by / places"),
        ("dated", "01", "was placed on"),
        ("dated", "10", "◂ was placed on"),
    ],
)
def test_readings_follow_the_order_of_the_boxes(fact, order, text):
    assert reading_text(orders().facts[fact], tuple(f"{fact}.{at}" for at in order), "◂") == text


def test_a_mixfix_reading_keeps_its_holes():
    schema = Build().value("A").fact("f", "A", "A", "A", reading="{0} gave {1} to {2}").done()
    assert reading_text(schema.facts["f"], ("f.0", "f.1", "f.2"), "") == "… gave … to …"


def test_limits():
    ranges = (
        ValueRange(low="S", high="S"),
        ValueRange(low="0", low_open=True),
        ValueRange(high="9"),
    )
    assert limit_text(ValueConstraint(id="", subject="", ranges=ranges)) == "{'S', (0.., ..9}"
    assert limit_text(Cardinality(id="", subject="", ranges=(CountRange(high=3),))) == "#≤3"


@pytest.mark.parametrize("text", ["word " * 200, "顧" * 500, "OneLongName" * 30])
def test_a_long_name_is_wrapped_and_cut_short(text):
    caption = MONOSPACE.caption(text)
    assert len(caption) == MAX_LINES and caption[-1].text.endswith("…")
    assert all(line.width <= MAX_WIDTH for line in caption)


@pytest.mark.parametrize("name", RULED)
def test_a_conditional_rule_is_its_whole_sentence_tied_to_each_fact_type_that_it_reads(name):
    schema, rule = RULED[name], RULED[name].constraint["rule"]
    (shape,) = (s for s in content(schema, rule.about).constraints if s.constraints == ("rule",))
    assert " ".join(texts(shape.caption)) == verbalize_constraint(schema, rule, brief=True)
    read = {schema.fact_of[has.valued] for has in rule.reads if has.valued in schema.fact_of}
    assert {schema.fact_of[role] for (role,) in shape.sequences} == read
