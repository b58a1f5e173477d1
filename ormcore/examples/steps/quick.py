"""The steps that need no solver. Each takes a draft, and returns one that is no worse."""

from contextlib import suppress
from dataclasses import replace

from ormcore.checker import missing_cases
from ormcore.examples.draft import Draft, Step, improved, run, shortfall
from ormcore.examples.genpop.gen_pop import gen_pop, with_cases
from ormcore.examples.genpop.obligations import Runaway
from ormcore.examples.genpop.pattern import has_optional_part
from ormcore.examples.genpop.rules import RuleIndex
from ormcore.examples.lemmas import Lemmas
from ormcore.examples.plan import Task
from ormcore.examples.steps.pruning import pruned
from ormcore.examples.steps.reasons import too_few_roots
from ormcore.schema.cases import Case
from ormcore.schema.constraints.rings import implied_properties
from ormcore.schema.derived import derived_fact_type
from ormcore.schema.model import Schema
from ormcore.schema.population import empty_population
from ormcore.sizing.negotiation import greatest_demand, with_root_limit, without_types

LARGE_VIEW = 40  # fact types; beyond that, no step starts on the whole view again for a few cases
MOST_RETRIES = 24  # of single cases in one step; each costs a check
_FEW_CASES = 4


def first_draft(task: Task) -> Draft:
    """GenPop's population, before anything is proved."""
    return redraft(Draft(task, Lemmas(task.view, task.progress), empty_population(task.view)))


def redraft(draft: Draft, minimal: bool = False, index: RuleIndex | None = None) -> Draft:
    """GenPop's population under all that is known by now. It is empty if GenPop ran away."""
    task, index = draft.task, index or draft.rule_index
    try:
        population = gen_pop(index, minimal)
        nils = (c for c in task.cases if c.kind == "absent" and c not in draft.reasons)
        unused = (c for c in nils if task.supplies.is_value_like(task.view.player[c.roles[0]]))
        population = with_cases(index, population, missing_cases(task.view, population, unused))
    except Runaway as runaway:
        return replace(draft, population=empty_population(task.view), runaway=runaway.types)
    return draft.with_population(population)


def retry_nils(draft: Draft) -> Draft:
    """A finished draft without any proof, where GenPop has only used up a few nils."""
    if draft.faults.broken or draft.runaway or any(case.kind != "absent" for case in draft.missing):
        return draft
    mended = run((mend, try_minimal), draft) if len(draft.missing) <= 2 else draft
    return mended if mended.is_finished else draft


def apply_quick_proofs(draft: Draft) -> Draft:
    """Rules out what the prover's own rules can, and runs GenPop again without that."""
    task, lemmas = draft.task, draft.lemmas
    misled = bool(draft.faults.broken or draft.runaway or lemmas.empty)
    unsettled = [case for case in task.cases if case not in draft.reasons]
    suspects = unsettled if misled else draft.missing
    known = draft.with_reasons(lemmas.rule_out(case, solve=False) for case in suspects)
    if misled and (empty := lemmas.evidently_empty()):
        sizes = without_types(task.view, task.sizes, empty)
        known = replace(known, task=replace(task, sizes=sizes))
    if known is draft or known.is_finished:
        return known
    return min(redraft(known), known, key=shortfall)


def rule_out_nils_beside_facts(draft: Draft) -> Draft:
    """Gives up each nil that is proved not to occur beside a fact, where there are facts."""
    rows = draft.population.facts
    nils = (case for case in draft.missing if case.kind == "absent" and len(rows[case.fact]) > 1)
    reasons = map(draft.lemmas.rule_out_beside_facts, nils)
    return draft if draft.faults.broken else draft.with_reasons(reasons)


def mend(draft: Draft) -> Draft:
    """Takes out what breaks a constraint, and tries each missing case again on its own."""
    task, mended = draft.task, draft
    if draft.faults.broken:
        mended = draft.with_population(pruned(task, draft.population))
        lost_roots = shortfall(mended)[-1] > shortfall(draft)[-1]
        if lost_roots and greatest_demand(task.view) < 2:
            return draft
    if draft.runaway:
        return draft
    return min(draft, with_missing_cases(mended, mended.missing), key=shortfall)


