"""A chain of causes in the modeller's words: one clause for each step that is not obvious."""

import re
from collections.abc import Iterable, Iterator, Sequence

from ormcore.language.bounds import holder_of_values
from ormcore.language.clauses import is_personal
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.english import listing, several, with_article
from ormcore.language.readings import fact_phrase, fill, player_names, predicate_from
from ormcore.schema.constraints import Constraint, Mandatory, Uniqueness, ValueConstraint
from ormcore.schema.identification import is_reference_fact
from ormcore.schema.model import Schema
from ormcore.sizing.premises import ChainEnd, Disjoint, Inequality, Premise
from ormcore.sizing.quantities import Quantity, columns_of, owner_of
from ormcore.sizing.sizes import Bound, Support, constraints_of, premises_of
from ormcore.values.domains.domain import count_values

NO_DUPLICATES = "no fact is stated twice"
_MOST_CAUSES = 12
_COUNTS_VALUES = ("values", "data_type", "domain_size")
_OPENING = re.compile(r"(Each|For|It|If|No|The|There|In|At|Some|An?)\b")


def counted(schema: Schema, quantity: Quantity, one: bool = False) -> str:
    """What a quantity counts, to follow a number: "Desks", "Desks in “Desk has Colour”"."""
    owner = owner_of(schema, quantity)
    if owner in schema.types:
        return schema.name_of(owner) if one else several(schema.name_of(owner))
    phrase, ending = f"“{fact_phrase(schema, owner, numbered=True)}”", "" if one else "s"
    names = player_names(schema, schema.facts[owner], numbered=True)
    if quantity == owner:
        return f"fact{ending} {phrase}"
    if isinstance(quantity, str):
        return f"{names[quantity] if one else several(names[quantity])} in {phrase}"
    return f"combination{ending} of {listing(names[role] for role in quantity)} in {phrase}"


def amount(schema: Schema, quantity: Quantity, count: int) -> str:
    """A number of things: "2 Desks", "no Desk"."""
    return f"{f'{count:,}' if count else 'no'} {counted(schema, quantity, one=count <= 1)}"


def joined(clauses: Sequence[str]) -> str:
    """Some clauses as one, with semicolons where commas would be unclear.

    >>> joined(["each Desk has its own Colour", "Colour has 2 values"])
    'each Desk has its own Colour, and Colour has 2 values'
    """
    *others, last = clauses or [""]
    mark = "; " if len(others) > 1 or any(", " in clause for clause in clauses) else ", "
    return f"{mark.join(others)}{mark}and {last}" if others else last


def causes_of(schema: Schema, support: Support, more: Iterable[str] = ()) -> list[str]:
    """The clauses for some reasons, and for `more` constraints that have a part in them."""
    premises = premises_of(support)
    writer = _CauseWriter(schema, [*constraints_of(support), *more])
    clauses = [clause for premise in premises for clause in writer.premise(premise)]
    clauses += [clause for constraint_id in more for clause in writer.constraint(constraint_id)]
    clauses = list(dict.fromkeys(clauses))
    if len(clauses) > _MOST_CAUSES + 1:
        clauses[_MOST_CAUSES:] = [f"so on for {len(clauses) - _MOST_CAUSES:,} more steps"]
    if any(isinstance(premise, ChainEnd) for premise in premises):
        clauses.append("a chain without cycles must end somewhere")
    bounds = (b for reason in support if isinstance(reason, Bound) for b in reason.chain())
    if any(_is_cycle(schema, bound) for bound in bounds):
        clauses.append("each time round, this cycle asks for more instances than it started with")
    return clauses


def _is_cycle(schema: Schema, bound: Bound) -> bool:
    """Two frequencies that contradict each other on one fact type are no cycle to a reader."""
    rules = [reason for reason in bound.support if isinstance(reason, Inequality)]
    owners = {owner_of(schema, quantity) for rule in rules for quantity in rule.mentions}
    return len(owners) > 1 and len(rules) > 1 and rules[0].divisor > 1


def _parts_used(schema: Schema, constraint: Constraint, used: Premise | None) -> list[Constraint]:
    """A ring as its single properties, and a wide exclusion as the pair that has clashed."""
    if constraint.kind == "ring":
        ends = isinstance(used, ChainEnd) and "acyclic" in constraint.properties
        kinds = ["acyclic"] if ends else constraint.properties
        return [constraint.but(properties=(kind,)) for kind in kinds]
    if constraint.kind == "exclusion" and isinstance(used, Disjoint):
        clashing = [{q} if isinstance(q, str) else set(q) for q in used.mentions]
        pair = [s for s in constraint.sequences if set(columns_of(schema, s)) in clashing]
        return [constraint.but(sequences=pair) if len(pair) > 1 else constraint]
    return [constraint]


