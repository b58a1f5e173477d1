import pytest

from ormcore.document import Document
from ormcore.review.agenda.order import Agenda
from ormcore.review.agenda.outcomes import answer_entry, outcome_of
from ormcore.review.agenda.summaries import (
    accept_rest,
    choose,
    examples_of,
    summarised_types,
    summary,
)
from ormcore.review.answers import contradictions
from ormcore.review.fixes.merging import with_rule
from ormcore.review.questions.examples.finder import ExampleFinder
from ormcore.schema.constraints import Frequency, RoleSequence, SetComparison
from support.reviewing import policies


@pytest.fixture
def document():
    return Document(policies().done())


def line_of(document, fact, type_id="Policy"):
    return next(line for line in summary(document, type_id).lines if line.fact == fact)


def words(line):
    return line.how_many.words, line.shared.words


def test_each_role_has_one_line(document):
    sold = line_of(document, "sold")
    assert (sold.phrase, *words(sold)) == ("was sold by Agent", "at most one", "may be shared")
    assert words(line_of(document, "cancelled")) == ("may or may not", "")
    assert words(line_of(document, "sold", "Agent")) == ("any number", "never shared")
    assert summarised_types(document.schema)[0] == "Policy"


def test_a_line_has_its_allowed_and_forbidden_examples(document):
    shown = examples_of(document, line_of(document, "sold"))
    assert [each.allowed for each in shown] == [True, False, True]


def test_any_words_can_be_changed_to_any_others_and_back(document):
    for cell in ("how_many", "shared"):
        before = getattr(line_of(document, "sold"), cell)
        for choice in before.choices:
            outcome = choose(document, choice)
            now = getattr(line_of(outcome.applied, "sold"), cell)
            assert now.words == choice.words and outcome.edits and not outcome.unsettled
            back = choose(outcome.applied, next(c for c in now.choices if c.words == before.words))
            assert getattr(line_of(back.applied, "sold"), cell) == before
            assert contradictions(back.applied) == []


def test_the_other_rules_are_told_too(document):
    near = [line_of(document, fact).role for fact in ("sold", "renewed")]
    sides = tuple(RoleSequence(roles=(role,)) for role in near)
    schema = with_rule(
        document.schema, SetComparison(id="apart", kind="exclusion", sequences=sides)
    )
    agent = line_of(document, "sold", "Agent").role
    document = Document(with_rule(schema, Frequency(id="few", roles=(agent,), high=3)))
    (rule,) = (rule for rule in summary(document, "Policy").rules if rule.constraint == "apart")
    assert [shown.allowed for shown in examples_of(document, rule)] == [False]
    assert line_of(document, "sold", "Agent").how_many.words == "at most 3"


def test_what_cannot_be_all_that_a_policy_has_is_unticked(document):
    told = summary(document, "Policy")
    assert told.alone[-1].text == "none" and all(each.can_happen for each in told.alone)
    bare = ExampleFinder(document.schema).exhibit(told.alone[-1].question)
    outcome = outcome_of(document, [(bare, False)])
    assert outcome.unsettled[0].shown.tickable
    assert [each.text for each in summary(outcome.kept, "Policy").alone if not each.can_happen] == [
        "none"
    ]


def test_accepting_the_rest_edits_nothing_and_is_no_answer_of_ones_own(document):
    assert not summary(document, "Policy").accepted
    after = accept_rest(document, "Policy")
    assert after.schema is document.schema and summary(after, "Policy").accepted
    assert contradictions(after) == [] and Agenda(after).answered == 0


def test_an_agenda_ends(document):
    asked = []
    while entry := next(iter(Agenda(document)), None):
        assert entry.id not in asked and entry.shown.allowed
        asked.append(entry.id)
        document = answer_entry(document, entry, True).applied
    assert Agenda(document).answered == len(asked) > 3
