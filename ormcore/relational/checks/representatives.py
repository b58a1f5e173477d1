"""A few values for each column that stand for all, as far as one condition can tell.

A condition that only tests columns for NULL, and compares them with constants and with each
other, cannot tell apart two values between the same constants.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

from sqlglot import exp

from ormcore.relational.checks.evaluation import (
    COMPARISONS,
    Moment,
    Time,
    Unsupported,
    Value,
    evaluate,
    like,
    quantified,
)
from ormcore.schema.elements import DataType

_ZEROS: dict[str, Value] = {
    "date": Moment(), "datetime": Moment(), "time": Time(), "text": "", "uuid": "", "binary": "",
    "unspecified": "",
}  # fmt: skip


@dataclass(frozen=True)
class Uses:
    """How a condition uses its columns."""

    constants: dict[str, list[Any]]  # what each is compared with, in the order of the text
    pairs: list[tuple[str, str]]  # the columns that are compared with each other


def uses_of(tree: exp.Expr, types: Mapping[str, DataType]) -> Uses:
    """Raises `Unsupported` if a column is put to any use but those that this module names."""
    uses = Uses({}, [])
    for column in tree.find_all(exp.Column, bfs=False):
        if (key := column.meta["key"]) not in types:
            continue
        constants = uses.constants.setdefault(key, [])
        zero = _ZEROS.get(types[key].kind, 0)
        for other in () if types[key].kind == "boolean" else _counterparts(column, zero):
            if isinstance(bare := _bare(other), exp.Column) and bare.meta["key"] in types:
                if type(_ZEROS.get(types[bare.meta["key"]].kind, 0)) is not type(zero):
                    raise Unsupported
                uses.pairs.extend([(key, bare.meta["key"])] * (bare.meta["key"] != key))
            elif (value := like(zero, _constant(other, types))) is not None:
                if type(value) is not type(zero) and type(zero) is not int:
                    raise Unsupported
                constants += [value] * (value not in constants)
    return uses


def _constant(node: exp.Expr, types: Mapping[str, DataType]) -> Value:
    if any(column.meta["key"] in types for column in node.find_all(exp.Column)):
        raise Unsupported
    return evaluate(node, {})


def _bare(node: exp.Expr) -> exp.Expr:
    while isinstance(node, exp.Paren | exp.Cast):
        node = node.this
    return node


def _counterparts(column: exp.Expr, zero: Value) -> Iterator[exp.Expr]:
    """What a column is compared with where it stands."""
    node, parent = column, column.parent
    while isinstance(parent, exp.Paren | exp.Cast | exp.Coalesce):
        if isinstance(parent, exp.Cast) and not _keeps_values(parent.to, zero):
            raise Unsupported
        if isinstance(parent, exp.Coalesce) and not isinstance(parent.parent, exp.Is):
            raise Unsupported
        node, parent = parent, parent.parent
    if isinstance(parent, exp.Binary) and isinstance(
        parent, (*COMPARISONS, exp.Is, exp.NullSafeEQ, exp.NullSafeNEQ)
    ):
        other = parent.expression if node is parent.this else parent.this
        yield from quantified(other) or [other]
    elif isinstance(parent, exp.In | exp.Between):
        others = (part for part in parent.iter_expressions() if part is not node)
        yield from others if node is parent.this else [parent.this]
    elif isinstance(parent, exp.Case) and node is parent.this:
        yield from (branch.this for branch in parent.args["ifs"])
    elif not (isinstance(parent, exp.Anonymous) and parent.name.lower().startswith("num_n")):
        raise Unsupported


def _keeps_values(to: exp.DataType, zero: Value) -> bool:
    if isinstance(zero, str):
        return to.is_type(*exp.DataType.TEXT_TYPES, "bpchar")
    return type(zero) is int and to.is_type(*exp.DataType.REAL_TYPES) and not to.expressions


def representatives(column: str, data_type: DataType, uses: Uses) -> list[Any]:
    """The constants that matter to a column, with values below, between and above them, sorted."""
    if data_type.kind == "boolean":
        return [False, True]
    group = {column}
    for _ in uses.pairs:
        group |= {member for pair in uses.pairs if group & set(pair) for member in pair}
    zero: Any = _ZEROS.get(data_type.kind, 0)
    constants = sorted({constant for member in group for constant in uses.constants[member]})
    steps = range(1, len(group) + 1)
    if isinstance(zero, str):
        return sorted({*constants, *(start + chr(n) for start in ("", *constants) for n in steps)})
    ends = [constants[0] - 1, *constants, constants[-1] + 1] if constants else [0, 1]
    gaps = (a + (b - a) * Fraction(n, len(steps) + 1) for a, b in pairwise(ends) for n in steps)
    kind = Fraction if type(zero) is int else type(zero)
    return [kind(value) for value in sorted([*constants, *gaps])]
