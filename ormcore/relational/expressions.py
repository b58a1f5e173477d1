"""SQL expressions about one row, as sqlglot parses them, turned into conditions.

An expression is true, false or unknown, and a condition is never unknown. So each expression
gives two conditions. A filter selects where it is true, and a CHECK refuses where it is false.
"""

import re
from collections.abc import Callable, Iterable
from functools import cache
from itertools import islice
from typing import NamedTuple

from sqlglot import exp

from ormcore.schema.constraints import Compares, Condition, Conditional, Has, Not, Operator
from ormcore.schema.constraints.conditions import (
    ALWAYS,
    MOST_ALTERNATIVES,
    NEVER,
    Signed,
    all_of,
    alternatives,
    any_of,
    negation,
)
from ormcore.schema.constraints.operators import OUTCOMES, mirrored, negated
from ormcore.schema.elements import DataType
from ormcore.values.domains.points import point
from ormcore.values.literals import UnreadableValue, read_ranges
from ormcore.values.stated_ranges import closed, ranges_where

OPERATORS: dict[type[exp.Expr], Operator] = {
    exp.EQ: "=", exp.NEQ: "<>", exp.LT: "<", exp.LTE: "<=", exp.GT: ">", exp.GTE: ">=",
}  # fmt: skip
_TRUTH_VALUES = {"true": True, "1": True, "false": False, "0": False}
_MOST_NODES = 5000
_MOST_COUNTED = 12
_TEXTS, _EXACT = ("text", "uuid"), ("integer", "counter", "decimal")


class Unsupported(Exception):
    """An expression that says more than a condition can."""


class Operand(NamedTuple):
    """What a column is in a schema: the fact that holds its value.

    Without a data type it is a flag, which is true where the fact holds and false elsewhere.
    """

    has: Has
    data_type: DataType | None = None
    required: bool = False  # it is never NULL
    in_list: bool = False  # a list may have texts that no example has: empty, or too long

    @property
    def present(self) -> Condition:
        """Where it is not NULL."""
        if self.required or self.data_type is None:
            return ALWAYS
        return Has(subject=self.has.subject) if self.has.value_role else self.has


class Truth(NamedTuple):
    """Where an expression is true, and where it is false. Elsewhere it is unknown."""

    true: Condition
    false: Condition

    def opposite(self) -> "Truth":
        return Truth(self.false, self.true)


def truth_of(tree: exp.Expr, operand: Callable[[exp.Expr], Operand | None]) -> Truth:
    """Where an expression is true and where it is false. Raises `Unsupported`.

    `operand` is asked about each term that is no literal, and gives None for one that it lacks.
    """
    if sum(1 for _ in tree.walk()) > _MOST_NODES:
        raise Unsupported
    try:
        return _Translator(operand).truth(tree)
    except RecursionError:
        raise Unsupported from None


def rules_against(about: str, broken: Condition) -> list[Conditional]:
    """The rules that no instance meets a condition, as "if ... then ..." where that can be said."""
    ways = [dict.fromkeys(way) for way in islice(alternatives(broken), MOST_ALTERNATIVES + 1)]
    if len(ways) > MOST_ALTERNATIVES:
        return [Conditional(id="", about=about, then=negation(broken))]
    ways = [way for way in ways if not any((test, not on) in way for test, on in way)]
    ways = [way for way in ways if not any(other.keys() < way.keys() for other in ways)]
    if not ways:
        return [Conditional(id="", about=about)]
    first, *others = sorted(ways, key=lambda way: [_rank(test) for test in sorted(way, key=_rank)])
    ordered = sorted(first, key=_rank)
    both_ways = len(first) == 2 and others == [{(test, not on): None for test, on in first}]
    shared = [test for test in ordered if both_ways or all(test in way for way in others)]
    if others and not shared:  # one rule would have no "if"
        each = (rules_against(about, _conjunction(way)) for way in (first, *others))
        return [rule for rules in each for rule in rules]
    where = shared[:-1] if len(shared) == len(first) else shared
    rest = [[test for test in way if test not in where] for way in ([first] if both_ways else ways)]
    then = negation(any_of(map(_conjunction, rest)))
    return [
        Conditional(id="", about=about, where=_conjunction(where), then=then, both_ways=both_ways)
    ]