def with_missing_cases(draft: Draft, cases: list[Case]) -> Draft:
    """A draft with those of some cases that GenPop can add without harm."""
    index, cases = draft.rule_index, cases[:MOST_RETRIES]
    if len(cases) > _FEW_CASES:  # one check for all of them, where they do not get in the way
        with suppress(Runaway):
            together = with_cases(index, draft.population, cases)
            draft = improved(draft, draft.with_population(together))
    for case in cases:
        if case not in draft.faults.missing:
            continue
        draft.task.progress("Making examples")
        with suppress(Runaway):
            grown = draft.with_population(with_cases(index, draft.population, [case]))
            if missing_cases(draft.task.view, grown.population, [case]):
                continue
            if lost := [other for other in grown.missing if other not in draft.missing]:
                grown = draft.with_population(with_cases(index, grown.population, lost))
            draft = improved(draft, grown)
    return draft


def try_minimal(draft: Draft) -> Draft:
    """The better of a draft and one that shows the cases and nothing more."""
    return min(draft, mend(redraft(draft, minimal=True)), key=shortfall)


def try_without_pairs(draft: Draft) -> Draft:
    """The better of a draft and a minimal one that leaves the cases of external keys for last.

    Those take many instances, which the cases of stated fact types may need more.
    """
    task, view = draft.task, draft.task.view
    derived = (derived_fact_type(view, rule) for rule in view.constraints)
    ceilings, bounds = task.sizes.ceilings, task.sizes.bounds
    costly = {key.id for key in derived if key and ceilings[key.hub_type] != bounds[key.hub_type]}
    if not costly or not shortfall(draft)[0] or len(view.facts) > LARGE_VIEW:
        return draft
    fewer = replace(task, cases=tuple(case for case in task.cases if case.fact not in costly))
    plain = redraft(draft, minimal=True, index=replace(draft, task=fewer).rule_index)
    return min(draft, mend(plain), key=shortfall)


def explain_pairs_by_size(draft: Draft) -> Draft:
    """Gives the size as the reason for an external key's cases that counting leaves no room for."""
    if draft.faults.broken:
        return draft
    return explain_by_size(draft, [case for case in draft.missing if _has_all_pairs(draft, case)])


def _has_all_pairs(draft: Draft, case: Case) -> bool:
    """Whether the root has as many pairs that differ in one part as it can hold.

    Such pairs form no cycle, so n instances hold n - 1. One more must lack an optional part.
    """
    task, view = draft.task, draft.task.view
    key = view.constraint.get(case.fact)
    derived = derived_fact_type(view, key) if key else None
    room = derived and task.sizes.ceilings[derived.hub_type]
    if not derived or not room:
        return False
    shown = sum(c.fact == case.fact and c not in draft.faults.missing for c in task.cases)
    return shown >= room - 1 - has_optional_part(view, derived)


def explain_by_size(draft: Draft, cases: list[Case]) -> Draft:
    """Gives the size as the reason for those of some cases that GenPop can add with more roots."""
    task = draft.task
    if not cases or task.plan.root is None:
        return draft
    sizes = with_root_limit(task.view, task.sizes, 4 * (task.sizes.root_limit + len(cases)))
    roomy = with_missing_cases(replace(draft, task=replace(task, sizes=sizes)), cases)
    grew = len(roomy.population.instances[task.plan.root]) > task.sizes.root_limit
    fitting = (case for case in cases if grew and case not in roomy.faults.missing)
    return draft.with_reasons(too_few_roots(task, case) for case in fitting)


def may_have_empty_types(draft: Draft) -> bool:
    """Whether z3 should look for types without instances before GenPop spends more on a draft."""
    large = len(draft.task.view.facts) > LARGE_VIEW
    return bool(draft.runaway or (large and draft.faults.broken and chained_types(draft.task.view)))


def chained_types(view: Schema) -> list[str]:
    """The players of the rings whose chains must end. Other constraints may not let them."""
    rings = (rule for rule in view.constraints if rule.kind == "ring")
    ending = (ring for ring in rings if "acyclic" in implied_properties(ring.properties))
    return list(dict.fromkeys(view.player[role] for ring in ending for role in ring.roles))


MENDING_STEPS: tuple[Step, ...] = (
    rule_out_nils_beside_facts,
    mend,
    explain_pairs_by_size,
    try_minimal,
    try_without_pairs,
    rule_out_nils_beside_facts,
    explain_pairs_by_size,
)


def mend_faults(draft: Draft) -> Draft:
    """What GenPop can do about the faults of a draft, unless a proof should come first."""
    return draft if may_have_empty_types(draft) else run(MENDING_STEPS, draft)


QUICK_STEPS: tuple[Step, ...] = (retry_nils, apply_quick_proofs, mend_faults)
