"""Boxes of rows as conditions on roles, and as rules of the form "if this, then that"."""

from hashlib import sha256

from ormcore.relational.expressions import Unsupported
from ormcore.relational.mapping import Field
from ormcore.relational.modelling.boxes import NULL, Axis, Box, Space, States
from ormcore.relational.modelling.rules import Rules
from ormcore.schema.constraints import Compares, Condition, Conditional, Has, Not, ValueRange
from ormcore.schema.constraints.conditions import ALWAYS, all_of, any_of, negation
from ormcore.schema.constraints.operators import operator_for


def single_field(rules: Rules, column: str) -> Field:
    """The field that is one column, and whose player that column's value identifies."""
    for field in rules.model.fields:
        if field.columns == (column,) and field.player:
            key = field.reference
            if not key or key.target_columns == rules.mapping.tables[key.target.key].identifier:
                return field
    raise Unsupported


def value_of(rules: Rules, field: Field) -> Has:
    """What a row has in a field, for a test to read."""
    if field.kind == "supertype":
        return Has(subject=rules.model.id)
    return Has(subject=rules.model.id if field.linked else field.near, value_role=field.far)


def named(rules: Rules, rule: Conditional) -> Conditional:
    """A rule about the rows of a table, with an id that tells what it says."""
    if not rules.model.is_entity:
        raise Unsupported
    digest = sha256(rule.model_dump_json(exclude_defaults=True).encode()).hexdigest()[:8]
    return rule.but(id=f"{rules.model.id}:if:{digest}", about=rules.model.id)


class Conditions:
    """Reads the boxes of one space in terms of a table's fields. Raises `Unsupported`."""

    def __init__(self, rules: Rules, space: Space) -> None:
        self.rules, self.space = rules, space

    def owner(self, column: str) -> Field:
        if field := self.rules.model.owner(column):
            return field
        raise Unsupported

    def is_set(self, axis: Axis, states: States) -> bool | None:
        """Whether the states say just that a column has a fact, or that it has none; else None."""
        if not isinstance(axis, str):
            return None
        unset = frozenset(self.space.truths(axis)[:1]) if self.owner(axis).is_unary else NULL
        return {unset: False, self.space.states[axis] - unset: True}.get(states)

    def ranges(self, column: str, states: States) -> tuple[ValueRange, ...]:
        if not self.space.columns[column].flag:
            return self.space.ranges(column, states)
        words = zip(self.space.truths(column), ("false", "true"), strict=True)
        return tuple(ValueRange(low=word, high=word) for state, word in words if state in states)

    def of(self, box: Box) -> Condition:
        return all_of(self._test(axis, box[axis]) for axis in self._axes(box))

    def _axes(self, box: Box) -> list[Axis]:
        """Those that need saying, by rank. A comparison says that its columns have values."""
        compared = [name for axis in box if not isinstance(axis, str) for name in axis]
        said, order = self.space.with_values(*compared), list(self.rules.table.columns)
        axes = sorted(
            box, key=lambda a: [order.index(n) for n in ([a] if isinstance(a, str) else a)]
        )
        return sorted((a for a in axes if said.get(a) != box[a]), key=lambda a: self._rank(a, box))

    def _rank(self, axis: Axis, box: Box) -> int:
        """What reads best after "if": a listed value, a fact, the lack of one, and the rest."""
        if not isinstance(axis, str):
            return 4
        if (is_set := self.is_set(axis, box[axis])) is not None:
            return 1 if is_set else 2
        return 0 if all(state % 2 for state in box[axis]) and not box[axis] & NULL else 3

    def _test(self, axis: Axis, states: States) -> Condition:
        if not isinstance(axis, str):
            left, right = (value_of(self.rules, single_field(self.rules, name)) for name in axis)
            return Compares(left=left, operator=operator_for(states) or "=", right=right)
        present = Has(subject=self.owner(axis).near) if self.space.states[axis] & NULL else ALWAYS
        if (is_set := self.is_set(axis, states)) is not None:
            fact = Has(subject=self.owner(axis).near)
            return fact if is_set else Not(part=fact)
        value = value_of(self.rules, single_field(self.rules, axis))
        inside, outside = (self.ranges(axis, s) for s in (states, self.space.states[axis] - states))
        if outside and (not inside or len(outside) < len(inside) + bool(states & NULL)):
            return all_of(
                [ALWAYS if states & NULL else present, Not(part=value.but(ranges=outside))]
            )
        if not inside:
            raise Unsupported
        return any_of([value.but(ranges=inside), *[negation(present)] * bool(states & NULL)])

    def _denial(self, axis: Axis, states: States) -> Condition:
        if isinstance(axis, str) or not any(self.space.states[name] & NULL for name in axis):
            return self._test(axis, self.space.states[axis] - states)
        return negation(self._test(axis, states))

    def rules_against(self, boxes: list[Box]) -> list[Conditional]:
        """The rules that no row lies in some boxes. Those with the same "if" are one."""
        ranks = ([self._rank(axis, box) for axis in self._axes(box)] for box in boxes)
        keys = (
            (rank, self.of(box).model_dump_json()) for rank, box in zip(ranks, boxes, strict=True)
        )
        left = [box for _, box in sorted(zip(keys, boxes, strict=True), key=lambda pair: pair[0])]
        found: dict[tuple[Condition, Condition | None], list[Condition]] = {}
        while left:
            axes = self._axes(box := left.pop(0))
            count = min(max(1, sum(self._rank(axis, box) < 2 for axis in axes)), len(axes) - 1)
            where = all_of(self._test(axis, box[axis]) for axis in axes[:count])
            then = any_of(self._denial(axis, box[axis]) for axis in axes[count:])
            converse = {axis: self.space.states[axis] - states for axis, states in box.items()}
            if both_ways := len(axes) == len(box) == 2 and converse in left:
                left.remove(converse)
            found.setdefault((where, then if both_ways else None), []).append(then)
        return [
            named(
                self.rules, Conditional(id="", where=where, then=all_of(then), both_ways=bool(both))
            )
            for (where, both), then in found.items()
        ]
