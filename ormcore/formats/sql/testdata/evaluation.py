"""The value of an expression for one row, in SQL's logic of true, false and unknown (None).

It serves what no condition can say: patterns, lengths, arithmetic and computed columns.
"""

import operator
import re
from collections.abc import Callable, Iterable, Mapping
from fnmatch import fnmatchcase
from fractions import Fraction
from typing import Any

from sqlglot import exp

from ormcore.relational.expressions import Unsupported, expanded
from ormcore.schema.elements import DataType
from ormcore.values.domains.data_types import span_of
from ormcore.values.domains.points import Line, point
from ormcore.values.notation.dates import DAY

Value = bool | int | Fraction | str | None
ColumnValues = Mapping[str, Value]


class Moment(Fraction):
    """A date or a timestamp, in seconds."""


class Time(Fraction):
    """A time of day, in seconds."""


class Duration(Fraction):
    """An interval, in seconds."""


NOW = ""  # the key in a row for the current moment, without which that is unsupported
_SAFE_LENGTH = 20
_SECONDS = {
    "SECOND": 1, "MINUTE": 60, "HOUR": 3600, "DAY": DAY, "WEEK": 7 * DAY, "MONTH": 31 * DAY,
    "YEAR": 366 * DAY,
}  # fmt: skip
COMPARISONS: dict[type[exp.Expr], Callable[[Any, Any], bool]] = {
    exp.EQ: operator.eq, exp.NEQ: operator.ne, exp.LT: operator.lt,
    exp.LTE: operator.le, exp.GT: operator.gt, exp.GTE: operator.ge,
}  # fmt: skip
_ARITHMETIC: dict[type[exp.Expr], Callable[..., Value]] = {
    exp.Add: operator.add, exp.Sub: operator.sub, exp.Mul: operator.mul, exp.Mod: operator.mod,
    exp.Neg: operator.neg, exp.Abs: abs,
}  # fmt: skip
_PATTERN_TESTS = (exp.Like, exp.ILike, exp.Glob, exp.RegexpLike, exp.RegexpILike)
_ON_TEXT: dict[type[exp.Expr], Callable[[str], Value]] = {
    exp.Length: len, exp.Lower: str.lower, exp.Upper: str.upper, exp.Trim: str.strip,
}  # fmt: skip


def value_of(text: str, data_type: DataType) -> Value:
    """What a text stands for in a column of some type. Raises `Unsupported`."""
    if data_type.kind == "boolean":
        return text.lower() in ("true", "t", "1")
    span = span_of(data_type)
    return _on_line(span.line, text) if span else text


def like(other: Value, value: Value) -> Value:
    """A value as SQL takes it beside another: a text beside a number or a date is one too."""
    if not isinstance(value, str) or other is None or isinstance(other, str):
        return value
    if isinstance(other, bool):
        return value_of(value, DataType(kind="boolean"))
    lines: dict[type, Line] = {Moment: "moment", Time: "time"}
    return _on_line(lines.get(type(other), "number"), value)


def _on_line(line: Line, text: str) -> Value:
    if line == "moment":
        text = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text.removesuffix("+00"))
    at = point(line, text) if line == "number" or not re.search(r"[/+]", text) else None
    if at is None:
        raise Unsupported
    return Moment(at) if line == "moment" else Time(at) if line == "time" else at


def evaluate(node: exp.Expr, row: ColumnValues) -> Value:
    """The value of an expression. Raises `Unsupported`."""
    value = _evaluate(expanded(node := node.unnest()), row)
    return _negated(value) if node.args.get("negate") else value


def truth(node: exp.Expr, row: ColumnValues) -> bool | None:
    value = evaluate(node, row)
    if isinstance(value, str):
        raise Unsupported
    return None if value is None else bool(value)


