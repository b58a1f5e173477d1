"""The part of Ossie's expression language that can become constraints."""

import re
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from ormcore.schema.constraints import Operator

_MAX_TOKENS = 2000
_MAX_DEPTH = 30
_LENGTH_FUNCTIONS = ("LENGTH", "LEN", "CHAR_LENGTH", "CHARACTER_LENGTH")
_TOKEN = re.compile(
    r"""\s*('(?:[^']|'')*'|"[^"]*"|[+-]?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?(?!\w)|\w+|[<>=!]=|<>|\S)"""
)
_OPERATORS: dict[str, Operator] = {
    "==": "=", "=": "=", "!=": "<>", "<>": "<>", "<": "<", "<=": "<=", ">": ">", ">=": ">=",
}  # fmt: skip


class Unsupported(Exception):
    """An expression that says more than a constraint here can."""


@dataclass(frozen=True, slots=True)
class Value:
    """A literal."""

    text: str
    quoted: bool = False


@dataclass(frozen=True, slots=True)
class Path:
    """A role or a concept, then relationships to follow, as in Item.offers_in(Store)."""

    names: tuple[str, ...]
    arguments: "tuple[Path, ...]" = ()


@dataclass(frozen=True, slots=True)
class Count:
    """The number of instances of a concept: COUNT[Airport]."""

    concept: str


@dataclass(frozen=True, slots=True)
class Length:
    """The number of characters in a text: LENGTH(Code)."""

    text: Path


Term = Value | Path | Count | Length


@dataclass(frozen=True, slots=True)
class Comparison:
    """Two terms and an operator."""

    left: Term
    operator: Operator
    right: Term


@dataclass(frozen=True, slots=True)
class Connective:
    """AND, OR or NOT, with its operands."""

    kind: Literal["and", "or", "not"]
    parts: "tuple[Condition, ...]"


Condition = Path | Comparison | Connective


def parse_condition(text: str) -> Condition:
    """The tree of an expression. Raises Unsupported for arithmetic, functions and the like."""
    tokens = _TOKEN.findall(text.rstrip())
    if len(tokens) > _MAX_TOKENS:
        raise Unsupported
    parser = _Parser(tokens)
    condition = parser.condition()
    parser.expect("")
    return condition


def conjuncts(condition: Condition) -> tuple[Condition, ...]:
    """The conditions that are joined by AND, or the condition alone."""
    both = isinstance(condition, Connective) and condition.kind == "and"
    return condition.parts if both and isinstance(condition, Connective) else (condition,)


def _joined(kind: Literal["and", "or"], parts: list[Condition]) -> Condition:
    flat: list[Condition] = []
    for part in parts:
        flat += part.parts if isinstance(part, Connective) and part.kind == kind else [part]
    return flat[0] if len(flat) == 1 else Connective(kind, tuple(flat))


class _Parser:
    def __init__(self, tokens: list[str]) -> None:
        self._tokens = ["", *reversed(tokens)]  # the next token is last; "" is the end
        self._depth = 0

    def _take(self, word: str) -> bool:
        taken = self._tokens[-1].upper() == word
        if taken and word:
            self._tokens.pop()
        return taken

    def expect(self, word: str) -> None:
        if not self._take(word):
            raise Unsupported

    def _deeper(self, step: int) -> None:
        self._depth += step
        if self._depth > _MAX_DEPTH:
            raise Unsupported

    def condition(self) -> Condition:
        options = []
        while True:
            parts = [self._factor()]
            while self._take("AND"):
                parts.append(self._factor())
            options.append(_joined("and", parts))
            if not self._take("OR"):
                return _joined("or", options)

    def _factor(self) -> Condition:
        self._deeper(1)
        self._take("EXISTS")
        if self._take("NOT"):
            found: Condition = Connective("not", (self._factor(),))
        elif self._take("("):
            found = self.condition()
            self.expect(")")
        else:
            found = self._predicate()
        self._deeper(-1)
        return found

    def _predicate(self) -> Condition:
        left = self._term()
        if self._take("BETWEEN"):
            return Connective("and", self._ends(left, ">=", "<="))
        if self._take("NOT"):
            if self._take("BETWEEN"):
                return Connective("or", self._ends(left, "<", ">"))
            self.expect("IN")
            return _joined("and", [Comparison(left, "<>", term) for term in self._list()])
        if self._take("IN"):
            return _joined("or", [Comparison(left, "=", term) for term in self._list()])
        if self._tokens[-1] in _OPERATORS:
            return self._chain(left)
        if self._take("IS"):
            self.expect("NOT")
            self.expect("NULL")
        if not isinstance(left, Path):
            raise Unsupported
        return left

    def _ends(self, left: Term, low: Operator, high: Operator) -> tuple[Comparison, Comparison]:
        first = Comparison(left, low, self._term())
        self.expect("AND")
        return first, Comparison(left, high, self._term())

    def _chain(self, first: Term) -> Condition:
        terms, operators = [first], []
        while self._tokens[-1] in _OPERATORS:
            operators.append(_OPERATORS[self._tokens.pop()])
            terms.append(self._term())
        pairs = zip(pairwise(terms), operators, strict=True)
        return _joined("and", [Comparison(a, operator, b) for (a, b), operator in pairs])

    def _list(self) -> list[Term]:
        self._deeper(1)
        closing = "]" if self._take("[") else ")"
        if closing == ")":
            self.expect("(")
        terms = [self._term()]
        while self._take(","):
            terms.append(self._term())
        self.expect(closing)
        self._deeper(-1)
        return terms

    def _term(self) -> Term:
        token = self._name()
        if token.upper() in ("DATE", "TIMESTAMP") and self._tokens[-1].startswith("'"):
            token = self._tokens.pop()
        if len(token) > 1 and token[0] in "'\"":
            return Value(token[1:-1].replace("''", "'"), quoted=True)
        if re.match(r"[+-]?\d+(?![^\WeE])", token) or token.upper() in ("TRUE", "FALSE"):
            return Value(token.lower())
        names = [token]
        while self._take("."):
            names.append(self._name())
        arguments = self._list() if self._tokens[-1] in ("(", "[") else []
        paths = tuple(argument for argument in arguments if isinstance(argument, Path))
        if len(paths) < len(arguments):
            raise Unsupported
        if [name.upper() for name in names] == ["COUNT"] and len(paths) == 1:
            if len(paths[0].names) > 1 or paths[0].arguments:
                raise Unsupported
            return Count(paths[0].names[0])
        if len(names) == len(paths) == 1 and token.upper() in _LENGTH_FUNCTIONS:
            return Length(paths[0])
        return Path(tuple(names), paths)

    def _name(self) -> str:
        if not self._tokens[-1]:
            raise Unsupported
        return self._tokens.pop()
