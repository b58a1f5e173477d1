"""Structure and constraints as first-order axioms, with the meaning that the checker gives them."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import assert_never

from ormcore.prover.smt.script import all_of, any_of, implies, negated, same
from ormcore.prover.smt.vocabulary import Match, Vocabulary, all_different
from ormcore.schema.constraints import (
    Cardinality,
    Constraint,
    JoinPath,
    Ring,
    RingKind,
    SetComparison,
)
from ormcore.schema.elements import FactType
from ormcore.schema.joins import counted_join, join_of
from ormcore.sizing.inequalities import inclusions

SPELT_OUT_UP_TO = 4  # a larger count is left to the linear constraints


def fact_axioms(vocabulary: Vocabulary, fact: FactType, objectified: bool) -> Iterator[str]:
    """The axioms that type the rows of a fact type, and pair them with their objects."""
    row = vocabulary.variables(len(fact.roles))
    stated = Match(row, (vocabulary.holds(fact.id, *row),))
    typed = (
        vocabulary.holds(role.player, variable)
        for role, variable in zip(fact.roles, row, strict=True)
    )
    yield stated.always(all_of(typed))
    if objectified:
        thing, instance = vocabulary.member(vocabulary.schema.objectifier[fact.id].id)
        other, other_row = vocabulary.variables(1), vocabulary.variables(len(row))
        link = (vocabulary.objectifies(fact.id, thing, row),)
        linked = Match((thing, *row), link)
        yield linked.always(all_of(stated.atoms + instance.atoms))
        yield stated.calls_for(Match((thing,), link).somewhere())
        yield instance.calls_for(Match(row, link).somewhere())
        second = Match(other, (vocabulary.objectifies(fact.id, other[0], row),))
        yield (linked + second).always(same([thing], other))
        second = Match(other_row, (vocabulary.objectifies(fact.id, thing, other_row),))
        yield (linked + second).always(same(row, other_row))


def constraint_axioms(vocabulary: Vocabulary, constraint: Constraint) -> Iterator[str]:
    """The axioms of a constraint. Those about values come from `ValueAxioms`."""
    schema = vocabulary.schema
    match constraint.kind:
        case "mandatory":
            if player := schema.mandatory_player(constraint):
                thing, instance = vocabulary.member(player)
                plays = (vocabulary.being(role, thing).somewhere() for role in constraint.roles)
                yield instance.calls_for(any_of(plays))
        case "uniqueness":
            yield from _occurring(vocabulary, counted_join(schema, constraint), 1, 1)
        case "frequency":
            join = counted_join(schema, constraint)
            yield from _occurring(vocabulary, join, constraint.low, constraint.high)
        case "subset" | "equality" | "exclusion":
            yield from _compared(vocabulary, constraint)
        case "ring":
            for kind in constraint.properties:
                yield from _ring(vocabulary, constraint, kind)
        case "cardinality":
            yield _enough(vocabulary, constraint)
        case "value" | "value_comparison" | "conditional" | "opaque":
            pass
        case _:
            assert_never(constraint)


def _occurring(vocabulary: Vocabulary, join: JoinPath, low: int, high: int | None) -> Iterator[str]:
    first, one = vocabulary.bind(join)
    if (
        high is not None
        and high <= SPELT_OUT_UP_TO
        and not (high and set(first) == set(join.outputs))
    ):
        more, different = vocabulary.more_like(join, first, high)
        yield (one + more).always(negated(different))
    if low > 1 and join.outputs:
        row, occurs = _rows(vocabulary, join)
        yield one.always(occurs([first[output] for output in join.outputs]))
        again, there = vocabulary.bind(join, dict(zip(join.outputs, row, strict=True)))
        more, different = vocabulary.more_like(join, again, min(low, SPELT_OUT_UP_TO + 1) - 1)
        yield Match(row, (occurs(row),)).calls_for((there + more).somewhere(different))


def _rows(
    vocabulary: Vocabulary, join: JoinPath
) -> tuple[tuple[str, ...], Callable[[Sequence[str]], str]]:
    """Variables for the outputs of a join, and a new relation of that width.

    A rule that goes through it calls for new things once per row, not once per way of reaching it.
    """
    row = vocabulary.variables(len(join.outputs))
    return row, lambda things: vocabulary.apply(("rows", row), "Bool", *things)


def _enough(vocabulary: Vocabulary, constraint: Cardinality) -> str:
    least = constraint.least_if_any
    members = [
        vocabulary.member(constraint.subject) for _ in range(min(least, SPELT_OUT_UP_TO + 1))
    ]
    together = sum((match for _, match in members), Match())
    enough = together.somewhere(all_different([[thing] for thing, _ in members]))
    may_be_empty = constraint.least == 0
    return implies([vocabulary.member(constraint.subject)[1].somewhere()] * may_be_empty, enough)


def _compared(vocabulary: Vocabulary, constraint: SetComparison) -> Iterator[str]:
    excluding = constraint.kind == "exclusion"
    for pair in combinations(constraint.sequences, 2) if excluding else inclusions(constraint):
        first, second = (join_of(vocabulary.schema, sequence) for sequence in pair)
        binding, here = vocabulary.bind(first)
        outputs = [binding[output] for output in first.outputs]
        other, there = vocabulary.bind(second, dict(zip(second.outputs, outputs, strict=True)))
        agreed = same([other[output] for output in second.outputs], outputs)
        if excluding:
            yield (here + there).always(negated(agreed))
        elif not there.variables:
            yield here.always(there.somewhere(agreed))
        else:
            row, occurs = _rows(vocabulary, first)
            yield here.always(occurs(outputs))
            yield Match(row, (occurs(row),)).calls_for(vocabulary.has_row(second, row))


def _ring(vocabulary: Vocabulary, constraint: Ring, kind: RingKind) -> Iterator[str]:
    join = join_of(vocabulary.schema, constraint.sequences[0])
    if len(set(join.outputs)) < 2:
        return
    a, b, c = vocabulary.variables(3)

    def step(start: str, end: str) -> Match:
        return vocabulary.bind(join, dict(zip(join.outputs, (start, end), strict=True)))[1]

    def path(start: str, end: str) -> Match:
        """Any transitive relation that holds the steps. The true paths are one such."""
        return Match((), (vocabulary.apply(("path", constraint.id), "Bool", start, end),))

    one, two = Match((a, b)) + step(a, b), Match((a, b, c)) + step(a, b) + step(b, c)
    if kind in ("acyclic", "strongly_intransitive"):
        onward = Match((a, b, c)) + step(a, b) + path(b, c)
        yield one.always(path(a, b).somewhere())
        yield onward.always(path(a, c).somewhere())
        yield (Match((a, b)) + path(a, b)).always(negated(same([a], [b])))
        yield from [] if kind == "acyclic" else [(onward + step(a, c)).always("false")]
        return
    given, then = {
        "irreflexive": (one, negated(same([a], [b]))),
        "purely_reflexive": (one, same([a], [b])),
        "reflexive": (one, step(a, a).somewhere()),
        "symmetric": (one, step(b, a).somewhere()),
        "asymmetric": (one + step(b, a), "false"),
        "antisymmetric": (one + step(b, a), same([a], [b])),
        "transitive": (two, step(a, c).somewhere()),
        "intransitive": (two + step(a, c), "false"),
    }[kind]
    yield given.always(then)