def _evaluate(node: exp.Expr, row: ColumnValues) -> Value:
    match node:
        case exp.Column() if node.meta.get("key") in row:
            return row[node.meta["key"]]
        case exp.Column() if node.this.args.get("quoted"):
            return node.name  # SQLite takes "a" for a text where there is no such column
        case exp.Literal():
            return node.name if node.is_string else _on_line("number", node.name)
        case exp.National() | exp.ByteString():
            return node.name
        case exp.CurrentDate() | exp.CurrentTimestamp() | exp.Localtimestamp() if NOW in row:
            return row[NOW]
        case exp.Interval() if NOW in row:  # months and years are rough, so no rule is read off it
            unit, amount = (
                node.text("unit").upper().removesuffix("S"),
                like(0, evaluate(node.this, row)),
            )
            if unit in _SECONDS and isinstance(amount, int):
                return Duration(amount * _SECONDS[unit])
        case exp.Null():
            return None
        case exp.Boolean():
            return bool(node.this)
        case exp.Introducer():
            return evaluate(node.expression, row)
        case exp.Cast():
            return _cast(evaluate(node.this, row), node.to)
        case exp.Not():
            return _negated(truth(node.this, row))
        case exp.And():
            return _all(truth(part, row) for part in node.flatten())
        case exp.Or():
            return _any(truth(part, row) for part in node.flatten())
        case exp.Xor():
            return _compare(operator.ne, truth(node.this, row), truth(node.expression, row))
        case exp.Is() | exp.NullSafeEQ() | exp.NullSafeNEQ():
            left, right = evaluate(node.this, row), evaluate(node.expression, row)
            same = left is right if None in (left, right) else _compare(operator.eq, left, right)
            return same != isinstance(node, exp.NullSafeNEQ)
        case exp.Case() | exp.If():
            return _choose(node, row)
        case exp.Coalesce():
            values = (evaluate(part, row) for part in (node.this, *node.expressions))
            return next((value for value in values if value is not None), None)
        case exp.Anonymous() if node.name.lower() in ("num_nulls", "num_nonnulls"):
            nulls = sum(evaluate(part, row) is None for part in node.expressions)
            return nulls if node.name.lower() == "num_nulls" else len(node.expressions) - nulls
    if test := COMPARISONS.get(type(node)):
        return _compare(test, evaluate(node.this, row), evaluate(node.expression, row))
    return _apply(node, [evaluate(part, row) for part in node.iter_expressions()])


def _apply(node: exp.Expr, values: list[Value]) -> Value:
    texts = [value for value in values if isinstance(value, str)]
    kind = type(node)
    known = kind in _ARITHMETIC or (kind in _ON_TEXT and len(values) == 1)
    if not known and not isinstance(node, _PATTERN_TESTS):
        raise Unsupported
    if None in values:
        return None
    match values:
        case [Moment() as start, Duration() as length] if kind in (exp.Add, exp.Sub):
            return Moment(start + length if kind is exp.Add else start - length)
    if kind in _ON_TEXT and texts:
        return _ON_TEXT[kind](texts[0])
    if kind in _ARITHMETIC and not any(
        isinstance(v, str | Moment | Time | Duration) for v in values
    ):
        return _ARITHMETIC[kind](*values) if kind is not exp.Mod or values[1] else None
    if known or len(texts) != 2:
        raise Unsupported
    return _matches(node, *texts)


def _matches(node: exp.Expr, text: str, pattern: str) -> bool:
    if isinstance(node, exp.Glob):
        return fnmatchcase(text, pattern.replace("[^", "[!"))
    if isinstance(node, exp.Like | exp.ILike) and not set(pattern) & set("[\\"):
        parts = ({"%": ".*", "_": "."}.get(c) or re.escape(c) for c in re.sub("%+", "%", pattern))
        pattern = f"^{''.join(parts)}$"
    elif isinstance(node, exp.Like | exp.ILike) or re.search(r"\[[:\[]", pattern):
        raise Unsupported
    if len(text) > _SAFE_LENGTH and re.search(r"[+*}]\??\)+[+*]", pattern):  # it may never finish
        raise Unsupported
    try:
        folding = re.I if isinstance(node, exp.ILike | exp.RegexpILike) else re.NOFLAG
        return bool(re.search(pattern, text, folding))
    except re.error:
        raise Unsupported from None


def _cast(value: Value, to: exp.DataType) -> Value:
    if to.is_type("date") and value is not None:
        moment = like(Moment(), value)
        return Moment(moment // DAY * DAY) if isinstance(moment, Moment) else moment
    if to.is_type(*exp.DataType.NUMERIC_TYPES):
        return int(value) if isinstance(value, bool) else like(0, value)
    if to.is_type("interval"):
        raise Unsupported
    return value


def _choose(node: exp.Case | exp.If, row: ColumnValues) -> Value:
    branches = node.args["ifs"] if isinstance(node, exp.Case) else [node]
    operand = node.args.get("this") if isinstance(node, exp.Case) else None
    for branch in branches:
        if operand is None:
            chosen = truth(branch.this, row)
        else:
            chosen = _compare(operator.eq, evaluate(operand, row), evaluate(branch.this, row))
        if chosen:
            return evaluate(branch.args["true"], row)
    otherwise = node.args.get("default") or node.args.get("false")
    return None if otherwise is None else evaluate(otherwise, row)


def _compare(test: Callable[[Any, Any], bool], left: Value, right: Value) -> bool | None:
    if left is None or right is None:
        return None
    left, right = like(right, left), like(left, right)
    if isinstance(left, Moment | Time) != isinstance(right, Moment | Time):
        raise Unsupported
    return test(left, right)


def _negated(value: Value) -> bool | None:
    return None if value is None else not value


def _all(values: Iterable[bool | None]) -> bool | None:
    seen = set(values)
    return False if False in seen else None if None in seen else True


def _any(values: Iterable[bool | None]) -> bool | None:
    return _negated(_all(map(_negated, values)))
