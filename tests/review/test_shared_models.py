"""On real models, the checker rejects each forbidden example for the constraint that it names."""

import pytest

from ormcore.formats.load import load
from ormcore.review.questions.examples.finder import ExampleFinder
from ormcore.review.questions.kinds.single import questions_about
from ormcore.review.questions.question import distinct
from ormcore.review.sample import check_sample
from support.reviewing import EXHAUSTIVE, assert_truthful, subjects_in
from support.shared import MODELS, needs_shared, shared_models

FILES = [each for kind in ("orm", "fbm", "yaml") for each in shared_models(f"*/*.{kind}")]
PLAIN_ONES_TRIED = 8  # per model, of the many on a single role; the long profile tries them all


@needs_shared
@pytest.mark.parametrize("path", FILES)
def test_forbidden_examples_break_what_they_name(path):
    schema = load(path).schema
    finder = ExampleFinder(schema)
    asked = (each for subject in subjects_in(schema) for each in questions_about(schema, subject))
    forbidden = [each for each in distinct(asked) if each.rule]
    plain = [
        q
        for q in forbidden
        if q.situation.spelling[0] in ("repeat", "absent") and not q.situation.subjects[1:]
    ]
    stride = 1 if EXHAUSTIVE else len(plain) // PLAIN_ONES_TRIED + 1
    for question in plain[::stride] + [each for each in forbidden if each not in plain]:
        shown = finder.exhibit(question)
        assert shown.example, shown.sentence
        assert_truthful(shown)


@needs_shared
def test_a_real_sample_has_names_too_long_for_their_data_type():
    check = check_sample(load(MODELS / "activefacts" / "Orienteering.orm").schema)
    (objection,) = check.against
    assert "Club Name" in objection.rule and len(objection.rows) == 2
