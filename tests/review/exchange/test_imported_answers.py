from pathlib import Path

import pytest

from ormcore.errors import InputError
from ormcore.formats.answers import load_answers
from ormcore.grid_edits import with_schema
from ormcore.review.answering import answered, answered_as_shown
from ormcore.review.answers import answers_by_situation, contradictions
from ormcore.review.exchange.claims import claims_of, opinion_line, with_claims
from ormcore.review.exchange.comparison import points_of
from ormcore.review.upgrade import unpacked
from ormcore.schema.edits.constraints import toggle_mandatory, toggle_uniqueness
from ormcore.schema.edits.deletion import delete_fact_type
from ormcore.schema.edits.object_types import rename_type
from support.experts import all_together, answers_of, asked, given, policies

SAMPLE = Path(__file__).with_name("answers-version-1.json")
START = policies()
SHARED_AGENT, TWO_AGENTS = asked(START, "repeat", "sold.1"), asked(START, "repeat", "sold.0")
EVERYTHING = all_together(START)
UNSOLD, NOTHING = asked(START, "absent", "sold.0"), asked(START, "absent", "cancelled.0")


def imported(document, *files):
    claims = claims_of(document, files)
    document = with_claims(document, claims)
    return document, points_of(document, claims)


def test_answers_that_agree_are_saved_with_their_authors_and_need_no_attention():
    both = (given(SHARED_AGENT, True), given(TWO_AGENTS, False))
    document, points = imported(START, answers_of("Sales", *both), answers_of("Claims", both[0]))
    assert points == [] and document.schema is START.schema
    saved = [(answer.can_happen, answer.author) for answer in document.answers]
    assert saved == [(True, "Sales; Claims"), (False, "Sales")]


def test_ticks_become_the_rule_that_they_say():
    ticked = given(EVERYTHING, False, ticked=("cancelled.0", "renewed.0"))
    document, [point] = imported(START, answers_of("Sales", ticked))
    [option] = point.options
    [rule] = [c for c in option.document.schema.constraints if c.kind == "exclusion"]
    assert {sequence.roles for sequence in rule.sequences} == {("cancelled.0",), ("renewed.0",)}
    assert contradictions(document) and not contradictions(option.document)


def test_without_ticks_further_examples_decide():
    claims = claims_of(START, [answers_of("Sales", given(EVERYTHING, False))])
    document = with_claims(START, claims)
    for _ in range(4):
        [point] = points_of(document, claims)
        document = point.options[0].document  # "Can happen" to each pair, and at last "Apply"
    assert [option.button for option in point.options] == ["Apply"]
    assert not contradictions(document)


def test_people_who_disagree_are_both_recorded_and_either_can_be_followed():
    sales = answers_of("Sales", given(TWO_AGENTS, True, comment="In\nteams"))
    claims = answers_of("Claims", given(TWO_AGENTS, False, with_the_rest=True))
    document, [point] = imported(START, sales, claims)
    [saved] = document.answers
    assert (point.kind, saved.can_happen) == ("people", None)
    assert saved.comment.splitlines() == [
        "Sales: can happen. “In teams”",
        "Claims: can't happen (accepted with the rest).",
    ]
    loosen, keep = (option.document for option in point.options)
    assert loosen.schema.keys("sold") == [{"sold.0", "sold.1"}] and keep.schema is START.schema
    followed = [(a.can_happen, a.author, a.with_the_rest) for a in loosen.answers + keep.answers]
    assert followed == [(True, "Sales", False), (False, "Claims", True)]


def test_the_modellers_own_answer_stays_until_the_dispute_is_decided():
    own = answered(START, TWO_AGENTS, False)
    document, [point] = imported(own, answers_of("Sales", given(TWO_AGENTS, True)))
    assert (point.kind, document.answers[0].can_happen) == ("people", False)


def test_a_dispute_leaves_an_answer_on_one_example_as_narrow_as_it_was():
    own = answered_as_shown(START, SHARED_AGENT, False)
    document, _ = imported(own, answers_of("Sales", given(SHARED_AGENT, True)))
    assert [answer.but(comment="") for answer in document.answers] == list(own.answers)


def test_a_second_file_from_one_person_replaces_the_first():
    first, _ = imported(START, answers_of("Sales", given(SHARED_AGENT, False)))
    second, points = imported(first, answers_of("Sales", given(SHARED_AGENT, True)))
    assert points == [] and second.answers[0].can_happen is True
    assert imported(second, answers_of("Sales", given(SHARED_AGENT, True)))[0] == second