def _rank(signed: Signed) -> tuple[bool, bool]:
    """A value that an instance has reads best after the "if"."""
    test, wanted = signed
    return not wanted, not (test.kind == "has" and test.ranges)


def _conjunction(tests: Iterable[Signed]) -> Condition:
    return all_of(test if wanted else Not(part=test) for test, wanted in tests)


def literal(tree: exp.Expr) -> str | None:
    """The text of a fixed value, without its quotes or its cast; None for anything else."""
    tree = tree.unnest()
    if isinstance(tree, exp.Cast):
        text = literal(tree.this)
        rounds = tree.to.is_type(*exp.DataType.INTEGER_TYPES) and "." in (text or "")
        return None if rounds or tree.to.expressions else text
    if isinstance(tree, exp.Introducer):
        return literal(tree.expression)
    if isinstance(tree, exp.Add | exp.Sub | exp.Mul) and (
        tree.this.is_int or isinstance(tree.this.unnest(), exp.Binary)
    ):
        left, right = literal(tree.this) or "", literal(tree.expression) or ""
        if not re.fullmatch(r"\d{1,18} \d{1,18}", f"{left} {right}"):
            return None
        a, b = int(left), int(right)
        return str({exp.Add: a + b, exp.Sub: a - b, exp.Mul: a * b}[type(tree)])
    if isinstance(tree, exp.Boolean):
        return str(tree.this).lower()
    if isinstance(tree, exp.Neg) and isinstance(number := tree.this.unnest(), exp.Literal):
        return f"-{number.name}" if number.is_number else None
    return tree.name if isinstance(tree, exp.Literal | exp.National) else None


def expanded(tree: exp.Expr) -> exp.Expr:
    """IN, BETWEEN, = ANY and <> ALL as the comparisons that they stand for. Others stay."""
    tree = tree.unnest()
    if isinstance(tree, exp.Between) and not tree.args.get("symmetric"):
        low = exp.GTE(this=tree.this.copy(), expression=tree.args["low"].copy())
        high = exp.LTE(this=tree.this.copy(), expression=tree.args["high"].copy())
        return exp.And(this=low, expression=high)
    if items := listed_items(tree):
        tests: list[exp.Expr] = [
            exp.EQ(this=tree.this.copy(), expression=item.copy()) for item in items
        ]
        while tests[1:]:  # in pairs, so that a long list is not a deep tree
            pairs = zip(tests[::2], tests[1::2], strict=False)
            tests = [*(exp.Or(this=a, expression=b) for a, b in pairs), *tests[len(tests) & ~1 :]]
        found = tests[0]
        return exp.Not(this=found) if isinstance(tree, exp.NEQ) else found
    return tree


def listed_items(tree: exp.Expr) -> list[exp.Expr]:
    """The items of IN, or of = ANY and <> ALL, which is how PostgreSQL writes IN and NOT IN."""
    if isinstance(tree, exp.In):
        return tree.expressions
    right = tree.expression if isinstance(tree, exp.EQ | exp.NEQ) else None
    is_any = isinstance(tree, exp.EQ) and isinstance(right, exp.Any)
    is_all = isinstance(right, exp.All) or (
        isinstance(right, exp.Anonymous) and right.name.upper() == "ALL"
    )
    if right is None or not (is_any or (is_all and isinstance(tree, exp.NEQ))):
        return []
    array = right.expressions[0] if isinstance(right, exp.Anonymous) else right.this
    while isinstance(array, exp.Paren | exp.Cast):
        array = array.this
    if array.is_string and re.fullmatch(r"\{[\w,]+\}", array.name) and "NULL" not in array.name:
        return [exp.Literal.string(item) for item in array.name[1:-1].split(",")]
    return array.expressions if isinstance(array, exp.Array) else []


