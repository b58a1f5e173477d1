"""The comparison operators, each defined by the orders of two values that satisfy it."""

from collections.abc import Iterable
from typing import Literal

Operator = Literal["=", "<>", "<", "<=", ">", ">="]

OUTCOMES: dict[Operator, tuple[int, ...]] = {
    "<": (-1,),
    "<=": (-1, 0),
    "=": (0,),
    "<>": (-1, 1),
    ">=": (0, 1),
    ">": (1,),
}
"""An outcome is -1, 0 or 1, as the first value is less than, equal to or more than the second."""

SYMBOLS: dict[Operator, str] = {"<": "<", "<=": "≤", "=": "=", "<>": "≠", ">=": "≥", ">": ">"}


def operator_for(outcomes: Iterable[int]) -> Operator | None:
    """The operator that exactly these outcomes satisfy; None for all three, or for none.

    >>> operator_for([0, -1])
    '<='
    """
    wanted = set(outcomes)
    return next((operator for operator, own in OUTCOMES.items() if set(own) == wanted), None)


def negated(operator: Operator) -> Operator:
    """The operator that holds exactly where this one does not.

    >>> negated("<")
    '>='
    """
    return operator_for({-1, 0, 1} - set(OUTCOMES[operator])) or operator


def mirrored(operator: Operator) -> Operator:
    """The operator that says the same with the two values swapped.

    >>> mirrored("<")
    '>'
    """
    return operator_for(-outcome for outcome in OUTCOMES[operator]) or operator