@pytest.mark.parametrize("files", ["one", "accepted first", "marked first"])
def test_what_was_accepted_against_ones_own_mark_stays_open(files):
    mark = given(UNSOLD, False)
    bulk = given(NOTHING, True, with_the_rest=True), given(SHARED_AGENT, True, with_the_rest=True)
    sent = {
        "one": [(mark, *bulk)],
        "accepted first": [bulk, [mark]],
        "marked first": [[mark], bulk],
    }
    document = START
    for answers in sent[files]:
        document, points = imported(document, answers_of("Sales", *answers))
    saved = {situation: a.with_the_rest for situation, a in answers_by_situation(document).items()}
    assert saved == {UNSOLD.situation: False, SHARED_AGENT.situation: True}
    [point] = [point for point in points if point.kind == "open"]
    assert UNSOLD.sentence[:-1] in opinion_line(point.claim.opinions[0])


def test_a_contradicted_acceptance_is_not_believed_after_the_rule_was_added():
    strict = with_schema(START, toggle_mandatory(START.schema, "sold.0"))
    file = answers_of("Sales", given(UNSOLD, False), given(NOTHING, True, with_the_rest=True))
    assert list(answers_by_situation(imported(strict, file)[0])) == [UNSOLD.situation]


def test_not_sure_takes_back_ones_own_verdict_and_nobody_elses():
    sure, unsure = given(SHARED_AGENT, True), given(SHARED_AGENT, None)
    document, _ = imported(START, answers_of("Sales", sure), answers_of("Claims", sure))
    document, _ = imported(document, answers_of("Sales", unsure))
    assert [(a.can_happen, a.author) for a in document.answers] == [(True, "Claims")]
    document, [point] = imported(document, answers_of("Claims", unsure))
    assert (document.answers, point.kind) == ((), "open")


def test_an_upper_limit_becomes_a_frequency():
    _, [point] = imported(START, answers_of("Sales", given(SHARED_AGENT, True, at_most=3)))
    [rule] = [c for c in point.options[0].document.schema.constraints if c.kind == "frequency"]
    assert (rule.roles, rule.high) == (("sold.1",), 3)


def test_after_a_change_answers_are_matched_where_they_apply_and_listed_where_not():
    schema = rename_type(delete_fact_type(START.schema, "cancelled"), "Agent", "Broker")
    changed = with_schema(START, toggle_uniqueness(schema, ["sold.1"]))
    file = answers_of("Sales", given(SHARED_AGENT, True), given(EVERYTHING, True))
    document, (matched, outdated) = imported(changed, file)
    assert (matched.kind, outdated.kind, len(document.answers)) == ("schema", "outdated", 1)
    assert "Broker" in matched.options[0].text
    assert outdated.claim.sentence == EVERYTHING.sentence


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("version", [1, 2])
def test_a_file_of_each_version_means_what_it_meant(tmp_path, encoding, version):
    path = tmp_path / "answers.json"
    sample = SAMPLE.with_name(f"answers-version-{version}.json")
    path.write_text(sample.read_text(encoding="utf-8"), encoding=encoding)
    _, points = imported(START, load_answers(path))
    assert [(point.kind, len(point.options)) for point in points] == [
        ("schema", 1), ("schema", 1), ("comment", 0),
    ]  # fmt: skip
    assert points[2].claim.opinions[0][:2] == ("Büro", load_answers(SAMPLE).answers[3])


def test_a_file_without_an_author_goes_by_its_name(tmp_path):
    (tmp_path / "north office.json").write_text('{"ormgrid_answers": 1, "author": " "}')
    assert load_answers(tmp_path / "north office.json").author == "north office"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("<html>", "no answers file"),
        ('{"ormgrid": 2}', "no answers file"),
        ('{"ormgrid_answers": 7, "new": 1}', "newer ormgrid"),
        ('{"ormgrid_answers": 1,\n"answers": [', "line 2"),
        ('{"ormgrid_answers": 1, "answers": [{"kind": 3}]}', "answers[0].kind"),
    ],
)
def test_an_unusable_file_gets_one_message(tmp_path, text, words):
    (tmp_path / "a.json").write_text(text)
    with pytest.raises(InputError, match=r"a\.json") as caught:
        load_answers(tmp_path / "a.json")
    assert words in str(caught.value)


@pytest.mark.parametrize("kind", ["repeat", "overlap", "together", "count", "comparison", "novel"])
@pytest.mark.parametrize("subjects", [(), ("sold.0",), ("sold.1", "renewed.0"), ("Policy",)])
@pytest.mark.parametrize("detail", ["", "7", "<"])
def test_an_answer_to_a_question_that_was_never_asked_is_listed_or_saved(kind, subjects, detail):
    odd = given(SHARED_AGENT, False).but(situation=unpacked(kind, subjects, detail))
    document, points = imported(START, answers_of("Sales", odd))
    assert len(document.answers) + sum(point.kind == "outdated" for point in points) == 1
