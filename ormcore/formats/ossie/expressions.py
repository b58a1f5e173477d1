"""Ossie's expressions as sqlglot trees, and the paths and bounds in them."""

from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from math import ceil, floor

from sqlglot import Dialect, Token, TokenType, exp
from sqlglot.errors import SqlglotError

from ormcore.relational.expressions import OPERATORS, Unsupported, expanded, literal, orders_digits
from ormcore.schema.constraints import CountRange, ValueRange
from ormcore.schema.constraints.operators import mirrored, negated
from ormcore.values.domains.points import point
from ormcore.values.stated_ranges import closed, ranges_where

_MAX_TOKENS = 2000
_KEYWORDS = {"AND", "OR", "NOT", "IN", "IS", "NULL", "BETWEEN", "TRUE", "FALSE", "THEN", "ELSE"}
_LENGTH_FUNCTIONS = ("LENGTH", "LEN", "CHAR_LENGTH", "CHARACTER_LENGTH")


@dataclass(frozen=True, slots=True)
class Path:
    """A role or a concept, then relationships to follow, as in Item.offers_in(Store)."""

    names: tuple[str, ...]
    arguments: "tuple[Path, ...]" = ()


@lru_cache(maxsize=256)
def parse(text: str) -> exp.Expr | None:
    """The tree of an expression, if it has one. A path that stands alone is within an `Exists`."""
    dialect = Dialect()
    with suppress(SqlglotError, RecursionError):
        tokens = dialect.tokenize(text)
        if len(tokens) <= _MAX_TOKENS:
            trees = dialect.parser().parse(_with_plain_names(tokens), text)
            return _as_condition(trees[0]) if len(trees) == 1 and trees[0] else None
    return None


def _with_plain_names(tokens: list[Token]) -> list[Token]:
    """The tokens with Order, Date and the like as names, and EXISTS as a function or not at all."""
    is_case = any(token.token_type == TokenType.WHEN for token in tokens) and any(
        token.token_type == TokenType.THEN for token in tokens
    )
    keywords = _KEYWORDS | ({"CASE", "WHEN", "END"} if is_case else set())
    kinds = [None, *(token.token_type for token in tokens), None]
    for before, token, after in zip(kinds, tokens, kinds[2:], strict=False):
        word = token.text.upper()
        is_typed = word in ("DATE", "TIMESTAMP") and after == TokenType.STRING
        is_bare = word == "EXISTS" and after != TokenType.L_PAREN
        is_keyword = word in keywords or is_bare or is_typed
        if token.token_type in (TokenType.IDENTIFIER, TokenType.STRING):
            token.token_type = TokenType.STRING  # in double quotes too
        elif word.isidentifier() and (TokenType.DOT in (before, after) or not is_keyword):
            token.token_type = TokenType.IDENTIFIER
    return [token for token in tokens if token.token_type != TokenType.EXISTS]


def _as_condition(tree: exp.Expr) -> exp.Expr:
    tree = expanded(tree)
    if inner := _asked_to_exist(tree):
        return _as_condition(inner)
    if isinstance(tree, exp.And | exp.Or):
        join = exp.and_ if isinstance(tree, exp.And) else exp.or_
        return join(*map(_as_condition, list(tree.flatten())), copy=False)
    if isinstance(tree, exp.Not):
        inner = _as_condition(tree.this)
        return inner.this if isinstance(inner, exp.Not) else exp.Not(this=inner)
    if isinstance(tree, exp.Is) and isinstance(tree.expression, exp.Null) and path_of(tree.this):
        found = exp.Exists(this=tree.this)
        return found if tree.args.get("negate") else exp.Not(this=found)
    if type(tree) in OPERATORS and type(tree.this) in OPERATORS:  # a chain, as in 1 < x < 5
        last = type(tree)(this=tree.this.expression.copy(), expression=tree.expression)
        return exp.And(this=_as_condition(tree.this), expression=last)
    if type(tree) in OPERATORS and type(tree.expression) in OPERATORS:  # x = y < 5
        first = type(tree)(this=tree.this, expression=tree.expression.this.copy())
        return exp.And(this=first, expression=_as_condition(tree.expression))
    if isinstance(tree, exp.EQ | exp.NEQ) and any(map(_is_test, tree.iter_expressions())):
        sides = [_as_condition(side) for side in (tree.this, tree.expression)]
        return type(tree)(this=sides[0], expression=sides[1])
    if isinstance(tree, exp.Case) and not tree.this:
        for holder, key in [(tree, "default")] + [
            (branch, key) for branch in tree.args["ifs"] for key in ("this", "true")
        ]:
            holder.set(key, holder.args.get(key) and _as_condition(holder.args[key]))
    return exp.Exists(this=tree) if path_of(tree) else tree


