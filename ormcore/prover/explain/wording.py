"""Why something cannot occur, as plain sentences."""

from collections.abc import Sequence

from ormcore.language.english import listing, sentence
from ormcore.prover.explain.causes import NO_DUPLICATES, amount, causes_of, counted, joined
from ormcore.prover.rules.goals import AtLeast, Demand, Fewer, Without
from ormcore.prover.rules.refutation import Refutation
from ormcore.schema.model import Schema
from ormcore.sizing.sizes import Bound


def reason(claim: str, causes: Sequence[str]) -> str:
    """A claim and its causes as one sentence."""
    return sentence(f"{claim}: {joined(causes)}" if causes else claim)


def explain_bound(schema: Schema, bound: Bound) -> str:
    """Such as "At most 2 Desks: each Desk has its own Colour, and Colour has 2 values."."""
    return reason(
        f"at most {amount(schema, bound.subject, bound.size)}", causes_of(schema, (bound,))
    )


def refutation_causes(schema: Schema, found: Refutation) -> list[str]:
    """The clauses that tell the steps of a refutation."""
    return causes_of(
        schema, found.support, [c for demand in found.demands for c in demand.constraints]
    )


def refutation_claim(schema: Schema, found: Refutation) -> str:
    """What the argument comes to, in a few words."""
    failing, last = found.demands[0], found.demands[-1]
    match failing:
        case AtLeast():
            return _shortage(schema, failing, found)
        case Without():
            player = counted(schema, failing.mentions[0], one=True)
            return f"other constraints make the role mandatory for each {player}"
        case Fewer(mentions=(_, large), times=1):
            if last is not failing:
                return f"that would leave too few {_things(schema, last)}"
            if large in schema.types:
                return f"counting makes the role mandatory for each {counted(schema, large, True)}"
            return "counting leaves no room for such a repeat"
    return solver_claim(found.constraints)


def solver_claim(core: Sequence[str]) -> str:
    """The claim of a proof that has no steps to tell, only its constraints."""
    if len(core) > 1:
        return "these constraints together rule it out"
    return "a constraint rules it out" if core else NO_DUPLICATES


def _shortage(schema: Schema, demand: AtLeast, found: Refutation) -> str:
    limits = [reason for reason in found.support if isinstance(reason, Bound)]
    if len(limits) > 1:
        return f"it takes {demand.count:,} combinations of {_things(schema, demand)}, too many"
    subject, size = limits[0].subject, limits[0].size
    if demand.everywhere:
        return f"no population at all has the {amount(schema, subject, demand.count)} required"
    if size == 0:
        return f"there can be {amount(schema, subject, 0)}"
    return f"it takes {amount(schema, subject, demand.count)}, but there can be only {size:,}"


def _things(schema: Schema, demand: Demand) -> str:
    return listing(counted(schema, quantity) for quantity in demand.mentions)
