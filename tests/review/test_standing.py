"""How a question stands after later answers and edits."""

from ormcore.document import Document
from ormcore.review.answering import answered
from ormcore.review.answers import commented
from ormcore.review.fixes.proposals import respond
from ormcore.review.standing import rejudged, status_of, statuses_of
from ormcore.review.verdicts import Verdicts
from support.reviewing import by_sentence, shop

SEVERAL = "Ann places both Order 1001 and Order 1002."
BOTH = "Ann and Bob both place Order 1001."


def status(document, asked):
    verdicts = Verdicts(document.schema, document.answers)
    return status_of(document.schema, verdicts, asked, rejudged(document.schema, asked))


def applied(document, shown, can_happen):
    return answered(document, shown, can_happen, respond(document, shown, can_happen).proposals[0])


def test_an_example_is_judged_by_the_schema_as_it_is_now():
    document = Document(shop().done())
    for sentence, can_happen in ((SEVERAL, False), (BOTH, True)):
        shown = by_sentence(document.schema, "places")[sentence]
        edited = applied(document, shown, can_happen)
        assert rejudged(edited.schema, shown).allowed == can_happen != shown.allowed
        assert rejudged(document.schema, shown).allowed == shown.allowed
        assert not status(document, shown).done and status(edited, shown).tone == "good"
        assert status(answered(document, shown, can_happen), shown).tone == "bad"


def test_a_rule_from_elsewhere_settles_an_open_question():
    document = Document(shop().done())
    shown = by_sentence(document.schema, "places")[SEVERAL]
    found = status(Document(applied(document, shown, False).schema), shown)
    assert (found.done, found.can_happen) == (True, False) and "at most one Order" in found.text


def test_a_question_on_several_places_is_done_when_all_are():
    document = Document(shop().done())
    first, second = (s for s in by_sentence(document.schema, "places").values() if s.allowed)

    def together(document):
        verdicts = Verdicts(document.schema, document.answers)
        return statuses_of(document.schema, verdicts, [first.situation, second.situation])

    half = answered(document, first, True)
    assert together(half)[1] == [True, False] and not together(half)[0].done
    whole = commented(half, answered(half, second, True), "Often")
    assert [answer.comment for answer in whole.answers] == ["", "Often"]
    assert together(whole)[0][:3] == (True, True, "Can happen in 2 tables. “Often”")
