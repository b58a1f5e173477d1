"""A pattern is some facts with variables for instances. This finds one, or puts one in."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from ormcore.examples.genpop.builder import Binding, PopulationBuilder, bind, variables_of
from ormcore.examples.repair.builder import ExampleBuilder
from ormcore.schema.constraints import JoinPath, PathStep

_FIRST_HIDDEN = 1000  # the variables below are the caller's


class Absence(NamedTuple):
    """That a join has no row with the instances of these variables."""

    join: JoinPath
    variables: tuple[int, ...]


class FixedValue(NamedTuple):
    """That a variable stands for the instance of a type that has this value."""

    variable: int
    type: str
    value: str


@dataclass(frozen=True)
class Pattern:
    """Steps that hold together, and rows that are not there."""

    steps: tuple[PathStep, ...]
    absences: tuple[Absence, ...] = ()
    values: tuple[FixedValue, ...] = ()
    distinct: tuple[int, ...] = ()  # the others differ too, as far as their domains allow


class PickOrder(NamedTuple):
    """One way to choose among the instances that could fill a pattern."""

    reused: int = 0  # how many of the first steps may be rows that are there already
    offset: int = 0  # which of the candidates is taken
    fresh: bool = False  # whether new instances are preferred


def steps_of(wanted: Iterable[tuple[JoinPath, Sequence[int]]]) -> tuple[PathStep, ...]:
    """The steps by which each join has a row with the given variables as its outputs."""
    hidden = count(_FIRST_HIDDEN)
    steps: list[PathStep] = []
    for join, outputs in wanted:
        names = dict(zip(join.outputs, outputs, strict=True))
        for step in join.steps:
            for variable in (*step.variables, step.object):
                if variable is not None and variable not in names:
                    names[variable] = next(hidden)
            variables = tuple(names[variable] for variable in step.variables)
            nesting = None if step.object is None else names[step.object]
            steps.append(PathStep(predicate=step.predicate, variables=variables, object=nesting))
    return tuple(dict.fromkeys(steps))


def holds(builder: PopulationBuilder, pattern: Pattern, binding: Binding) -> bool:
    """Whether a binding of a pattern's steps also meets the rest of the pattern."""
    return (
        len({binding[variable] for variable in pattern.distinct}) == len(pattern.distinct)
        and all(builder.value_of(binding[v], t) == value for v, t, value in pattern.values)
        and not any(_is_present(builder, absence, binding) for absence in pattern.absences)
    )


def _is_present(builder: PopulationBuilder, absence: Absence, binding: Binding) -> bool:
    keys = (binding[variable] for variable in absence.variables)
    known = dict(zip(absence.join.outputs, keys, strict=True))
    return next(builder.bindings(absence.join.steps, known), None) is not None


def insert_pattern(
    builder: ExampleBuilder, steps: Sequence[PathStep], known: Binding, choice: PickOrder
) -> Binding | None:
    """Makes the steps hold, with distinct instances as far as the domains allow."""
    known = dict(known)
    # An object comes into being with its fact, so that fact goes first.
    ordered = sorted(steps, key=lambda step: step.object is None)
    for number, step in enumerate(ordered):
        usable = number < choice.reused or _is_determined(builder, step, known)
        found = list(_matches(builder, step, known)) if usable else []
        if found and step not in ordered[:number]:
            known = found[choice.offset % len(found)]
        elif not _add(builder, step, known, choice):
            return None
    return known


def _is_determined(builder: ExampleBuilder, step: PathStep, known: Binding) -> bool:
    """Whether what is known picks out one row, so that a second would break a key."""
    given = {column for column, v in variables_of(builder.view, step).items() if v in known}
    keys = builder.view.keys(step.predicate) if step.predicate in builder.view.facts else []
    return step.predicate in given or any(key <= given for key in keys)


def _matches(builder: ExampleBuilder, step: PathStep, known: Binding) -> Iterator[Binding]:
    """The rows that bind a step without giving two variables one instance."""
    variables, shared = variables_of(builder.view, step), len(known) - len(set(known.values()))
    if step.predicate in builder.view.types:
        rows = [{step.predicate: key} for key in builder.instances[step.predicate]]
    else:
        rows = builder.rows[step.predicate]
    for row in rows:
        bound = bind(variables, row, known)
        if bound is not None and len(bound) - len(set(bound.values())) == shared:
            yield bound


def _add(builder: ExampleBuilder, step: PathStep, known: Binding, choice: PickOrder) -> bool:
    fact = builder.view.facts.get(step.predicate)
    places = fact.role_ids if fact else (step.predicate,)
    for variable, place in zip(step.variables, places, strict=True):
        if variable not in known:
            if (key := partner(builder, place, set(known.values()), choice)) is None:
                return False
            known[variable] = key
    row = tuple(known[variable] for variable in step.variables)
    if fact is None:
        builder.add_member(step.predicate, row[0])
    elif step.object is None:
        builder.add_fact(fact.id, row)
    else:
        known[step.object] = builder.add_fact(fact.id, row, known.get(step.object)) or ""
    return True


def partner(builder: ExampleBuilder, place: str, used: set[str], choice: PickOrder) -> str | None:
    """An instance for a role or of a type. A role that is a key needs one that is not in it yet."""
    view = builder.view
    present = list(builder.instances[view.player.get(place, place)])
    free = unused = [key for key in present if key not in used]
    if (fact := view.fact_of.get(place)) and frozenset([place]) in view.keys(fact.id):
        free = [key for key in unused if key not in builder.uses[place]]
    if free and not choice.fresh:
        return free[choice.offset % len(free)]
    others = free or unused or present
    return builder.create(place) or (others[choice.offset % len(others)] if others else None)
