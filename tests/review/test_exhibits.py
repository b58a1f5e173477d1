import pytest
from hypothesis import given, settings

from ormcore.document import Document
from ormcore.grid_edits import new_grid
from ormcore.review.fixes.proposals import respond
from ormcore.review.questions.examples.exhibits import explanation
from ormcore.review.questions.examples.finder import exhibits_about
from ormcore.review.questions.examples.preview import preview_of
from ormcore.review.questions.rules.forbidding import forbidding_constraints
from ormcore.schema.constraints import Uniqueness
from ormcore.tables.grid import fill_grid
from support.build import Build, orders
from support.reviewing import assert_truthful, by_sentence, shop, short, subjects_in
from support.strategies import schemas


def grid_of(schema, root, depth=1):
    return fill_grid(schema, new_grid(schema, root, depth, size=3))


def idle_customer(grid):
    return next(row[0].text for row in grid.tables[0].rows if row[1].kind == "nil")


def texts(preview, cells):
    return sorted(preview.tables[at].rows[row][leaf].text for at, row, leaf in cells)


def test_examples_are_told_in_the_values_of_the_grid():
    grid = grid_of(shop().done(), "Customer")
    idle = idle_customer(grid)
    fresh = 1001 + len(grid.examples.population.instances["Order"])
    shown = exhibits_about(grid.schema, grid, "places")
    assert [(each.standing, each.sentence) for each in shown] == [
        ("allowed", "Ann places both Order 1001 and Order 1002."),
        ("allowed", f"{idle} places no Order."),
        ("forbidden", "Ann and Bob both place Order 1001."),
        ("forbidden", f"Nobody places Order {fresh}."),
    ]


def test_only_the_added_row_is_crossed_out():
    grid = grid_of(shop().done(), "Customer")
    repeat, absent, both, nobody = (
        preview_of(grid, each) for each in exhibits_about(grid.schema, grid, "places")
    )
    assert (texts(repeat, repeat.lit), repeat.struck) == (["1001", "1002", "Ann"], frozenset())
    assert texts(absent, absent.lit) == [idle_customer(grid), "—"]
    assert texts(both, both.struck) == ["1001"]
    assert texts(both, both.lit) == ["1001", "Ann", "Bob"]
    ((_, row, _),) = both.struck
    assert both.tables[0].rows[both.tables[0].band_at(row).rows.start][0].text == "Bob"
    assert texts(nobody, nobody.struck)[1:] == ["—"]


def test_a_forbidden_value_takes_the_place_of_one_in_the_grid():
    grid = grid_of(shop().among("Order_nr", ("1001", "1005")).done(), "Customer")
    (shown,) = exhibits_about(grid.schema, grid, "Order")
    assert_truthful(shown)
    preview = preview_of(grid, shown)
    assert texts(preview, preview.struck) == ["1006"]


def test_an_unfinished_fact_type_raises_no_questions():
    assert exhibits_about(Build().entity("A").fact("f", "A", "").done(), None, "f") == []


def test_a_forbidden_example_is_completed_so_that_it_breaks_nothing_else():
    grid = grid_of(orders(), "Customer", depth=3)
    shown = [e for s in subjects_in(grid.schema) for e in exhibits_about(grid.schema, grid, s)]
    forbidden = [each for each in shown if each.standing == "forbidden"]
    tested = {each.question.rule.id for each in forbidden}
    assert tested == {each.id for each in grid.schema.constraints if "_ref" not in each.id}
    for each in forbidden:
        assert_truthful(each)
        assert each.example.grid_population and not each.also


def test_a_case_of_an_external_key_says_what_two_instances_share():
    build = Build().entity("Seat")
    for part in ("Hall", "Row", "Place"):
        build.entity(part).fact(f"in{part}", "Seat", part, unique="0", reading="{0} is in {1}")
    schema = build.identify("Seat", "inHall.1", "inRow.1", "inPlace.1").done()
    assert (
        "Seat A and Seat B are different, yet each is in Aurora Hall and is in Row R1."
    ) in by_sentence(schema, "inHall")


def test_what_cannot_be_broken_alone_says_what_else_it_breaks():
    build = Build().entity("A").entity("B").fact("f", "A", "B", mandatory="0")
    schema = build.fact("g", "A", "B", mandatory="0").compare("subset", "g.0", "f.0").done()
    shown = exhibits_about(schema, grid_of(schema, "A"), "f")
    (shown,) = (each for each in shown if each.constraints == ("f.m0",))
    assert_truthful(shown)
    assert len(shown.also) == 1
    assert explanation(schema, shown).startswith("This also breaks: ")


def test_a_used_up_domain_still_has_its_forbidden_example():
    build = Build().entity("A").value("B", among=["x", "y"])
    grid = grid_of(build.fact("f", "A", "B", unique="0", mandatory="01").done(), "A")
    shown = exhibits_about(grid.schema, grid, "f")
    (idle,) = (each for each in shown if each.constraints == ("f.m1",))
    assert_truthful(idle)
    assert not idle.also
    assert short(idle.sentence) == "No A f B 'x'."


