"""Facts with variables in them, and how they are made true in a draft."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from ormcore.review.search.draft import Draft
from ormcore.schema.constraints import JoinPath

_FIRST_HIDDEN = 100  # the variables below are the caller's


class Atom(NamedTuple):
    predicate: str  # a fact type, or an object type
    variables: tuple[int, ...]
    object: int | None = None


@dataclass(frozen=True, slots=True)
class Style:
    """One way to choose among the instances that could fill a pattern."""

    reused: int = 0  # how many of the first atoms may be rows that are there already
    turn: int = 0  # which of the candidates is taken
    fresh: bool = False  # whether new instances are preferred


def atoms_of(wanted: Iterable[tuple[JoinPath, Sequence[int]]]) -> list[Atom]:
    """The atoms by which each join has a row with the given variables as its outputs."""
    hidden = count(_FIRST_HIDDEN)
    atoms: list[Atom] = []
    for join, outputs in wanted:
        names = dict(zip(join.outputs, outputs, strict=True))
        # An object comes into being with its fact, so that fact goes first.
        for step in sorted(join.steps, key=lambda each: each.object is None):
            for variable in (*step.variables, step.object):
                if variable is not None and variable not in names:
                    names[variable] = next(hidden)
            as_object = None if step.object is None else names[step.object]
            atoms.append(Atom(step.predicate, tuple(names[v] for v in step.variables), as_object))
    return list(dict.fromkeys(atoms))


def realise(draft: Draft, atoms: Sequence[Atom], known: dict[int, str], style: Style) -> bool:
    """Makes the atoms true, with distinct instances as far as the domains allow."""
    known = dict(known)
    for number, atom in enumerate(atoms):
        twice = atom in atoms[:number]
        matches = [] if twice else _matches(draft, atom, known)
        if matches and (number < style.reused or _is_determined(draft, atom, known)):
            known = matches[style.turn % len(matches)]
        elif not _add(draft, atom, known, style):
            return False
    return True


def _is_determined(draft: Draft, atom: Atom, known: dict[int, str]) -> bool:
    """Whether what is known picks out one row, so that a second would break a key."""
    fact = draft.view.facts.get(atom.predicate)
    if fact is None:
        return atom.variables[0] in known
    given = {role for role, v in zip(fact.role_ids, atom.variables, strict=True) if v in known}
    return atom.object in known or any(key <= given for key in draft.view.keys(fact.id))


def _matches(draft: Draft, atom: Atom, known: dict[int, str]) -> list[dict[int, str]]:
    variables = atom.variables
    rows = draft.facts.get(atom.predicate)
    if rows is None:
        rows = tuple((key,) for key in draft.instances[atom.predicate])
    elif atom.object is not None:
        variables += (atom.object,)
        objects = draft.objects[atom.predicate]
        rows = tuple((*row, key) for row, key in zip(rows, objects, strict=True))
    spare = len(known) - len(set(known.values()))
    found = []
    for row in rows:
        keys = dict(zip(variables, row, strict=True)) | known
        if tuple(keys[v] for v in variables) == row and len(keys) - len({*keys.values()}) == spare:
            found.append(keys)
    return found


def _add(draft: Draft, atom: Atom, known: dict[int, str], style: Style) -> bool:
    fact = draft.view.facts.get(atom.predicate)
    places = fact.role_ids if fact else (atom.predicate,)
    for variable, place in zip(atom.variables, places, strict=True):
        if variable not in known:
            if (key := _partner(draft, place, set(known.values()), style)) is None:
                return False
            known[variable] = key
    row = tuple(known[variable] for variable in atom.variables)
    if fact is None:
        draft.enrol(atom.predicate, row[0])
    elif atom.object is None:
        draft.add_row(fact.id, row)
    else:
        draft.add_row(fact.id, row, known.get(atom.object))
        known[atom.object] = draft.objects[fact.id][-1]
    return True


def _partner(draft: Draft, place: str, used: set[str], style: Style) -> str | None:
    """An instance for a role or of a type. A role that is a key needs one that is not in it yet."""
    view = draft.view
    present = draft.instances[view.player.get(place, place)]
    unused = [key for key in present if key not in used]
    free = unused
    if (fact := view.fact_of.get(place)) and frozenset([place]) in view.keys(fact.id):
        busy = {row[view.position[place]] for row in draft.facts[fact.id]}
        free = [key for key in unused if key not in busy]
    if free and not style.fresh:
        return free[style.turn % len(free)]
    others = free or unused or present
    return draft.create(place) or (others[style.turn % len(others)] if others else None)
