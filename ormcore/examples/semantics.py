"""What GenPop and the solver both need to know of a comparison."""

from ormcore.schema.constraints import Operator

OUTCOMES: dict[Operator, tuple[int, ...]] = {
    "=": (0,),
    "<>": (-1, 1),
    "<": (-1,),
    "<=": (-1, 0),
    ">": (1,),
    ">=": (0, 1),
}
"""The results of `values.domain.compare` that satisfy each operator."""
