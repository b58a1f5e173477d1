"""Proposes the constraints that the clauses of a sentence could be part of.

Nothing here knows how a constraint is worded: `rules.py` keeps those that read as the sentence.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, islice, permutations, product
from typing import Literal, get_args

from ormcore.caching import cached_property
from ormcore.language.entry.quantifiers import quantifier_at
from ormcore.language.entry.vocabulary import Clause, Parse, Thing
from ormcore.schema.constraints import (
    Cardinality,
    Constraint,
    CountRange,
    Frequency,
    JoinPath,
    Mandatory,
    Operator,
    Ring,
    RingKind,
    RoleSequence,
    SetComparison,
    Uniqueness,
    ValueComparison,
)
from ormcore.schema.join_builder import JoinBuilder, Node, Visit, canonical_join, simplified
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema

_COMPARISONS: tuple[Literal["subset", "equality", "exclusion"], ...] = (
    "subset", "equality", "exclusion",
)  # fmt: skip
_MOST_CHOICES = 16


def things_in(clauses: Sequence[Clause]) -> list[Thing]:
    """The things that some clauses speak of, in the order of their first mention."""
    found = {t for clause in clauses for t in (*clause.things.values(), clause.object) if t}
    return sorted(found, key=lambda thing: thing.place)


def without_obvious_path(schema: Schema, sequence: RoleSequence) -> RoleSequence:
    """A sequence without its path, if its roles alone give that join."""
    plain = RoleSequence(roles=sequence.roles)
    joins = (canonical_join(simplified(schema, join_of(schema, s))) for s in (plain, sequence))
    return plain if sequence.path is None or len(set(joins)) == 1 else sequence


def is_connected(join: JoinPath) -> bool:
    """Whether the steps of a join all hang together by shared variables."""
    groups: list[set[int]] = []
    for step in join.steps:
        own = {v for v in (*step.variables, step.object) if v is not None}
        touching = [group for group in groups if group & own]
        groups = [group for group in groups if not group & own] + [own.union(*touching)]
    return len(groups) < 2


class Proposals:
    """The constraints of each kind that one parse of a sentence suggests."""

    def __init__(self, schema: Schema, text: str, parse: Parse) -> None:
        self._schema, self._text = schema, text
        self._clauses, self._mentions = parse

    def mandatories(self) -> Iterator[Constraint]:
        if not self._clauses:
            return
        choices = [self._roles_of(self._mentions[0], [clause]) for clause in self._clauses]
        for roles in islice(product(*choices), _MOST_CHOICES):
            if all(len(set(c.things.values())) == len(c.things) for c in self._clauses):
                yield from (Mandatory(id="", roles=roles, implied=on) for on in (False, True))

    def keys(self) -> Iterator[Constraint]:
        for each in self._counted(self._clauses, with_unaries=True):
            # With its roles in one fact type, it would pass for a key of that fact type.
            misleads = each.path and self._schema.is_internal(each.roles)
            if not misleads and len(set(each.roles)) == len(each.roles):
                yield Uniqueness(id="", roles=each.roles, path=each.path)

    def frequencies(self) -> Iterator[Constraint]:
        for counts, clauses in product(self._counts[-1:], (self._clauses, self._clauses[:1])):
            for each in self._counted(clauses, with_unaries=False):
                low = max(counts.low, 1)
                yield Frequency(id="", roles=each.roles, path=each.path, low=low, high=counts.high)

    def rings(self) -> Iterator[Constraint]:
        count, family = len(self._clauses), self._schema.family
        for size in sorted({count // times for times in (1, 2, 3) if count % times == 0}):
            for each in self._pairs(self._clauses[:size]):
                if len({family[self._schema.player[role]] for role in each.roles}) == 1:
                    for kind in get_args(RingKind):
                        yield Ring(id="", roles=each.roles, path=each.path, properties=(kind,))

    def value_comparisons(self) -> Iterator[Constraint]:
        compared = self._mentions[-2:]
        for clauses in (self._clauses, self._clauses[:-1]):
            for each in self.sequences(clauses, compared) if len(set(compared)) == 2 else ():
                for operator in get_args(Operator):
                    yield ValueComparison(
                        id="", roles=each.roles, path=each.path, operator=operator
                    )

    def set_comparisons(self) -> Iterator[Constraint]:
        clauses = self._clauses
        splits = [[clauses[:at], clauses[at:]] for at in range(1, min(len(clauses), _MOST_CHOICES))]
        if len(clauses) > 2:
            splits.append([(clause,) for clause in clauses])
            splits.append([tuple(part) for _, part in groupby(clauses, lambda c: c.part)])
        for sides in splits:
            shared = [t for t in things_in(clauses) if all(t in things_in(s) for s in sides)]
            options = [self.sequences(side, shared, side is sides[0]) for side in sides]
            if len(sides) > 1 and all(options):
                for last in (0, -1):
                    chosen = tuple(each[last] for each in options)
                    for kind in _COMPARISONS[len(sides) > 2 :]:
                        yield SetComparison(id="", kind=kind, sequences=chosen)

    def cardinalities(self) -> Iterator[Constraint]:
        for subject in self.subjects() if self._counts else ():
            yield Cardinality(id="", subject=subject, ranges=tuple(self._counts))

    def subjects(self) -> list[str]:
        """The types and roles that values or a count could be given for."""
        roles = [role for clause in self._clauses[:1] for role in clause.things if clause.predicate]
        return list(dict.fromkeys([*(thing.type for thing in self._mentions[:1]), *roles]))

    @cached_property
    def _counts(self) -> list[CountRange]:
        text = re.sub(r"\bonce\b", "one", re.sub("“.*?”", "", self._text))
        counts, end = [], 0
        for word in re.finditer(r"\w+", text):
            found = quantifier_at(text, word.start()) if word.start() >= end else None
            if found and found.counts and not found.plain:
                counts.append(CountRange(low=found.low or 0, high=found.high))
                end = found.end
            elif word[0] == "no" and not found and word.start() >= end:
                counts.append(CountRange(high=0))
        return counts

    def _counted(self, clauses: Sequence[Clause], with_unaries: bool) -> Iterator[RoleSequence]:
        """What is counted for is named first, or else last."""
        things = things_in(clauses)
        unaries = [c for c in clauses if c.reading and len(c.things) == 1 and not c.object]
        unaries = unaries if with_unaries and len(clauses) > 1 else []
        sizes = range(1, len(things) + 1)
        choices = [tuple(things[:size]) for size in sizes]
        choices += [self._mentions[-size:] for size in sizes if "“" in self._text]
        for given in dict.fromkeys(choices):
            selecting = [(role, t) for clause in unaries for role, t in clause.things.items()]
            if len(set(given)) == len(given):
                outputs = [*given, *(thing for _, thing in selecting)]
                yield from self.sequences(clauses, outputs, last=[role for role, _ in selecting])

    def _pairs(self, clauses: Sequence[Clause]) -> Iterator[RoleSequence]:
        if len(clauses) == 1 and clauses[0].reading:
            yield from (RoleSequence(roles=pair) for pair in permutations(clauses[0].things, 2))
        elif len(clauses) > 1:
            for pair in permutations([t for t in things_in(clauses) if t.subscript][:4], 2):
                yield from self.sequences(clauses, pair)

    def sequences(
        self,
        clauses: Sequence[Clause],
        outputs: Sequence[Thing],
        narrowing: bool = True,
        last: Sequence[str] = (),
    ) -> list[RoleSequence]:
        """The clauses as a join with some outputs: without a path if that is obvious, and with it.

        Unless `narrowing`, the type by which an output is named is no part of the join.
        """
        things = things_in(clauses)
        if not outputs or not set(outputs) <= set(things):
            return []
        choices = [self._roles_of(thing, clauses) for thing in outputs[: len(outputs) - len(last)]]
        options = [(*roles, *last) for roles in islice(product(*choices), _MOST_CHOICES)]
        builder = JoinBuilder(self._schema)
        for clause in clauses:
            if not clause.predicate:
                builder.unify(clause.things.values())
            elif clause.predicate in self._schema.types:
                builder.memberships += clause.things.items()
            elif clause.object and clause.predicate not in self._schema.objectifier:
                return []
            else:
                players: dict[str, Node] = dict(clause.things)
                builder.visits.append(Visit(clause.predicate, players, clause.object))
        builder.memberships += [(t.type, t) for t in things if narrowing or t not in outputs]
        path = builder.join(list(outputs))
        stated = [RoleSequence(roles=roles, path=path) for roles in options]
        for each in stated:
            if (plain := without_obvious_path(self._schema, each)) is not each:
                return [plain, each] if len(clauses) > 1 else [plain]
        return stated[:1]

    def _roles_of(self, thing: Thing, clauses: Sequence[Clause]) -> list[str]:
        """The roles that can stand for a thing, first those of its own type."""
        schema = self._schema
        roles: list[str] = []
        pairs = (c.things.values() for c in clauses if not c.predicate)
        same = {thing, *(each for pair in pairs if thing in pair for each in pair)}
        for clause in (clause for clause in clauses if clause.predicate):
            for role in (role for role, other in clause.things.items() if other in same):
                arrows = [arrow.id for arrow in schema.arrows_from(role)]
                arrows.sort(key=lambda a: schema.player[a] != thing.type)
                arrows.sort(key=lambda a: thing.type not in schema.lineage(schema.player[a]))
                roles += [role] if role in schema.roles else arrows[:1]
        roles.sort(key=lambda role: (role not in schema.roles, schema.player[role] != thing.type))
        nested = (schema.facts[c.predicate].role_ids[0] for c in clauses if c.object == thing)
        return roles or list(nested)[:1]
