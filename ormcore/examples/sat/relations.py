"""Relations whose rows are unknown: projecting, joining and counting them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from math import prod

from ormcore.examples.sat.formula import FALSE, TRUE, Formula, Term, TooHard
from ormcore.schema.population import Row

MOST_PAIRS = 1_000_000  # of slots in one join, which take about two seconds to compare

Cell = dict[str, Term]
"""For each instance, the term that says that it stands here."""


@dataclass(frozen=True, slots=True)
class Slot:
    """Room for one row. Where it is used, each cell holds exactly one instance."""

    used: Term
    cells: tuple[Cell, ...]


def project(slots: Sequence[Slot], places: Sequence[int]) -> list[Slot]:
    """The slots with only the cells at some places."""
    return [Slot(slot.used, tuple(slot.cells[at] for at in places)) for slot in slots]


def occurrences(formula: Formula, slots: Sequence[Slot]) -> dict[Row, list[Term]]:
    """For each possible row, a term per slot that could hold it."""
    found: dict[Row, list[Term]] = {}
    for slot in slots:
        partial: list[tuple[Row, Term]] = [((), slot.used)]
        for cell in slot.cells:
            partial = [
                ((*row, key), formula.both(so_far, term))
                for row, so_far in partial
                for key, term in cell.items()
            ]
        for row, term in partial:
            found.setdefault(row, []).append(term)
    return found


def table(formula: Formula, slots: Sequence[Slot]) -> dict[Row, Term]:
    """For each possible row, the term that says that the relation has it."""
    return {row: formula.any(terms) for row, terms in occurrences(formula, slots).items()}


def distinct(formula: Formula, slots: Sequence[Slot]) -> list[Slot]:
    """The same set of rows in one slot for each possible row, if that takes fewer slots."""
    if _spelled_out(slots) > 8 * len(slots) or len(slots) < 30:
        return list(slots)
    rows = table(formula, slots).items()
    return [Slot(term, tuple({key: TRUE} for key in row)) for row, term in rows]


def tallies(formula: Formula, slots: Sequence[Slot]) -> list[list[Term]]:
    """Lists of terms. Each counts a group of equal rows or nothing, and no group is missed."""
    pairwise = len(slots) * sum(len(cell) for slot in slots for cell in slot.cells) // 2
    if _spelled_out(slots) <= pairwise:
        return list(occurrences(formula, slots).values())
    terms = [[slot.used] * len(slots) for slot in slots]
    for at, one in enumerate(slots):
        for other_at, other in enumerate(slots[:at]):
            terms[at][other_at] = terms[other_at][at] = _equal_rows(formula, one, other)
    return terms


def contains(
    formula: Formula, outer: Sequence[Slot], inner: Sequence[Slot]
) -> list[tuple[Term, Term]]:
    """Pairs of terms that cover `inner`: it has some row, and `outer` has that row too."""
    cells = sum(len(cell) for slot in inner for cell in slot.cells)
    if _spelled_out(inner) + _spelled_out(outer) <= cells * len(outer):
        rows = table(formula, outer)
        return [(term, rows.get(row, FALSE)) for row, term in table(formula, inner).items()]
    return [(s.used, formula.any([_equal_rows(formula, s, o) for o in outer])) for s in inner]


def join(
    formula: Formula, left: Sequence[Slot], right: Sequence[Slot], on: Sequence[tuple[int, int]]
) -> list[Slot]:
    """The pairs of slots that agree at these pairs of places, with the cells of both."""
    if len(left) * len(right) > MOST_PAIRS:
        raise TooHard
    joined: list[Slot] = []
    for one, other in product(left, right):
        agreement = [same(formula, one.cells[a], other.cells[b]) for a, b in on]
        if FALSE not in agreement:
            cells = list(one.cells)
            for a, b in on:
                cells[a] = min(cells[a], other.cells[b], key=len)
            used = formula.all([one.used, other.used, *agreement])
            joined.append(Slot(used, (*cells, *other.cells)))
    return joined


def same(formula: Formula, one: Cell, other: Cell) -> Term:
    """The term that says that two cells hold the same instance."""
    small, large = sorted((one, other), key=len)
    return formula.any([formula.both(term, large[k]) for k, term in small.items() if k in large])


def _equal_rows(formula: Formula, one: Slot, other: Slot) -> Term:
    cells = zip(one.cells, other.cells, strict=True)
    return formula.all([one.used, other.used, *(same(formula, a, b) for a, b in cells)])


def _spelled_out(slots: Sequence[Slot]) -> int:
    return sum(prod(len(cell) for cell in slot.cells) for slot in slots)
