"""Fits the [question] weights of resources/review/weights.toml to finished ORM models.

    PYTHONPATH=tests python packaging/fit_questions.py FOLDER

Each model in FOLDER is cut down to a first draft. A question on the draft is a hit if it is the
smallest to reveal a constraint that was taken out. The weights start from those stated here, and
move as far as the hits bear out. It prints how many constraints the first questions reveal, with
weights that were fitted without the model in question.
"""

# mypy: disable-error-code="import-not-found, import-untyped, no-untyped-call"

import math
import re
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from ormcore.document import Document
from ormcore.formats.load import load
from ormcore.resource_files import resource_path
from ormcore.review.questions.question import Question
from ormcore.review.ranking.scoring import BASE
from ormcore.review.sheets import Review
from ormcore.schema.constraints import Constraint, subjects_of
from ormcore.schema.identification import is_reference_fact
from ormcore.schema.model import Schema

FEWEST_MODELS = 4  # that must have a feature, for its weight to move
PENALTY = 1.0  # on the square of each move
ROUNDS = 40

# A draft keeps its keys, mandatory roles and values, and public models state few comparisons or
# rules for one value. So no hit can label these, and they stay as they are.
STATED = {
    BASE: -3.0,
    "tests a rule": -2.0,
    # One fact type
    "a repeat": -2.5, "no key at all": 4.5, "no key at all, read backwards": 3.0,
    "one by nature": 5.5, "several values": 3.2,
    "several owners": 3.8, "a value in the key": 3.8, "an identifier by name": 5.0,
    "a number of its own": 4.6, "the name of a listed thing": 3.8,
    "part of a key": -1.5, "a count": -3.0, "no part in a relation": -2.5,
    "an optional attribute": -0.7, "often missing": -1.5, "an optional name": 2.9,
    "an optional owner": 2.0, "an optional part of an identifier": 1.5, "usually required": 1.7,
    "required elsewhere": 0.7,
    # Values
    "out of bounds": 1.2, "bounds: calendar": 1.6, "bounds: percentage": 1.4,
    "bounds: price": 0.8, "bounds: quantity": 0.7, "bounds: coordinate": 0.6,
    "bounds: measure": 0.4, "bounds: count": 0.3,
    "values in an order": 0.2, "against the order of the names": 3.4,
    "a later pair of values": -1.0, "equal values that no rule orders": -2.0,
    "a status without its fact": 3.0, "a fact before its status": 1.8,
    "two that are current": 1.0, "a chosen one": 2.0,
}  # fmt: skip

# Fixed too: a large example reveals much, but is hard to judge.
EFFORT = {"five parts or more": -0.5}

# Where the fit starts. Any other feature starts from 0.
STARTS = {
    "in several subtypes": 3.0, "in no subtype": 2.6, "subtypes named as kinds": 0.5,
    "subtypes named as roles": -0.7,
    "several alternatives": 2.8, "none of the alternatives": 2.6, "opposites together": 3.3,
    "no way to reach": 2.0, "a second without a first": 3.3, "an end without a start": 2.6,
    "one half of a value": 2.8, "one part of an event": 1.8,
    "a name within an owner": 1.8, "a number within an owner": 2.3, "reads as its owner": 0.5,
    "a second owner": -0.8, "the same link twice": 1.2,
    "ring: loop": 3.2, "ring: mutual": 1.8, "ring: cycle": 1.2, "a hierarchy": 0.6,
    "reads both ways": 3.0, "the shape of a mutual relation": -2.0,
    "a pair in both": 1.0, "exclusion: a start and an end": 2.0, "exclusion: in a ring": 0.3,
    "exclusion: two single values": 0.5, "exclusion: of unequal widths": -1.0,
    "a pair in one only": 0.7, "subset: from a wider fact type": 1.0,
    "subset: into a wider fact type": -1.0, "subset: one among many": 1.0,
    "subset: from a subtype": 1.0, "subset: into a single value": -1.0,
    "routes disagree": 0.8, "routes to one owner": 1.0, "routes from a link": 0.7,
    "all together": 0.3, "no optional fact": 0.8, "two alike": 0.3, "one fact alone": -0.7,
    "a second group of facts": -0.7, "a second group of shared values": -0.7,
}  # fmt: skip


class Sample(NamedTuple):
    """A question on a draft."""

    features: frozenset[str]
    reveals: frozenset[str]  # the constraints that its example breaks
    hit: bool


class Draft(NamedTuple):
    fact_types: int
    removed: int
    samples: list[Sample]