def _is_test(tree: exp.Expr) -> bool:
    tree = tree.unnest()
    return isinstance(tree, exp.Predicate | exp.Connector | exp.Not) or bool(_asked_to_exist(tree))


def _asked_to_exist(tree: exp.Expr) -> exp.Expr | None:
    """The one argument of EXISTS, if the tree is such a call."""
    called = isinstance(tree, exp.Anonymous) and tree.name.upper() == "EXISTS"
    given = tree.expressions if called else [*tree.iter_expressions()]
    return given[0] if (called or isinstance(tree, exp.Exists)) and len(given) == 1 else None


def operands(tree: exp.Expr, joint: type[exp.And | exp.Or]) -> list[exp.Expr]:
    """The conditions that AND, or OR, joins; else the condition alone."""
    tree = tree.unnest()
    if not isinstance(tree, joint):
        return [tree]
    return [part for side in tree.flatten() for part in operands(side, joint)]


def path_of(tree: exp.Expr) -> Path | None:
    """The path that a term is, if it is one."""
    match tree := tree.unnest():
        case exp.Identifier():
            return Path((tree.name,))
        case exp.Column():
            return Path(tuple(part.name for part in tree.parts))
        case exp.Dot():
            start, end = path_of(tree.this), path_of(tree.expression)
            if start and end and not start.arguments:
                return Path(start.names + end.names, end.arguments)
        case exp.Anonymous() | exp.Bracket():
            called = Path((tree.name,)) if isinstance(tree, exp.Anonymous) else path_of(tree.this)
            given = [path for argument in tree.expressions if (path := path_of(argument))]
            if called and not called.arguments and len(given) == len(tree.expressions):
                return Path(called.names, tuple(given))
    return None


def counted(term: exp.Expr) -> str | None:
    """The concept in COUNT[Airport], if the term is such a count."""
    path = path_of(term.this) if isinstance(term, exp.Count) else _argument(term, ("COUNT",))
    return path.names[0] if path and path == Path(path.names[:1]) else None


def measured(term: exp.Expr) -> Path | None:
    """The text in LENGTH(Code), if the term is such a length."""
    is_length = isinstance(term, exp.Length)
    return path_of(term.this) if is_length else _argument(term, _LENGTH_FUNCTIONS)


def _argument(term: exp.Expr, functions: tuple[str, ...]) -> Path | None:
    call = path_of(term)
    is_call = call and ".".join(call.names).upper() in functions and len(call.arguments) == 1
    return call.arguments[0] if call and is_call else None


def bounded(tree: exp.Expr, holds: bool = True) -> tuple[exp.Expr, tuple[ValueRange, ...]] | None:
    """The one term that a condition compares with fixed values, and the ranges that it leaves."""
    tree = tree.unnest()
    if isinstance(tree, exp.Not):
        return bounded(tree.this, not holds)
    if operator := OPERATORS.get(type(tree)):
        term, value, operator = tree.this, tree.expression, operator if holds else negated(operator)
        if literal(value) is None:
            term, value, operator = value, term, mirrored(operator)
        text = literal(value)
        if text is None or orders_digits(operator, value) or _is_test(term):
            return None
        return term.unnest(), ranges_where(operator, text)
    if isinstance(tree, exp.And | exp.Or):
        parts = operands(tree, type(tree))
        found = [bound for part in parts if (bound := bounded(part, holds))]
        if len(found) == len(parts) and len({term.sql() for term, _ in found}) == 1:
            if isinstance(tree, exp.Or) == holds:
                return found[0][0], tuple(values for _, ranges in found for values in ranges)
            if len(found) == 2 and (both := closed(found[0][1], found[1][1])):
                return found[0][0], both
    return None


def as_counts(bounds: ValueRange) -> CountRange:
    """The whole numbers in a range. Raises `Unsupported` where it holds no count."""
    low, high = (point("number", end or "0") for end in (bounds.low, bounds.high))
    if low is None or high is None or max(low, high) > 10**18:
        raise Unsupported
    least = floor(low) + 1 if bounds.low_open else ceil(low)
    most = ceil(high) - 1 if bounds.high_open else floor(high)
    if bounds.high is not None and most < 0:
        raise Unsupported
    return CountRange(low=max(least, 0), high=None if bounds.high is None else most)