def orders_digits(operator: Operator, value: exp.Expr) -> bool:
    """Whether digits are ordered as text: '9' sorts after '10', but ranges read them as numbers."""
    is_digits = value.is_string and point("number", value.name) is not None
    return is_digits and operator not in ("=", "<>")


class _Translator:
    def __init__(self, operand: Callable[[exp.Expr], Operand | None]) -> None:
        self._lookup = operand

    def truth(self, tree: exp.Expr) -> Truth:
        match tree := expanded(tree):
            case exp.And():
                return _both([self.truth(part) for part in tree.flatten()])
            case exp.Or():
                return _either([self.truth(part) for part in tree.flatten()])
            case exp.Not():
                return self.truth(tree.this).opposite()
            case exp.Xor() if tree.this and tree.expression:
                return _between_truths(self.truth(tree.this), "<>", self.truth(tree.expression))
            case exp.Null():
                return Truth(NEVER, NEVER)
            case exp.Exists():
                return _certain(Has(subject=self._operand(tree.this).has.subject))
            case exp.Is():
                found = self._is(tree.this, tree.expression)
                return found.opposite() if tree.args.get("negate") else found
            case exp.NullSafeEQ() | exp.NullSafeNEQ():
                nulls = [self._is(side, exp.Null()).true for side in (tree.this, tree.expression)]
                equal = self._comparison(tree.this, "=", tree.expression).true
                found = _certain(any_of([equal, all_of(nulls)]))
                return found if isinstance(tree, exp.NullSafeEQ) else found.opposite()
        if chosen := self._chosen(tree, self.truth):
            return chosen
        if operator := OPERATORS.get(type(tree)):
            return self._comparison(tree.this, operator, tree.expression)
        if (text := literal(tree)) in _TRUTH_VALUES and not tree.is_string:
            return _certain(ALWAYS if _TRUTH_VALUES[text] else NEVER)
        operand = self._operand(tree)
        if operand.data_type and operand.data_type.kind != "boolean":
            raise Unsupported
        return _with_value(operand, "=", "true") if operand.data_type else _certain(operand.has)

    def _operand(self, tree: exp.Expr) -> Operand:
        if found := self._found(tree):
            return found
        raise Unsupported

    def _found(self, tree: exp.Expr) -> Operand | None:
        tree = tree.unnest()
        if isinstance(tree, exp.Cast) and not tree.to.expressions:  # as dumps add
            inner = self._found(tree.this)
            kind = inner.data_type.kind if inner and inner.data_type else ""
            to_text = tree.to.is_type("text", "varchar", "bpchar") and kind in _TEXTS
            return (
                inner
                if to_text or (tree.to.is_type("decimal", "double") and kind in _EXACT)
                else None
            )
        is_term = literal(tree) is None and not isinstance(tree, exp.Predicate | exp.Connector)
        return self._lookup(tree) if is_term else None

    def _is(self, subject: exp.Expr, value: exp.Expr) -> Truth:
        if isinstance(value, exp.Boolean):
            found = self.truth(subject)
            return _certain(found.true if value.this else found.false)
        if not isinstance(value, exp.Null):
            raise Unsupported
        if literal(subject) is not None:
            return _certain(NEVER)
        if isinstance(first := subject.unnest(), exp.Coalesce):
            return _both([self._is(part, value) for part in (first.this, *first.expressions)])
        if chosen := self._chosen(subject, lambda term: self._is(term, value)):
            return chosen
        operand = self._found(subject)
        return _certain(operand.present if operand else any_of(self.truth(subject))).opposite()

    def _chosen(self, tree: exp.Expr, test: Callable[[exp.Expr], Truth]) -> Truth | None:
        """A test of the term that CASE, IF, COALESCE or NULLIF picks; None for anything else."""
        branches: list[tuple[Condition, exp.Expr]]
        match tree := tree.unnest():
            case exp.Case():
                last = tree.args.get("default")
                branches = [(self._taken(tree, b.this), b.args["true"]) for b in tree.args["ifs"]]
            case exp.If():
                last = tree.args.get("false")
                branches = [(self.truth(tree.this).true, tree.args["true"])]
            case exp.Coalesce():
                *terms, last = tree.this, *tree.expressions
                branches = [(self._is(term, exp.Null()).false, term) for term in terms]
            case exp.Nullif():
                last = tree.this
                branches = [(self._comparison(last, "=", tree.expression).true, exp.Null())]
            case exp.Cast(to=to) if to.is_type("text", "decimal") and not to.expressions:

                def cast(term: exp.Expr) -> Truth:  # as dumps add
                    is_null = isinstance(term.unnest(), exp.Null)
                    return test(term if is_null else exp.Cast(this=term.copy(), to=to.copy()))

                return self._chosen(tree.this, cast)
            case _:
                return None
        found = test(last or exp.Null())
        for taken, term in reversed(branches):
            pairs = zip(test(term), found, strict=True)
            found = Truth(
                *(any_of([all_of([taken, a]), all_of([negation(taken), b])]) for a, b in pairs)
            )
        return found

    def _taken(self, case: exp.Case, when: exp.Expr) -> Condition:
        return (self._comparison(case.this, "=", when) if case.this else self.truth(when)).true

    def _comparison(self, left: exp.Expr, operator: Operator, right: exp.Expr) -> Truth:
        left, right = left.unnest(), right.unnest()
        if isinstance(left, exp.Null) or isinstance(right, exp.Null):
            return Truth(NEVER, NEVER)
        if literal(left) is not None:
            if literal(right) is not None:
                return _between_literals(left, operator, right)
            left, operator, right = right, mirrored(operator), left
        if chosen := (
            self._chosen(left, lambda term: self._comparison(term, operator, right))
            or self._chosen(right, lambda term: self._comparison(left, operator, term))
        ):
            return chosen
        if isinstance(left, exp.Tuple) and isinstance(right, exp.Tuple):
            if operator not in ("=", "<>") or len(left.expressions) != len(right.expressions):
                raise Unsupported
            pairs = zip(left.expressions, right.expressions, strict=True)
            same = _both([self._comparison(a, "=", b) for a, b in pairs])
            return same if operator == "=" else same.opposite()
        first, second, text = self._found(left), self._found(right), literal(right)
        if not first and text and text.isdecimal() and (terms := self._counted(left)):
            return _count(terms, operator, int(text[:9]))
        if first and first.data_type and text is not None:
            if orders_digits(operator, right) and first.data_type.kind in ("text", "unspecified"):
                raise Unsupported
            return _with_value(first, operator, text)
        if first and first.data_type and second and second.data_type:
            test = Compares(left=first.has, operator=operator, right=second.has)
            return Truth(test, test.but(operator=negated(operator)))
        return _between_truths(self.truth(left), operator, self.truth(right))

    def _counted(self, tree: exp.Expr) -> list[Truth]:
        """The tests of which an expression counts those that are true; none if it is no count."""
        match tree := tree.unnest():
            case exp.Add():
                return [
                    t for side in tree.flatten() for t in self._counted(side) or [self.truth(side)]
                ]
            case exp.Cast() if tree.to.is_type(*exp.DataType.INTEGER_TYPES):
                return [self.truth(tree.this)]
            case exp.Anonymous() if tree.name.lower() in ("num_nulls", "num_nonnulls"):
                nulls = [self._is(part, exp.Null()) for part in tree.expressions]
                return nulls if tree.name.lower() == "num_nulls" else [*map(Truth.opposite, nulls)]
        return []