def draft_of(original: Schema) -> Draft:
    from support.expert import first_draft
    from support.judge import Judge

    schema, removed = first_draft(original)
    review, judge = Review(Document(schema)), Judge(original, removed)
    judges = {rule.id: Judge(original, [rule]) for rule in removed}
    listed = {q.situation: q for t in review.types for q in review.questions(t) if q.likely}
    broken: list[tuple[Question, list[Constraint]]] = []
    for question in (q for q in listed.values() if not q.rule):
        if (shown := review.example_for(question)) and shown.allowed and shown.example:
            suspects = [] if judge.can_happen(shown) else removed
            broken.append((question, [r for r in suspects if not judges[r.id].can_happen(shown)]))
    hits = {_smallest(rule, [q for q, rules in broken if rule in rules]) for rule in removed}
    samples = [Sample(q.features, frozenset(r.id for r in rs), q in hits) for q, rs in broken]
    fact_types = sum(not is_reference_fact(schema, fact) for fact in schema.facts)
    return Draft(fact_types, len(removed), samples)


def _smallest(rule: Constraint, revealing: list[Question]) -> Question | None:
    """The question that comes nearest to asking about just this rule."""
    own = set(subjects_of(rule))
    return min(revealing, key=lambda q: len(own ^ set(q.situation.subjects)), default=None)


def fit(drafts: list[Draft], starts: Mapping[str, float] = STARTS) -> dict[str, float]:
    """The weights of a logistic regression that is penalised for leaving its start."""
    rows: Counter[tuple[frozenset[str], bool]] = Counter()
    models: Counter[str] = Counter()
    for draft in drafts:
        labelled = [s for s in draft.samples if s.features.isdisjoint(STATED)]
        models.update({feature for sample in labelled for feature in sample.features})
        rows.update(_shares(labelled))
    weights = defaultdict(float, {**starts, **STATED, **EFFORT})
    moving = sorted(feature for feature, count in models.items() if count >= FEWEST_MODELS)
    moving = [feature for feature in moving if feature not in EFFORT]
    for feature in moving * ROUNDS:  # Newton's method, on one weight at a time
        slope, curve = PENALTY * (weights[feature] - starts.get(feature, 0)), PENALTY
        for (features, hit), share in rows.items():
            if feature in features:
                chance = 1 / (1 + math.exp(-_score(weights, features)))
                slope += share * (chance - hit)
                curve += share * chance * (1 - chance)
        weights[feature] -= max(-1.0, min(1.0, slope / curve))
    return {name: round(weight, 1) for name, weight in weights.items() if round(weight, 1)}


def _shares(samples: list[Sample]) -> dict[tuple[frozenset[str], bool], float]:
    """A large model is one modeller's habits, so its questions count for less."""
    share = min(1.0, (100 / max(len(samples), 1)) ** 0.5)
    return {row: n * share for row, n in Counter((s.features, s.hit) for s in samples).items()}


def _score(weights: Mapping[str, float], features: frozenset[str]) -> float:
    return math.fsum(weights.get(feature, 0) for feature in (BASE, *features))


def revealed_early(draft: Draft, weights: Mapping[str, float]) -> int:
    """How many constraints the likeliest questions reveal, at one question a fact type."""
    first = sorted(draft.samples, key=lambda s: -_score(weights, s.features))[: draft.fact_types]
    return len({rule for sample in first for rule in sample.reveals})


def figures(drafts: list[Draft]) -> Iterator[str]:
    removed = sum(draft.removed for draft in drafts)
    found = sum(len({rule for s in draft.samples for rule in s.reveals}) for draft in drafts)
    yield f"{found} of {removed} constraints are revealed. Early, with weights that are"
    fitted = fit(drafts)
    yield f"  fitted to all models: {sum(revealed_early(draft, fitted) for draft in drafts)}"
    for label, starts in (("from the stated start", STARTS), ("from 0", {})):
        others = ([d for d in drafts if d is not draft] for draft in drafts)
        early = map(revealed_early, drafts, (fit(rest, starts) for rest in others))
        yield f"  fitted to the other models, {label}: {sum(early)}"


def write(weights: Mapping[str, float], path: Path) -> None:
    names = sorted(weights, key=lambda name: (name != BASE, -weights[name], name))
    table = "[question]\n" + "".join(f'"{name}" = {weights[name]}\n' for name in names)
    text = re.sub(r"\[question\]\n(.+\n)*", table, path.read_text(encoding="utf-8"), count=1)
    path.write_text(text, encoding="utf-8")


def main(folder: Path) -> None:
    drafts = [draft_of(load(path).schema) for path in sorted(folder.glob("*.orm"))]
    if not drafts:
        sys.exit(f"{folder} holds no .orm file.")
    write(fit(drafts), resource_path("review", "weights.toml"))
    print("\n".join(figures(drafts)))


if __name__ == "__main__":
    main(Path(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)
