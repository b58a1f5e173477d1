"""The steps that call z3 or the SAT solver. Each returns a draft that is no worse."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from ormcore.examples.dependencies import contents_of
from ormcore.examples.draft import Draft, Step, improved, run, shortfall
from ormcore.examples.genpop.gen_pop import completed
from ormcore.examples.genpop.obligations import Runaway
from ormcore.examples.memo import Memo
from ormcore.examples.outcome import NotShown
from ormcore.examples.sat.completion import Problem, Solution, solve
from ormcore.examples.sat.pools import SearchScope, scope_of
from ormcore.examples.steps import quick
from ormcore.examples.steps.pruning import pruned
from ormcore.examples.steps.reasons import only_alone, too_few_roots
from ormcore.examples.steps.regions import (
    merged,
    part_in,
    pinned_in,
    region_of,
    subjects_under,
    widened,
    with_tied,
)
from ormcore.examples.supplies import Drawn
from ormcore.schema.cases import Case
from ormcore.schema.model import Schema
from ormcore.schema.population import Population, empty_population, renumbered

SMALL_VIEW = 8  # fact types; it gets a try with more room, and up to twice as many, no regions
MOST_PROOFS = 16  # in one step; each may take z3 a tenth of a second
NEAR_BUDGET = 60_000  # variables, in all the regions of one step together
LITTLE_ROOM, MUCH_ROOM = 2, 5  # spare instances and rows

_solutions: Memo[tuple[Problem, Drawn, Solution]] = Memo(64)


def prove_types_empty(draft: Draft) -> Draft:
    """Asks z3 about the types that ran away or lie under a ring, and drafts again without them."""
    waited, lemmas = quick.may_have_empty_types(draft), draft.lemmas
    chained = quick.chained_types(draft.task.view)
    lost = [t for t in chained if draft.faults.broken or not draft.population.instances[t]]
    for type_id in list(dict.fromkeys([*lost, *draft.runaway]))[:MOST_PROOFS]:
        known, lemmas = lemmas, lemmas.with_empty(type_id)
        if lemmas is not known:
            draft = quick.apply_quick_proofs(replace(draft, lemmas=lemmas))
            if not draft.runaway:
                break
    return run(quick.MENDING_STEPS, draft) if waited or lemmas.empty else draft


def prove_cases_impossible(draft: Draft) -> Draft:
    """Asks z3 about the missing cases that it has not been asked about."""
    cases = [case for case in draft.missing if case not in draft.unproved][:MOST_PROOFS]
    for at, case in enumerate(cases, 1):
        draft.task.progress(f"Explaining the missing cases: {at} of {len(cases)}")
        draft = draft.with_reasons([draft.lemmas.rule_out(case, solve=True)])
    return replace(draft, unproved=draft.unproved.union(cases))


def search_near_faults(draft: Draft) -> Draft:
    """Mends each fault in a region around it, which grows for as long as that may help."""
    view, budget = draft.task.view, NEAR_BUDGET
    searched: list[set[str]] = []
    is_whole = draft.task.plan.root is None  # a whole schema gets no other search
    for fault in _faults(draft) if is_whole or len(view.facts) > 2 * SMALL_VIEW else ():
        subjects = with_tied(view, subjects_under(view, [fault]))
        while budget > 0 and fault in _faults(draft) and subjects not in searched:
            searched.append(subjects)
            problem = _near(draft, region_of(view, subjects))
            solution = _solve(draft, problem)
            budget -= max(solution.effort, NEAR_BUDGET // 8)  # each is also completed and checked
            found = _completed(draft, solution.population) if solution.population else draft
            fresh = set(_faults(found)) - set(_faults(draft))
            draft = improved(draft, found)
            if fresh and not draft.faults.broken:
                draft = improved(draft, prune(found))
            if solution.ran_out:
                break
            wider = with_tied(view, subjects | subjects_under(view, fresh))
            subjects = widened(view, subjects) if wider <= subjects else wider
    return draft


def _faults(draft: Draft) -> list[str]:
    """The broken constraints, and the fact types, stated or derived, that lack a case."""
    broken = (rule for rule in draft.faults.broken if rule in draft.task.view.constraint)
    return list(dict.fromkeys([*broken, *(case.fact for case in draft.missing)]))


def _near(draft: Draft, region: Schema) -> Problem:
    """The question about a region. What the root's size leaves room for limits its types."""
    task, whole = draft.task, draft.population
    ceilings = ((t, task.sizes.ceilings[t]) for t in region.types)
    limits = {t: most for t, most in ceilings if most is not None and most != task.sizes.bounds[t]}
    scope = scope_of(region, region.facts, LITTLE_ROOM, _wanted(draft, region))
    problem = _problem(draft, region, part_in(region, whole), scope)
    return replace(problem, root=None, limits=limits, pinned=pinned_in(region, task.view, whole))