def _count(terms: list[Truth], operator: Operator, number: int) -> Truth:
    """The truth of "so many of these are true", which is unknown if one of them is."""
    if len(terms) > _MOST_COUNTED:
        raise Unsupported

    @cache
    def rest(at: int, so_far: int) -> Condition:
        totals = range(so_far, so_far + len(terms) - at + 1)
        verdicts = {(n > number) - (n < number) in OUTCOMES[operator] for n in totals}
        if len(verdicts) == 1:
            return ALWAYS if True in verdicts else NEVER
        true, false = rest(at + 1, so_far + 1), rest(at + 1, so_far)
        return any_of([all_of([terms[at].true, true]), all_of([terms[at].false, false])])

    known = all_of(map(any_of, terms))
    return Truth(all_of([known, rest(0, 0)]), all_of([known, negation(rest(0, 0))]))


def _with_value(operand: Operand, operator: Operator, text: str) -> Truth:
    if operator == "<>":
        return _with_value(operand, "=", text).opposite()

    def has(operator: Operator) -> Has:
        is_text = operand.data_type and operand.data_type.kind == "text"
        if operand.in_list and operator == "=" and (is_text or not text):
            return operand.has.but(ranges=ranges_where(operator, text))
        if not text or operand.data_type is None:  # no range holds the empty text
            raise Unsupported
        try:
            ranges = read_ranges(operand.data_type, ranges_where(operator, text), invariant=True)
        except UnreadableValue:
            raise Unsupported from None
        return operand.has.but(ranges=ranges)

    if operator == "=":
        return Truth(has("="), all_of([operand.present, Not(part=has("="))]))
    return Truth(has(operator), has(negated(operator)))