class _CauseWriter:
    """Words each step, knowing which other constraints are in the same chain."""

    def __init__(self, schema: Schema, ids: list[str]) -> None:
        self.schema = schema
        used = [schema.constraint[rule] for rule in ids if rule in schema.constraint]
        self._own = {c.roles[0] for c in used if isinstance(c, Uniqueness) and len(c.roles) == 1}
        self._total = {c.roles[0] for c in used if isinstance(c, Mandatory) and len(c.roles) == 1}

    def premise(self, premise: Premise) -> Iterator[str]:
        schema, first = self.schema, premise.mentions[0]
        if isinstance(premise, Inequality) and premise.ground in _COUNTS_VALUES:
            yield from self._value_count(premise)
            return
        for constraint_id in premise.constraints:
            yield from self.constraint(constraint_id, premise)
        if premise.ground == "subtype":
            sub, above = (schema.name_of(str(quantity)) for quantity in premise.mentions)
            yield f"each {sub} is {with_article(above)}"
        elif premise.ground == "objectification":
            nesting, fact = premise.mentions if first in schema.types else premise.mentions[::-1]
            yield f"each {counted(schema, nesting, True)} is one {counted(schema, fact, True)}"
        elif isinstance(premise, Inequality) and premise.need and not premise.large:
            yield from [NO_DUPLICATES] * (len(premise.constraints) == 1)

    def _value_count(self, rule: Inequality) -> Iterator[str]:
        """One source of a count needs no quoting. Several do, to show how they meet."""
        stated = [self.schema.constraint.get(constraint_id) for constraint_id in rule.constraints]
        sources = [
            constraint.id for constraint in stated if isinstance(constraint, ValueConstraint)
        ]
        alone = len(sources) <= 1 and rule.factor > 0
        for constraint in stated:
            if constraint and not (alone and constraint.id in sources):
                yield from self.constraint(constraint.id)
        yield self._has_values(str(rule.small), rule.factor, alone)

    def constraint(self, constraint_id: str, used: Premise | None = None) -> Iterator[str]:
        """The clauses for a constraint, or for as much of it as a premise has used."""
        constraint = self.schema.constraint.get(constraint_id)
        if constraint is None:
            yield self._domain(constraint_id.removeprefix("domain:"))
            return
        if isinstance(constraint, Mandatory | Uniqueness) and len(constraint.roles) == 1:
            role = constraint.roles[0]
            near = role if isinstance(constraint, Mandatory) else self._opposite(role)
            if near in self._total and self._names_its_player(near):
                return
            paired = near in self._total and self._opposite(near) in self._own
            if paired and (phrase := self._its_own(near)):
                yield phrase
                return
        for part in _parts_used(self.schema, constraint, used):
            text = verbalize_constraint(self.schema, part, brief=True).removesuffix(".")
            yield text[0].lower() + text[1:] if _OPENING.match(text) else text

    def _opposite(self, role: str) -> str:
        fact = self.schema.fact_of.get(role)
        binary = fact is not None and len(fact.roles) == 2
        return fact.role_ids[1 - self.schema.position[role]] if fact and binary else ""

    def _names_its_player(self, near: str) -> bool:
        """A reference mode goes without saying: its entity is spoken of as having the values."""
        schema = self.schema
        entity = near in schema.roles and schema.types[schema.player[near]].kind == "entity"
        return entity and is_reference_fact(schema, schema.fact_of[near].id)

    def _its_own(self, near: str) -> str:
        fact = self.schema.fact_of[near]
        reading = predicate_from(fact, near)
        own = "their own" if is_personal(self.schema, self.schema.player[near]) else "its own"
        quantifiers = {near: "each", self._opposite(near): own}
        return fill(reading, player_names(self.schema, fact), quantifiers) if reading else ""

    def _domain(self, value_type: str) -> str:
        sizes = (
            self.schema.types[value_type].domain_size,
            count_values(self.schema, value_type, []),
        )
        return self._has_values(value_type, min(n for n in sizes if n is not None), alone=True)

    def _has_values(self, subject: str, count: int, alone: bool) -> str:
        schema = self.schema
        name = holder_of_values(schema, subject)
        for role in schema.roles_of(subject):
            near = self._opposite(role.id)
            if role.id in self._own and near in self._total and self._names_its_player(near):
                name = schema.name_of(schema.player[near])
        values = f"{count:,} values" if count > 1 else "1 value" if count else "no value"
        return f"{name} has {values}" if alone else f"that leaves {name} {values}"
