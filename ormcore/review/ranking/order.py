"""The order of a review's questions: a varied opening, then whatever should find most."""

import math
from collections import Counter, defaultdict, deque
from collections.abc import Hashable, Iterable, Sequence
from typing import Protocol, TypeVar

from ormcore.review.ranking.scoring import BASE, weights

OPENING = 20  # questions
_REPETITION = 0.5  # how much more it takes to enter the opening, after each one of the same kind
_BREADTH = 0.3  # the power of the number of tables by which a question of the opening gains
_SWAY = 1.5  # the most that answers add to, or take from, the logarithm of a question's worth


class Scored(Protocol):
    """What can be put in order."""

    @property
    def kind(self) -> str: ...

    @property
    def features(self) -> frozenset[str]: ...

    @property
    def likelihoods(self) -> tuple[float, ...]:
        """For each rule that it asks about, the probability that it is missing."""

    @property
    def subject(self) -> Hashable:
        """What it is about. The opening asks about each subject once."""


T = TypeVar("T", bound=Scored)


def ranked(items: Sequence[T], answers: Iterable[tuple[Scored, bool]] = ()) -> list[T]:
    """The open questions in the order to ask them.

    An answer is a question with whether its rule was missing. It moves the questions of its kind up
    or down, and most of all those that share its evidence. It also takes a place in the opening.
    """
    answers = list(answers)
    leanings, stakes = _leanings(answers), weights()["stakes"]

    def worth(item: T) -> float:
        features = {BASE, *item.features} if leanings else {BASE}
        lean = math.fsum(leanings.get((item.kind, name), 0) for name in features) / len(features)
        return sum(item.likelihoods) * stakes.get(item.kind, 1) * math.exp(_SWAY * lean)

    worths = [worth(item) for item in items]
    opening = _opening(items, worths, [item for item, _ in answers])
    rest = sorted(set(range(len(items))).difference(opening), key=lambda n: (-worths[n], n))
    return [items[n] for n in (*opening, *rest)]


def _leanings(answers: list[tuple[Scored, bool]]) -> dict[tuple[str, str], float]:
    """How the answers on each kind and feature went, between -1 and 1."""
    votes: dict[tuple[str, str], list[int]] = defaultdict(list)
    for item, was_missing in answers:
        for feature in {BASE, *item.features}:
            votes[item.kind, feature].append(1 if was_missing else -1)
    return {key: sum(cast) / (len(cast) + 1) for key, cast in votes.items()}


def _opening(items: Sequence[Scored], worths: list[float], asked: list[Scored]) -> list[int]:
    """The places of the first questions. Many weak suspicions do not add up to one of these."""
    breadths = (sum(item.likelihoods) / max(item.likelihoods) for item in items)
    merits = [worth * n ** (_BREADTH - 1) for worth, n in zip(worths, breadths, strict=True)]
    queues: dict[str, deque[int]] = defaultdict(deque)
    for n in sorted(range(len(items)), key=lambda n: -merits[n]):
        queues[items[n].kind].append(n)
    counts, subjects = Counter(item.kind for item in asked), {item.subject for item in asked}
    chosen: list[int] = []
    while len(chosen) + len(asked) < OPENING and (heads := [q[0] for q in queues.values() if q]):
        best = max(heads, key=lambda n: merits[n] / (1 + _REPETITION * counts[items[n].kind]))
        item = items[queues[items[best].kind].popleft()]
        if item.subject not in subjects:
            chosen.append(best)
            subjects.add(item.subject)
            counts[item.kind] += 1
    return chosen
