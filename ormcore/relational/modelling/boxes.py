"""What a CHECK or a filter says, in a form that does not depend on how it is spelt.

The constants of a condition cut a column's values into a few states, and NULL is one more. A box
is the set of rows in which some columns each have one of some states. A condition is the union of
the largest boxes within it, its prime implicants, and each of those reads as one rule.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import reduce
from itertools import groupby, product
from math import ceil, floor
from typing import Any

from sqlglot import exp

from ormcore.relational.expressions import Operand, Truth, Unsupported, listed_items, truth_of
from ormcore.schema.constraints import Compares, Condition, Has, ValueRange
from ormcore.schema.constraints.conditions import Test, evaluate, tests_in
from ormcore.schema.constraints.operators import OUTCOMES, operator_for
from ormcore.schema.elements import DataType
from ormcore.values.domains.data_types import canonical, span_of
from ormcore.values.domains.points import point

Axis = str | tuple[str, str]
"""A column; or two that are compared, whose states are -1, 0 and 1 for less, equal and more."""
States = frozenset[int]
"""Of a column: NULL, 2n + 1 for its n-th constant by size, and 2n for the values before that."""
Box = dict[Axis, States]

NULL = frozenset([-1])
_MOST_BOXES = 300
_WHOLE = ("integer", "counter")


@dataclass(frozen=True)
class ColumnFacts:
    """What must be known of a column to interpret a condition on it."""

    data_type: DataType
    nullable: bool
    flag: bool  # a number that is only ever 0 or 1, or a boolean
    ordered: bool  # whether its values sort as they are spelt, which those of an enum do not


def truth_in(tree: exp.Expr, columns: Mapping[str, ColumnFacts]) -> Truth:
    """Where an expression is true and where false, with columns for roles. Raises `Unsupported`."""

    is_list = not isinstance(tree, exp.NEQ) and len(listed_items(tree)) > 1

    def operand(term: exp.Expr) -> Operand | None:
        if not isinstance(term, exp.Column) or (key := term.meta["key"]) not in columns:
            return None
        has, facts = Has(subject=key, value_role=key), columns[key]
        return Operand(has, facts.data_type, not facts.nullable, is_list)

    def plain(node: exp.Expr) -> exp.Expr:
        if not isinstance(node, exp.Column):
            return node
        if (facts := columns.get(node.meta["key"])) is None:  # SQLite then takes "a" for a text
            return exp.Literal.string(node.name) if node.this.args.get("quoted") else node
        is_test = isinstance(node.parent, exp.Connector | exp.Not | exp.Where)
        return node.neq(0) if is_test and facts.data_type.kind in _WHOLE else node

    return truth_of(exp.Where(this=tree.copy()).transform(plain, copy=False).this, operand)


class Space:
    """The states that a condition can tell apart, and the algebra of boxes over them."""

    def __init__(self, condition: Condition, columns: Mapping[str, ColumnFacts]) -> None:
        self.columns = columns
        self.states: dict[Axis, States] = {}
        self._written: dict[str, dict[Any, str]] = {name: {} for name in columns}
        for name in (name for name in columns if columns[name].data_type.kind == "boolean"):
            self._note(name, ["false", "true"])
        for test in tests_in(condition):
            if isinstance(test, Has):
                self._note(
                    test.subject, (e for r in test.ranges for e in (r.low, r.high) if e is not None)
                )
        for name, facts in columns.items():
            self._note(name, ["0", "1"] * (facts.flag and facts.data_type.kind in _WHOLE))
        self._points = {name: sorted(written) for name, written in self._written.items()}
        for name, facts in columns.items():
            real = (s for s in range(2 * len(self._points[name]) + 1) if self._is_real(name, s))
            self.states[name] = frozenset(real).union(NULL if facts.nullable else ())
        self.boxes = self.opposite(self.opposite(self._union(condition)))

    def _point(self, name: str, text: str) -> Any:
        data_type = self.columns[name].data_type
        found: Any = canonical(data_type, text) if data_type.kind in ("boolean", "uuid") else text
        if span := span_of(data_type):
            found = point(span.line, text)
        if found is None:
            raise Unsupported
        return found

    def _note(self, name: str, texts: Iterable[str]) -> None:
        for text in texts:
            self._written[name].setdefault(self._point(name, text), text)

    def state(self, name: str, text: str) -> int:
        return 2 * self._points[name].index(self._point(name, text)) + 1

    def truths(self, name: str) -> tuple[int, int]:
        """The states of a flag for no and for yes."""
        no, yes = ("0", "1") if self.columns[name].data_type.kind in _WHOLE else ("false", "true")
        return self.state(name, no), self.state(name, yes)

    def _is_real(self, name: str, state: int) -> bool:
        facts = self.columns[name]
        if facts.flag or facts.data_type.kind == "boolean":
            return state in self.truths(name)
        return self._range(name, state, state) is not None

    def _union(self, condition: Condition) -> list[Box]:
        def some(parts: list[list[Box]]) -> list[Box]:
            return self.largest(box for boxes in parts for box in boxes)

        return evaluate(condition, self._test, self.shared, some, self.opposite)

    def _test(self, test: Test) -> list[Box]:
        if isinstance(test, Compares):
            return self._comparison(test.left.subject, test.right.subject, OUTCOMES[test.operator])
        name, within = test.subject, set[int]()
        if not self.columns[name].ordered and any(r.low != r.high for r in test.ranges):
            raise Unsupported
        for r in test.ranges or [ValueRange()]:
            end = 2 * len(self._points[name])
            first = 0 if r.low is None else self.state(name, r.low) + r.low_open
            last = end if r.high is None else self.state(name, r.high) - r.high_open
            within.update(range(first, last + 1))
        return self.largest([{name: frozenset(within)}])

    def _comparison(self, left: str, right: str, outcomes: tuple[int, ...]) -> list[Box]:
        if right < left:
            return self._comparison(right, left, tuple(-outcome for outcome in outcomes))
        sides = [self.columns[left], self.columns[right]]
        if all(side.flag or side.data_type.kind == "boolean" for side in sides):
            pairs = product(enumerate(self.truths(left)), enumerate(self.truths(right)))
            found = ((a, b) for (i, a), (j, b) in pairs if i - j in outcomes)
            return self.largest({left: frozenset([a]), right: frozenset([b])} for a, b in found)
        lines = {(span := span_of(side.data_type)) and span.line for side in sides}
        if left == right or len(lines) > 1 or any(side.flag for side in sides):
            raise Unsupported
        if not all(side.ordered for side in sides) and operator_for(outcomes) not in ("=", "<>"):
            raise Unsupported
        self.states[left, right] = frozenset([-1, 0, 1])
        return self.largest([self.with_values(left, right) | {(left, right): frozenset(outcomes)}])

    def with_values(self, *names: str) -> Box:
        """The rows in which none of some columns is NULL."""
        return {name: self.states[name] - NULL for name in names}

    def narrowed(self, box: Box) -> Box:
        """A box without the rows in which a column that it compares is NULL."""
        compared = self.with_values(*(n for axis in box if isinstance(axis, tuple) for n in axis))
        return box | {name: states & box.get(name, states) for name, states in compared.items()}

    def largest(self, boxes: Iterable[Box]) -> list[Box]:
        """The same rows, without any box that is empty or lies within another."""
        found: list[Box] = []
        for wide in boxes:
            box = {a: s & self.states[a] for a, s in wide.items() if not s >= self.states[a]}
            if all(box.values()) and not any(_within(box, other) for other in found):
                found = [*(other for other in found if not _within(other, box)), box]
            if len(found) > _MOST_BOXES:
                raise Unsupported
        return found

    def shared(self, unions: Iterable[list[Box]]) -> list[Box]:
        """The rows that lie in each of some unions of boxes."""

        def both(first: list[Box], second: list[Box]) -> list[Box]:
            pairs = product(first, second)
            return self.largest(a | {x: s & a.get(x, s) for x, s in b.items()} for a, b in pairs)

        return reduce(both, unions, [Box()])

    def outside(self, box: Box) -> list[Box]:
        return [{axis: self.states[axis] - states} for axis, states in box.items()]

    def opposite(self, boxes: list[Box]) -> list[Box]:
        """All the largest boxes that have no row in common with some boxes."""
        return self.shared(map(self.outside, boxes))

    def ranges(self, name: str, states: States) -> tuple[ValueRange, ...]:
        """Some states of a column as ranges; none if those of a text would have an open end."""
        ordered = [s for s in range(2 * len(self._points[name]) + 1) if self._is_real(name, s)]
        ends: list[tuple[int, int]] = []
        for run in ([*run] for inside, run in groupby(ordered, states.__contains__) if inside):
            ends += [(s, s) for s in run] if all(s % 2 for s in run) else [(run[0], run[-1])]
        if all(first == last and first % 2 for first, last in ends):
            written = [self.state(name, text) for text in self._written[name].values()]
            ends.sort(key=lambda pair: written.index(pair[0]))
        found = tuple(filter(None, (self._range(name, first, last) for first, last in ends)))
        is_open = any(bounds.low is None or bounds.high is None for bounds in found)
        return () if is_open and not span_of(self.columns[name].data_type) else found

    def _range(self, name: str, first: int, last: int) -> ValueRange | None:
        """The values of some states in a row; None if no whole number is among them."""
        points, kind = [None, *self._points[name], None], self.columns[name].data_type.kind
        low, high = points[(first + 1) // 2], points[last // 2 + 1]
        low_open, high_open = low is not None and not first % 2, high is not None and not last % 2
        if kind not in _WHOLE:
            start, end = self._written[name].get(low), self._written[name].get(high)
            return ValueRange(low=start, high=end, low_open=low_open, high_open=high_open)
        low = low if low is None else floor(low) + 1 if low_open else ceil(low)
        high = high if high is None else ceil(high) - 1 if high_open else floor(high)
        if low is not None and high is not None and low > high:
            return None
        start, end = (None if number is None else str(number) for number in (low, high))
        return ValueRange(low=start, high=end)


def _within(box: Box, other: Box) -> bool:
    return all(axis in box and box[axis] <= states for axis, states in other.items())


def conjuncts(tree: exp.Expr) -> list[exp.Expr]:
    """The parts of an expression that must each hold."""
    tree = tree.unnest()
    if isinstance(tree, exp.And):
        return [part for side in tree.flatten() for part in conjuncts(side)]
    return [tree]


def columns_in(tree: exp.Expr) -> list[str]:
    """The keys of the columns that an expression names, in order."""
    return list(dict.fromkeys(c.meta["key"] for c in tree.find_all(exp.Column, bfs=False)))