def _certain(condition: Condition) -> Truth:
    return Truth(condition, negation(condition))


def _between_truths(a: Truth, operator: Operator, b: Truth) -> Truth:
    """A comparison of two tests. False is less than true, so `a <= b` says "if a then b"."""
    ways = [(0, a.true, b.true), (0, a.false, b.false), (1, a.true, b.false), (-1, a.false, b.true)]

    def where(operator: Operator) -> Condition:
        return any_of(all_of(both) for outcome, *both in ways if outcome in OUTCOMES[operator])

    return Truth(where(operator), where(negated(operator)))


def _between_literals(left: exp.Expr, operator: Operator, right: exp.Expr) -> Truth:
    """A comparison of two fixed values, where no collation or data type could alter it."""
    a, b = literal(left) or "", literal(right) or ""
    if _is_quoted(left) or _is_quoted(right):
        are_words = all(re.fullmatch(r"[A-Za-z][\w-]*|", text, re.ASCII) for text in (a, b))
        if operator not in ("=", "<>") or not (a == b or (are_words and a.lower() != b.lower())):
            raise Unsupported
        outcome = int(a != b)
    else:
        x, y = (
            point("number", str(int(_TRUTH_VALUES[t])) if t in _TRUTH_VALUES else t) for t in (a, b)
        )
        if x is None or y is None:
            raise Unsupported
        outcome = (x > y) - (x < y)
    return _certain(ALWAYS if outcome in OUTCOMES[operator] else NEVER)


def _is_quoted(value: exp.Expr) -> bool:
    return any(part.is_string or isinstance(part, exp.National) for part in value.walk())


def _both(parts: list[Truth]) -> Truth:
    return _either([part.opposite() for part in parts]).opposite()


def _either(parts: list[Truth]) -> Truth:
    """The truth of an "or", with the values that it asks of one column in one test."""
    true, false = any_of(part.true for part in parts), all_of(part.false for part in parts)
    return Truth(_merged(true), _merged(false))


def _merged(condition: Condition) -> Condition:
    """The same with "a or b" and "not a and not b" as lists, and two bounds as one range."""
    if condition.kind != "all" and condition.kind != "any":
        return condition
    parts: list[Condition] = []
    places: dict[tuple[Has, bool], tuple[int, Has]] = {}
    for part in condition.parts:
        denied = part.kind == "not"
        test = part.part if part.kind == "not" else part
        if test.kind == "has" and test.ranges:
            key = test.but(ranges=()), denied
            if key in places:
                at, earlier = places[key]
                is_list = denied == (condition.kind == "all")
                joined = earlier.ranges + test.ranges
                if ranges := joined if is_list else closed(earlier.ranges, test.ranges):
                    places[key] = at, (test := test.but(ranges=ranges))
                    parts[at] = Not(part=test) if denied else test
                    continue
            places[key] = len(parts), test
        parts.append(part)
    return (all_of if condition.kind == "all" else any_of)(parts)
