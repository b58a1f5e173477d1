"""`empty`: the types that no finite population gives an instance, grouped by cause."""

from collections.abc import Mapping

from ormcore.findings.finding import Finding, grouped, to_examine
from ormcore.language.english import sentence
from ormcore.progress import Progress
from ormcore.prover.explain.causes import amount
from ormcore.prover.explain.wording import reason
from ormcore.prover.proofs import Proof, Prover
from ormcore.prover.rules.goals import minimums
from ormcore.prover.rules.theory import Theory
from ormcore.schema.constraints import Cardinality, CountRange
from ormcore.schema.model import Schema
from ormcore.sizing.premises import Inequality, Premise
from ormcore.sizing.quantities import owner_of
from ormcore.sizing.sizes import Bound, Bounds, constraints_of, resize


def without_contradictions(schema: Schema, progress: Progress) -> tuple[Prover, dict[str, Proof]]:
    """A prover for the schema once every minimum that no population can reach may be zero too.

    Such a minimum makes every type empty, which would hide all else. Its subject gets the proof.
    """
    prover, unreachable = Prover(schema, progress), {}
    while minimums(prover.schema) and (proof := prover.rule_out_everything()):
        blamed = [m for m in minimums(prover.schema) if m.constraints[0] in proof.constraints]
        if not blamed:
            break
        unreachable[owner_of(schema, blamed[0].mentions[0])] = proof
        eased = (
            constraint.but(ranges=(CountRange(high=0), *constraint.ranges))
            if isinstance(constraint, Cardinality) and constraint.id == blamed[0].constraints[0]
            else constraint
            for constraint in prover.schema.constraints
        )
        prover = Prover(schema.with_constraints(eased), progress)
    return prover, unreachable


def with_proofs(
    theory: Theory, unreachable: Mapping[str, Proof], solved: Mapping[str, Proof]
) -> Bounds:
    """The bounds once the solver's proofs count too. It looks only so far, so zeros spread here."""
    bounds = theory.bounds.copy()
    simplest_first = sorted(solved.items(), key=lambda item: len(item[1].constraints))
    for subject, proof in (*unreachable.items(), *simplest_first):
        proved = Inequality("constraint", subject, (), proof.constraints, factor=0)
        if bounds.lower(Bound(subject, 0, (proved,))):
            resize(bounds, theory.dependants, [subject])
    return bounds


def empty_findings(
    prover: Prover, sizes: Bounds, unreachable: Mapping[str, Proof], solved: Mapping[str, Proof]
) -> list[Finding]:
    """One finding for each cause of emptiness. `solved` has the proofs that took the solver."""
    schema, bounds = prover.schema, sizes.why
    proofs = dict(unreachable)
    followers: dict[str, list[Finding]] = {}
    zeros = (bounds[subject] for subject in (*schema.types, *schema.facts) if subject in bounds)
    origins = {str(b.subject): _origin(schema, b, unreachable) for b in zeros if b.size == 0}
    roots = {origin: origin for origin in origins.values()}
    by_cause: dict[frozenset[str], str] = {}
    for root in (root for root in roots if root not in proofs and root not in solved):
        if proof := prover.rule_out_instance(root, solve=False):
            roots[root] = by_cause.setdefault(frozenset(proof.constraints), root)
            proofs.setdefault(roots[root], proof)
    for root in sorted(filter(solved.get, roots), key=lambda root: len(solved[root].constraints)):
        needs = set(solved[root].constraints)
        roots[root] = next((r for r, p in proofs.items() if needs.issuperset(p.constraints)), root)
        proofs.setdefault(roots[root], solved[root])
    for subject, origin in origins.items():
        if subject not in proofs:
            own, root = solved.get(subject), roots[origin]
            ids = own.constraints if own else constraints_of((bounds[subject],))
            followers.setdefault(root, []).append(_consequence(schema, subject, root, ids))
    causes = (_cause(schema, root, proof, root in unreachable) for root, proof in proofs.items())
    return [f for cause in causes for f in grouped([cause, *followers.get(cause.subject, ())])]


def _origin(schema: Schema, bound: Bound, unreachable: Mapping[str, Proof]) -> str:
    """The type in which the emptiness began."""
    zeros = [step for step in bound.chain() if step.size == 0]
    required = [zero for zero in zeros if owner_of(schema, zero.subject) in unreachable]
    first = [zero for zero in zeros if not any(_is_zero(cause) for cause in zero.support)]
    return owner_of(schema, (required + first)[0].subject)


def _is_zero(cause: Premise | Bound) -> bool:
    return isinstance(cause, Bound) and cause.size == 0


def _cause(schema: Schema, subject: str, proof: Proof, required: bool) -> Finding:
    message = reason(f"there can be {amount(schema, subject, 0)}", proof.causes)
    if required:
        message += " As some are required, the schema has no population at all."
    examine = to_examine(schema, subject, proof.constraints)
    return Finding("empty", subject, message, proof.constraints, examine)


def _consequence(schema: Schema, subject: str, root: str, constraints: tuple[str, ...]) -> Finding:
    none, nor = amount(schema, subject, 0), amount(schema, root, 0)
    message = sentence(f"there can be {none}, for the same reason that there can be {nor}")
    return Finding("empty", subject, message, constraints, to_examine(schema, subject, constraints))
