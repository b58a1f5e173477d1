"""Going through a review without a window, and holding its examples against the checker."""

import os
import re

from ormcore.checker import violations
from ormcore.document import Document
from ormcore.review.answering import answered
from ormcore.review.fixes.proposals import respond
from ormcore.review.questions.examples.finder import exhibits_about
from ormcore.review.situations import unplayed
from ormcore.schema.identification import is_reference_fact
from support.build import Build
from support.sheets import Sheets

EXHAUSTIVE = os.environ.get("HYPOTHESIS_PROFILE") == "long"


def shop():
    build = Build().entity("Customer", "name", personal=True, examples=("Ann", "Bob", "Chen"))
    build.entity("Order", "nr", "integer", examples=("1001", "1002", "1003", "1004", "1005"))
    return build.fact("places", "Customer", "Order", unique="1", mandatory="1")


def reviewed(document, can_happen):
    """Answers each question with `can_happen(situation)`, and takes the first edit proposed."""
    while sheet := next(Sheets(document).open_sheets(), None):
        for shown in sheet.exhibits:
            verdict = can_happen(shown.situation)
            needed = [p.id for p in shown.tickable if not can_happen(unplayed((p.id,)))]
            response = respond(document, shown, verdict, needed[:1])
            while response.deciding and response.deciding.alternatives:  # the same situation
                document = answered(document, response.deciding, verdict)
                response = respond(document, shown, verdict, needed[:1])
            proposal = next(iter(response.proposals), None)
            document = answered(document, response.exhibit, verdict, proposal)
            if proposal:
                break
    return document


def short(sentence):
    """ "A 1" in place of "A A1", for the types that are named by one letter."""
    return re.sub(r"\b([A-Z]) [A-Z](\d)", r"\1 \2", sentence)


def by_sentence(schema, subject, grid=None):
    return {short(shown.sentence): shown for shown in exhibits_about(schema, grid, subject)}


def sheet_of(document, type_id, everything=False):
    """The questions of a sheet, by sentence. A schema will do for the document."""
    document = document if isinstance(document, Document) else Document(document)
    sheet = Sheets(document, everything=everything).sheet(type_id)
    return {short(shown.full_text): shown for shown in sheet.exhibits}


def assert_truthful(shown):
    """An allowed example breaks nothing; a forbidden one, what it names and owns up to."""
    assert not re.search(r"\{\d+\}|\w- | -[A-Za-z]", re.sub("'.*?'", "x", shown.sentence))
    if shown.example is None:
        return
    broken = {each.constraint for each in violations(shown.example.view, shown.example.population)}
    if shown.standing == "allowed":
        assert not broken, shown.sentence
    else:
        assert shown.question.rule.id in broken, shown.sentence
        owned = {*shown.constraints, *shown.also, f"rows:{shown.question.subject}"}
        assert broken <= owned, shown.sentence


def policies():
    """A policy has three optional facts."""
    build = Build().entity("Policy", "nr", "integer", examples=("1", "2", "3", "4", "5", "6"))
    build.entity("Agent", "name", personal=True, examples=("Rosa", "Tariq", "Uma", "Vic"))
    build.value("Date", "date", examples=("2027-03-02", "2027-05-11", "2027-08-24"))
    build.fact("sold", "Policy", "Agent", unique="0", reading="{0} was sold by {1}")
    build.fact("cancelled", "Policy", unique="0", reading="{0} is cancelled")
    return build.fact("renewed", "Policy", "Date", unique="0", reading="{0} was renewed on {1}")


def find(exhibits, *words, without=()):
    """The one example whose text has all of some words."""
    (shown,) = (
        shown
        for text, shown in exhibits.items()
        if all(word in text for word in words) and not any(word in text for word in without)
    )
    return shown


def subjects_in(schema):
    """All that can be asked about. A reference mode is asked about with its entity type."""
    facts = [f.id for f in schema.fact_types if f.complete and not is_reference_fact(schema, f.id)]
    return facts + list(schema.types)
