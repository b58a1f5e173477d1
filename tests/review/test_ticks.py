"""From "Can't happen" and some ticks to the weakest rule."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ormcore.document import Document
from ormcore.review.answering import answered
from ormcore.review.answers import contradictions
from ormcore.review.fixes.merging import with_rule
from ormcore.review.fixes.proposals import respond, with_limit
from ormcore.schema.constraints import Mandatory, RoleSequence, SetComparison, subjects_of
from support.build import Build
from support.reviewing import find, policies, sheet_of, shop, short
from support.sheets import Sheets
from support.strategies import schemas

FULL, BARE = "Rosa, is cancelled and", "no Agent, is not cancelled and"
ONLY_CANCELLED = "is cancelled, but"
ALL = ["sold.0", "cancelled.0", "renewed.0"]


def refuse(document, shown, ticked=(), deciding=()):
    """The document with the first proposal applied. `deciding` has a sentence and its answer."""
    for sentence, can_happen in deciding:
        example = respond(document, shown, False, ticked).deciding
        assert short(example.sentence) == sentence
        document = answered(document, example, can_happen)
    response = respond(document, shown, False, ticked)
    assert response.deciding is None
    edited = answered(document, response.exhibit, False, response.proposals[0])
    assert not contradictions(edited)
    assert contradictions(replace(edited, schema=document.schema))  # it stays a regression test
    return edited


def added(before, after):
    new = (c for c in after.schema.constraints if c not in before.schema.constraints)
    return [(rule.kind, *subjects_of(rule)) for rule in new]


def on_policies(words, ticked, deciding=(), build=None):
    document = Document((build or policies()).done())
    shown = find(sheet_of(document, "Policy"), words, without=["different"])
    return added(document, refuse(document, shown, ticked, deciding))


def test_two_that_do_not_go_together_exclude_each_other():
    document = Document(policies().done())
    shown = find(sheet_of(document, "Policy"), FULL)
    assert shown.prompt == "Which of these do not go together?"
    assert respond(document, shown, False, ["cancelled.0"]).remark == "Tick one more."
    response = respond(document, shown, False, ALL[1:])
    assert response.exhibit.sentence == "Policy 1 is cancelled and was renewed on 2027-03-02."
    assert response.proposals[0].sentence == (
        "Add the rule “No Policy both is cancelled and was renewed on some Date.”"
    )


def test_three_ticks_take_a_deciding_example():
    last_two = "Policy 1 is cancelled and was renewed on 2027-03-02."
    outer = "Policy 1 was sold by Rosa and was renewed on 2027-03-02."
    assert on_policies(FULL, ALL, [(last_two, False)]) == [("exclusion", *ALL)]
    assert on_policies(FULL, ALL, [(last_two, True), (outer, False)]) == [
        ("exclusion", "sold.0", "renewed.0")
    ]


def test_not_all_at_once_leaves_each_pair_possible():
    document = Document(policies().done())
    shown = find(sheet_of(document, "Policy"), FULL)
    while example := respond(document, shown, False, ALL).deciding:
        document = answered(document, example, True)
    assert len(document.answers) == 3
    (rule,) = refuse(document, shown, ALL).schema.constraints[len(document.schema.constraints) :]
    assert rule.kind == "exclusion" and len(rule.sequences[0].path.steps) == 2


def test_what_is_missing_gives_an_inclusive_or_or_a_subset():
    assert on_policies(BARE, ALL[:2]) == [("mandatory", *ALL[:2])]
    assert on_policies(BARE, ALL[:1]) == [("mandatory", "sold.0")]
    assert on_policies(ONLY_CANCELLED, ["sold.0"]) == [("subset", "cancelled.0", "sold.0")]


def test_two_missing_beside_a_single_fact_take_a_deciding_example():
    neither = "Policy 1 was sold by no Agent and was renewed on no Date."
    unsold = "Policy 1 is cancelled, but was sold by no Agent."
    ticked = ["sold.0", "renewed.0"]
    assert on_policies(ONLY_CANCELLED, ticked, [(neither, False)]) == [("mandatory", *ticked)]
    assert on_policies(ONLY_CANCELLED, ticked, [(neither, True), (unsold, False)]) == [
        ("subset", "cancelled.0", "sold.0")
    ]


def test_an_earlier_answer_takes_the_place_of_a_deciding_example():
    document = Document(policies().done())
    exhibits = sheet_of(document, "Policy")
    document = answered(document, find(exhibits, BARE), True)
    response = respond(document, find(exhibits, ONLY_CANCELLED), False, ["sold.0", "renewed.0"])
    assert response.deciding.sentence == "Policy 1 is cancelled, but was sold by no Agent."


def test_a_tick_on_an_inherited_role_binds_only_the_subtype():
    build = Build().entity("A").subtype("S", "A").fact("up", "A").fact("on", "S")
    document = Document(build.done())
    bare = next(s for s in sheet_of(document, "S").values() if len(s.tickable) == 2)
    assert added(document, refuse(document, bare, ["up.0"])) == [("subset", "S<A", "up.0")]


def test_what_no_two_share_is_an_external_key():
    assert on_twins(["sold.1", "renewed.1"]) == [("uniqueness", "sold.1", "renewed.1")]
    assert on_twins(["renewed.1"]) == [("uniqueness", "renewed.1")]


def on_twins(ticked):
    document = Document(policies().done())
    shown = find(sheet_of(document, "Policy"), "are different")
    return added(document, refuse(document, shown, ticked))


def test_a_wrong_order_gives_a_comparison_and_then_raises_the_question_of_equality():
    build = Build().entity("A").value("Day", "date")
    build.fact("starts", "A", "Day", unique="0").fact("ends", "A", "Day", unique="0")
    document = Document(build.done())
    for words, operator in ("is after", "<="), ("(the same)", "<"):
        document = refuse(document, find(sheet_of(document, "A"), words))
        assert [c.operator for c in document.schema.constraints if "operator" in dict(c)] == [
            operator
        ]


@pytest.mark.parametrize(("alone", "joined"), [(False, False), (True, True)])
def test_routes_that_must_agree_may_still_be_missing(alone, joined):
    build = Build().entity("A").entity("B").fact("f", "A", "B", unique="0", reading="{0} feeds {1}")
    document = Document(build.fact("g", "A", "B", unique="0", reading="{0} gets {1}").done())
    shown = sheet_of(document, "A")["A 1 feeds B 1, but gets B 2."]
    edited = refuse(document, shown, deciding=[("A 1 feeds B 1, but gets no B.", alone)])
    subset = edited.schema.constraints[-1]
    assert subjects_of(subset) == ("f.0", "f.1", "g.0", "g.1")
    assert (subset.sequences[0].path is not None) == joined


def test_a_cycle_is_not_forbidden_along_with_a_loop_that_can_happen():
    document = Document(Build().entity("A").fact("r", "A", "A", reading="{0} rules {1}").done())
    cycle = next(s for s in sheet_of(document, "A").values() if s.situation.spelling[1] == "cycle")
    loop = respond(document, cycle, False).deciding
    assert loop.situation.shape == "loop"
    response = respond(answered(document, loop, True), cycle, False)
    assert not response.proposals and "no single constraint" in response.remark


def compare(kind, *roles):
    return SetComparison(id="", kind=kind, sequences=[RoleSequence(roles=(r,)) for r in roles])


def merged(*rules):
    document = Document(policies().done())
    schema = document.schema
    for rule in rules:
        schema = with_rule(schema, rule)
    return added(document, Document(schema))


def test_pairwise_exclusions_merge_once_all_pairs_are_there():
    pairs = [compare("exclusion", ALL[one], ALL[other]) for one, other in ((0, 1), (2, 1), (0, 2))]
    assert len(merged(*pairs[:2])) == 2
    assert merged(*pairs) == [("exclusion", *ALL)]


def test_opposite_subsets_merge_into_an_equality():
    there, back = compare("subset", *ALL[:2]), compare("subset", *ALL[1::-1])
    assert merged(there, back) == [("equality", *ALL[:2])]


def test_an_exclusion_and_an_inclusive_or_make_an_exclusive_or():
    either, apart = Mandatory(id="", roles=ALL[1::-1]), compare("exclusion", *ALL[:2])
    assert merged(either, apart) == [("mandatory", *ALL[1::-1]), ("exclusion", *ALL[1::-1])]
    assert merged(apart, either) == [("exclusion", *ALL[:2]), ("mandatory", *ALL[:2])]
    document = Document(policies().compare("exclusion", *ALL[:2]).done())
    (proposal,) = respond(
        document, find(sheet_of(document, "Policy"), BARE), False, ALL[:2]
    ).proposals
    assert proposal.sentence.endswith("that makes exactly one: an exclusive-or.")


@pytest.mark.parametrize(
    ("role", "words"), [("places.0", "places both"), ("places.1", "both place")]
)
def test_more_than_one_takes_an_upper_limit(role, words):
    document = Document(shop().done())
    limited = with_limit(document, find(sheet_of(document, "Order"), words), 3)
    (limit,) = (rule for rule in limited.schema.constraints if rule.kind == "frequency")
    assert (limit.roles, limit.low, limit.high) == ((role,), 1, 3) and not contradictions(limited)
    without = limited.schema.with_constraints(c for c in limited.schema.constraints if c != limit)
    assert len(contradictions(replace(limited, schema=without))) == 1


def test_the_example_of_an_answer_can_be_had_after_the_schema_has_changed():
    document = Document(policies().done())
    shown = find(sheet_of(document, "Policy"), FULL)
    review = Sheets(refuse(document, shown, ALL[1:]))
    assert shown.situation not in [question.situation for question in review.questions("Policy")]
    again = review.exhibit_of(shown.situation)
    assert (again.sentence, again.allowed) == (shown.sentence, False)
    assert respond(review.document, again, True).proposals[0].sentence.startswith("Drop the rule")


@settings(max_examples=settings().max_examples // 10)
@given(schemas(max_types=3, max_facts=3), st.randoms(use_true_random=False))
def test_on_random_schemas_a_proposal_forbids_what_was_ticked(schema, random):
    document = Document(schema)
    sheets = Sheets(document).open_sheets()
    asked = [
        shown for sheet in sheets for shown in sheet.exhibits if shown.together and shown.allowed
    ]
    for shown in random.sample(asked, min(len(asked), 4)):
        ticked = [part.id for part in shown.tickable if random.random() < 0.7]
        asking = document
        while deciding := (response := respond(asking, shown, False, ticked)).deciding:
            asking = answered(asking, deciding, random.random() < 0.5)
        for proposal in response.proposals:
            edited = answered(document, response.exhibit, False, proposal)
            assert not contradictions(edited), (shown.sentence, proposal.sentence)
