"""The pipeline from a schema and a tree to the examples of a grid."""

from ormcore.document import GridSpec
from ormcore.enforcement import Unenforced
from ormcore.examples.draft import Draft, run
from ormcore.examples.memo import Memo
from ormcore.examples.memo import forget as forget
from ormcore.examples.outcome import Examples, NotShown
from ormcore.examples.plan import Plan, plan_for, task_for, whole_plan
from ormcore.examples.steps.quick import QUICK_STEPS, first_draft
from ormcore.examples.steps.reasons import all_in_use, gave_up
from ormcore.examples.supplies import Drawn, Supplies
from ormcore.progress import Progress, silent
from ormcore.schema.cases import Case
from ormcore.schema.model import Schema

_grids: Memo[tuple[Plan, Drawn, Examples]] = Memo(32)


def examples_for(schema: Schema, spec: GridSpec, progress: Progress = silent) -> Examples:
    """The population of a grid. It has passed the checker, whichever way it was made."""
    examples = _examples(schema, plan_for(schema, spec), progress, solve=True)
    assert examples is not None
    return examples


def quick_examples_for(schema: Schema, spec: GridSpec) -> Examples | None:
    """What `examples_for` gives, or None where that would have to call a solver."""
    return _examples(schema, plan_for(schema, spec), silent, solve=False)


def whole_examples(schema: Schema, progress: Progress = silent) -> Examples:
    """One small population of a whole schema, in which each entity type has instances if it can."""
    examples = _examples(schema, whole_plan(schema), progress, solve=True)
    assert examples is not None
    return examples


def _examples(schema: Schema, plan: Plan, progress: Progress, solve: bool) -> Examples | None:
    def stands(known: tuple[Plan, Drawn, Examples]) -> bool:
        return known[0] == plan and Supplies(schema, known[2].enforced).would_give(known[1])

    if known := _grids.find(plan.umbrellas, stands):
        return known[2]
    task = task_for(schema, plan, progress)
    draft = run(QUICK_STEPS, first_draft(task))
    if not draft.is_finished:
        if not solve:
            return None
        from ormcore.examples.steps.solver import SOLVER_STEPS  # most grids never load a solver

        draft = run(SOLVER_STEPS, draft)
    examples = _account(draft)
    return _grids.keep(plan.umbrellas, (plan, task.supplies.drawn, examples))[2]


def _account(draft: Draft) -> Examples:
    """The examples of a draft, with a reason for each case and constraint that it leaves out."""
    task, view, unmet = draft.task, draft.task.view, draft.faults.broken
    # Pruning mends all else, so anything more is a fault of ours, and must not pass as an example.
    assert all(view.constraint[rule].kind == "cardinality" for rule in unmet), unmet
    missing = set(draft.faults.missing)
    not_shown = tuple(
        draft.reasons.get(case) or _reason(draft, case) for case in task.cases if case in missing
    )
    unreached = (Unenforced(rule, "No population was found that reaches it.") for rule in unmet)
    return Examples(
        task.plan.view,
        view.with_constraints(rule for rule in view.constraints if rule.id not in unmet),
        draft.population,
        task.cases,
        not_shown,
        (*task.unenforced, *unreached),
    )


def _reason(draft: Draft, case: Case) -> NotShown:
    """Why a case is missing that no step accounted for."""
    if not draft.uses_whole_domain(case):
        return gave_up(case)
    proved = draft.lemmas.rule_out(case, solve=False) or draft.lemmas.rule_out_beside_facts(case)
    return proved or all_in_use(draft.task, case)