def test_a_case_that_only_several_rules_exclude_is_not_called_allowed():
    build = Build().entity("A").entity("B").fact("f", "A", "B", unique="0", mandatory="01")
    schema = build.fact("g", "B", "A", unique="0", mandatory="01").done()
    grid = grid_of(schema, "A")
    repeat = exhibits_about(schema, grid, "f")[0]
    assert (repeat.standing, repeat.example) == ("implied", None)
    assert "g.u0" in repeat.constraints


@pytest.mark.parametrize(
    ("reading", "expected"),
    [
        ("{0} supplies {1}", "D 1 and D 2 both supply S 1."),
        ("{0} is near {1}", "D 1 and D 2 are both near S 1."),
        ("{0} watches {1}", "D 1 and D 2 both watch S 1."),
        ("{0} has main- {1}", "D 1 and D 2 both have main S 1."),
        ("{0} owns or rents {1}", "D 1 owns or rents S 1 and D 2 owns or rents S 1."),
        ("old- {0} feeds {1}", "Old D 1 feeds S 1 and old D 2 feeds S 1."),
    ],
)
def test_two_subjects_share_a_verb_only_where_that_is_safe(reading, expected):
    build = Build().entity("D").entity("S")
    schema = build.fact("f", "D", "S", unique="1", reading=reading).done()
    assert expected in by_sentence(schema, "f")


@settings(max_examples=settings().max_examples // 5)
@given(schemas(max_types=3, max_facts=2))
def test_examples_of_random_schemas_are_truthful_and_their_edits_take_effect(schema):
    fact = next(each for each in schema.fact_types if each.id == "f0")
    grid = grid_of(schema, fact.roles[0].player)
    for subject in subjects_in(schema):
        for shown in exhibits_about(schema, grid, subject):
            assert_truthful(shown)
            preview_of(grid, shown)
            allowed = shown.standing == "allowed"
            for proposal in respond(Document(schema), shown, not allowed).proposals:
                assert (
                    bool(forbidding_constraints(proposal.schema, shown.question.situation))
                    == allowed
                )


@pytest.mark.parametrize(
    ("reading", "said"),
    [
        ("{0} is parked in {1}", "Car C1 and Car C2 are both parked in Lot L1."),
        ("{0} is mascot of {1}", "Car C1 is mascot of Lot L1 and Car C2 is mascot of Lot L1."),
    ],
)
def test_a_noun_in_a_reading_is_not_said_of_two(reading, said):
    schema = Build().entity("Car").entity("Lot").fact("f", "Car", "Lot", reading=reading).done()
    assert said in by_sentence(schema, "f")


@pytest.mark.parametrize(("mode", "who"), [("name", "Pilot Ann"), ("", "Pilot Alex")])
def test_an_absence_says_which_subtype_it_is_about(mode, who):
    build = (
        Build().entity("Worker", mode, examples=("Ann",)).entity("Jet").subtype("Pilot", "Worker")
    )
    schema = build.fact("f", "Pilot", "Jet", reading="{0} flies {1}", mandatory="0").done()
    assert by_sentence(schema, "f")[f"{who} flies no Jet."].standing == "forbidden"


def test_what_is_identified_through_a_person_does_not_go_by_that_name_alone():
    build = Build().entity("Person", "name", examples=("Ann",)).entity("Will").entity("Court")
    build.fact("of", "Will", "Person", unique="0 1", mandatory="0").identify("Will", "of.1")
    schema = build.fact("f", "Will", "Court", reading="{0} is kept by {1}").done()
    assert "The Will of Ann is kept by no Court." in by_sentence(schema, "f")


@pytest.mark.parametrize("size", [2, 3, 5])
@pytest.mark.parametrize("mandatory", ["", "0", "01"])
@pytest.mark.parametrize("unique", ["01", "0", "0 1"])
def test_a_question_about_numbers_shows_no_ring_shape(unique, mandatory, size):
    schema = Build().entity("A").fact("f", "A", "A", unique=unique, mandatory=mandatory).done()
    grid = fill_grid(schema, new_grid(schema, "A", size=size))
    for shown in exhibits_about(schema, grid, "f"):
        assert_truthful(shown)
        if shown.example and shown.question.situation.kind in ("repeat", "several"):
            firsts, seconds = zip(*(row for _, row in shown.example.witness[0]), strict=True)
            assert not set(firsts) & set(seconds), shown.sentence


@pytest.mark.parametrize("mandatory", ["", "1"])
def test_a_value_that_nothing_has_is_asked_about_only_against_a_rule(mandatory):
    build = Build().entity("Person", "nr", "integer", personal=True).value("Name")
    schema = build.fact(
        "has", "Person", "Name", unique="0", mandatory=mandatory, reading="{0} has {1}"
    ).done()
    assert ("Nobody has Name 'Alex'." in by_sentence(schema, "has")) == bool(mandatory)


def test_a_fact_recorded_twice_is_not_said_to_break_an_external_key():
    build = Build().entity("Room").entity("House").value("Nr")
    build.fact("in", "Room", "House", unique="01").fact(
        "has", "Room", "Nr", unique="0", mandatory="0"
    )
    schema = build.add(Uniqueness, roles=("in.1", "has.1")).done()
    shown = exhibits_about(schema, grid_of(schema, "Room"), "in")
    (twice,) = (each for each in shown if "recorded twice" in each.sentence)
    assert twice.also and explanation(schema, twice) == ""
