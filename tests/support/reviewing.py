"""Going through a review without a window, and holding its examples against the checker."""

import os
import re

from ormcore.checker import violations
from ormcore.review.coverage import Review, exhibits_about
from ormcore.review.proposals import answered, respond
from support.build import Build

EXHAUSTIVE = os.environ.get("HYPOTHESIS_PROFILE") == "long"


def shop():
    build = Build().entity("Customer", "name", personal=True, examples=("Ann", "Bob", "Chen"))
    build.entity("Order", "nr", "integer", examples=("1001", "1002", "1003", "1004", "1005"))
    return build.fact("places", "Customer", "Order", unique="1", mandatory="1")


def reviewed(document, can_happen):
    """Answers each question with `can_happen(topic)`, and takes the first edit proposed."""
    review, passed = Review(whole_schema=True), set()
    while shown := review.next_step(document, None, passed).exhibit:
        verdict = can_happen(shown.question.topic)
        proposals = respond(document.schema, shown, verdict).proposals
        # Such a case is in line with every single constraint, so there is none to blame.
        keep = verdict and shown.standing == "implied"
        document = answered(document, shown, verdict, None if keep else next(iter(proposals), None))
        assert shown.question.topic not in passed
        passed.add(shown.question.topic)
    return document


def by_sentence(schema, subject, examples=None):
    return {each.sentence: each for each in exhibits_about(schema, examples, subject)}


def assert_truthful(shown):
    """An allowed example breaks nothing; a forbidden one, what it names and owns up to."""
    assert not re.search(r"\{\d+\}|\w- | -[A-Za-z]", re.sub("'.*?'", "", shown.sentence))
    if shown.example is None:
        return
    broken = {each.constraint for each in violations(shown.example.view, shown.example.population)}
    if shown.standing == "allowed":
        assert not broken, shown.sentence
    else:
        assert shown.question.rule.id in broken, shown.sentence
        owned = {*shown.constraints, *shown.also, f"rows:{shown.question.subject}"}
        assert broken <= owned, shown.sentence
