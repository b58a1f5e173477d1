"""Which cases a sentence may call possible."""

from collections.abc import Callable

from ormcore.enforcement import enforceable
from ormcore.examples.outcome import Examples
from ormcore.prover.proofs import Prover
from ormcore.schema.cases import Case
from ormcore.schema.model import Schema


def not_ruled_out(schema: Schema, examples: Examples | None = None) -> Callable[[Case], bool]:
    """A test that a case fails if a quick proof rules it out, or a grid's examples have one."""
    prover = Prover(enforceable(schema)[0])
    left_out = examples.not_shown if examples else ()
    impossible = {omitted.case for omitted in left_out if omitted.verdict == "impossible"}
    return lambda case: case not in impossible and prover.rule_out(case, solve=False) is None
