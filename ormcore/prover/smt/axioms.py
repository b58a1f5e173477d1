"""Structure and constraints as first-order axioms, with the meaning that the checker gives them."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

from ormcore.prover.smt.script import all_of, any_of, implies, negated, same
from ormcore.prover.smt.vocabulary import Match, Vocabulary, all_different
from ormcore.schema.constraints import (
    Cardinality,
    Constraint,
    Frequency,
    JoinPath,
    Mandatory,
    Ring,
    RingKind,
    SetComparison,
    Uniqueness,
)
from ormcore.schema.elements import FactType
from ormcore.schema.joins import counted_join, join_of
from ormcore.sizing.inequalities import inclusions

SPELT_OUT_UP_TO = 4  # a larger count is left to the linear constraints


def fact_axioms(words: Vocabulary, fact: FactType, objectified: bool) -> Iterator[str]:
    """The axioms that type the rows of a fact type, and pair them with their objects."""
    row = words.variables(len(fact.roles))
    stated = Match(row, (words.holds(fact.id, *row),))
    typed = (
        words.holds(role.player, variable) for role, variable in zip(fact.roles, row, strict=True)
    )
    yield stated.always(all_of(typed))
    if objectified:
        thing, instance = words.member(words.schema.objectifier[fact.id].id)
        other, other_row = words.variables(1), words.variables(len(row))
        link = (words.objectifies(fact.id, thing, row),)
        linked = Match((thing, *row), link)
        yield linked.always(all_of(stated.atoms + instance.atoms))
        yield stated.calls_for(Match((thing,), link).somewhere())
        yield instance.calls_for(Match(row, link).somewhere())
        twin = Match(other, (words.objectifies(fact.id, other[0], row),))
        yield (linked + twin).always(same([thing], other))
        second = Match(other_row, (words.objectifies(fact.id, thing, other_row),))
        yield (linked + second).always(same(row, other_row))


def constraint_axioms(words: Vocabulary, constraint: Constraint) -> Iterator[str]:
    """The axioms of a constraint. Those about values come from `ValueAxioms`."""
    schema = words.schema
    match constraint:
        case Mandatory() if player := schema.mandatory_player(constraint):
            thing, instance = words.member(player)
            plays = (words.being(role, thing).somewhere() for role in constraint.roles)
            yield instance.calls_for(any_of(plays))
        case Uniqueness():
            yield from _occurring(words, counted_join(schema, constraint), 1, 1)
        case Frequency(low=low, high=high):
            yield from _occurring(words, counted_join(schema, constraint), low, high)
        case SetComparison():
            yield from _compared(words, constraint)
        case Ring():
            for kind in constraint.properties:
                yield from _ring(words, constraint, kind)
        case Cardinality():
            yield _enough(words, constraint)


def _occurring(words: Vocabulary, join: JoinPath, low: int, high: int | None) -> Iterator[str]:
    first, one = words.bind(join)
    if (
        high is not None
        and high <= SPELT_OUT_UP_TO
        and not (high and set(first) == set(join.outputs))
    ):
        more, different = words.more_like(join, first, high)
        yield (one + more).always(negated(different))
    if low > 1 and join.outputs:
        row, occurs = _rows(words, join)
        yield one.always(occurs([first[output] for output in join.outputs]))
        again, there = words.bind(join, dict(zip(join.outputs, row, strict=True)))
        more, different = words.more_like(join, again, min(low, SPELT_OUT_UP_TO + 1) - 1)
        yield Match(row, (occurs(row),)).calls_for((there + more).somewhere(different))


def _rows(
    words: Vocabulary, join: JoinPath
) -> tuple[tuple[str, ...], Callable[[Sequence[str]], str]]:
    """Variables for the outputs of a join, and a new relation of that width.

    A rule that goes through it calls for new things once per row, not once per way of reaching it.
    """
    row = words.variables(len(join.outputs))
    return row, lambda things: words.apply(("rows", row), "Bool", *things)


def _enough(words: Vocabulary, constraint: Cardinality) -> str:
    least = constraint.least_if_any
    members = [words.member(constraint.subject) for _ in range(min(least, SPELT_OUT_UP_TO + 1))]
    together = sum((match for _, match in members), Match())
    enough = together.somewhere(all_different([[thing] for thing, _ in members]))
    may_be_empty = constraint.least == 0
    return implies([words.member(constraint.subject)[1].somewhere()] * may_be_empty, enough)


def _compared(words: Vocabulary, constraint: SetComparison) -> Iterator[str]:
    excluding = constraint.kind == "exclusion"
    for pair in combinations(constraint.sequences, 2) if excluding else inclusions(constraint):
        first, second = (join_of(words.schema, sequence) for sequence in pair)
        binding, here = words.bind(first)
        outputs = [binding[output] for output in first.outputs]
        other, there = words.bind(second, dict(zip(second.outputs, outputs, strict=True)))
        agreed = same([other[output] for output in second.outputs], outputs)
        if excluding:
            yield (here + there).always(negated(agreed))
        elif not there.variables:
            yield here.always(there.somewhere(agreed))
        else:
            row, occurs = _rows(words, first)
            yield here.always(occurs(outputs))
            yield Match(row, (occurs(row),)).calls_for(words.has_row(second, row))


def _ring(words: Vocabulary, constraint: Ring, kind: RingKind) -> Iterator[str]:
    join = join_of(words.schema, constraint.sequences[0])
    if len(set(join.outputs)) < 2:
        return
    a, b, c = words.variables(3)

    def step(start: str, end: str) -> Match:
        return words.bind(join, dict(zip(join.outputs, (start, end), strict=True)))[1]

    def path(start: str, end: str) -> Match:
        """Any transitive relation that holds the steps. The true paths are one such."""
        return Match((), (words.apply(("path", constraint.id), "Bool", start, end),))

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