def _completed(draft: Draft, part: Population) -> Draft:
    """The draft as the solver changed it in a region, and as GenPop completes that outside it."""
    task, whole = draft.task, draft.population
    population = merged(task.view, whole, part)
    changed = [s for s in task.turn_of if contents_of(population, s) != contents_of(whole, s)]
    with suppress(Runaway):
        return draft.with_population(
            renumbered(task.view, completed(draft.rule_index, population, changed))
        )
    return draft


def search_whole_view(draft: Draft) -> Draft:
    """Gives the solver the whole view: first as it is, then afresh, then with more room."""
    task, best = draft.task, draft
    reasons: list[NotShown] = []
    for start, scope in _tries(draft):
        solution = _solve(draft, _problem(draft, task.view, start, scope))
        if solution.population is None:
            continue
        found = draft.with_population(renumbered(task.view, solution.population))
        if (shortfall(found), bool(reasons)) <= (shortfall(best), False):
            best = found
            reasons = [too_few_roots(task, case) for case in solution.need_room]
            reasons += [only_alone(task, found.population, case) for case in solution.alone]
        may_fit = solution.alone and len(task.view.facts) <= SMALL_VIEW
        if best.with_reasons(reasons).is_finished and not may_fit:
            break
    return best.with_reasons(reasons)


def _tries(draft: Draft) -> Iterator[tuple[Population, SearchScope]]:
    view, root, population = draft.task.view, draft.task.plan.root, draft.population
    if root is None or (len(view.facts) > quick.LARGE_VIEW and not _lacks_most_cases(draft)):
        return
    yield population, scope_of(view, view.facts, LITTLE_ROOM, draft.missing[:MOST_PROOFS])
    # GenPop's rows can lie so far from any solution that they only get in the way.
    roots, nothing = population.instances[root], empty_population(view)
    instances = {**nothing.instances, **dict.fromkeys(view.lineage(root), roots)}
    values = {key: population.values[key] for key in roots if key in population.values}
    yield (
        replace(nothing, instances=instances, values=values),
        scope_of(view, view.facts, MUCH_ROOM - 1),
    )
    if len(view.facts) <= SMALL_VIEW:
        yield population, scope_of(view, view.facts, MUCH_ROOM, draft.missing)


def _lacks_most_cases(draft: Draft) -> bool:
    """Whether what is sound in a draft shows less than half of the cases that may be possible."""
    sound = prune(draft)
    return 2 * len(sound.missing) > len(sound.task.cases) - len(sound.reasons)


def _wanted(draft: Draft, view: Schema) -> list[Case]:
    return [
        case for case in draft.missing if case.fact in view.facts or case.fact in view.constraint
    ]


def _problem(draft: Draft, view: Schema, start: Population, scope: SearchScope) -> Problem:
    task, root = draft.task, draft.task.plan.root
    lacking = set(draft.faults.missing)
    within = (c for c in task.cases if c.fact in view.facts or c.fact in view.constraint)
    shown = tuple(case for case in within if case not in lacking)
    limits = {root: task.sizes.root_limit} if root else {}
    wanted, broken = tuple(_wanted(draft, view)), bool(draft.faults.broken)
    return Problem(view, start, scope, broken, shown, wanted, root, limits, {})


def _solve(draft: Draft, problem: Problem) -> Solution:
    """The solver's answer. An edit elsewhere in the grid often leaves the question as it was."""
    supplies, key = draft.task.supplies, (tuple(problem.view.facts), problem.wanted)
    known = _solutions.find(key, lambda old: old[0] == problem and supplies.would_give(old[1]))
    if known is None:
        own = supplies.branch()
        solution = solve(problem, own, draft.task.progress)
        known = _solutions.keep(key, (problem, own.drawn, solution))
    return known[2]


def prune(draft: Draft) -> Draft:
    """Makes a draft sound by taking things out of it, when nothing else has."""
    if not draft.faults.broken:
        return draft
    return quick.mend(draft.with_population(pruned(draft.task, draft.population)))


def prune_large_view(draft: Draft) -> Draft:
    """Makes a large draft sound where that costs few cases. Those are easier to win back."""
    if len(draft.task.view.facts) <= quick.LARGE_VIEW or not draft.faults.broken:
        return draft
    sound = prune(draft)
    return sound if len(sound.missing) <= len(draft.missing) + MOST_PROOFS else draft


def explain_by_size(draft: Draft) -> Draft:
    """Gives the size as the reason for each missing case that GenPop can add with more roots."""
    return quick.explain_by_size(draft, draft.missing)


SOLVER_STEPS: tuple[Step, ...] = (
    prove_types_empty,
    prune_large_view,
    search_near_faults,
    prove_cases_impossible,
    search_whole_view,
    prune,
    prove_cases_impossible,
    explain_by_size,
)
