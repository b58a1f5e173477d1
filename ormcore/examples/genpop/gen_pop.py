"""The report's GenPop, for a whole tree: umbrella after umbrella over shared instances."""

from dataclasses import dataclass
from zlib import crc32

from ormcore.examples.genpop.builder import PopulationBuilder
from ormcore.examples.genpop.instances import Instances
from ormcore.examples.genpop.obligations import Obligations
from ormcore.examples.genpop.pattern import gen_derived_pattern, gen_pattern
from ormcore.examples.genpop.rows import Rows, Runaway
from ormcore.examples.plan import Plan, Umbrella
from ormcore.examples.supplies import Supplies
from ormcore.progress import Progress
from ormcore.schema.cases import Case
from ormcore.schema.constraints import SetComparison
from ormcore.schema.derived import derived_fact_type
from ormcore.schema.model import Schema
from ormcore.schema.population import Population
from ormcore.sizing.negotiation import Negotiated, greatest_demand


@dataclass(frozen=True)
class Task:
    plan: Plan
    enforced: Schema
    supplies: Supplies
    sizes: Negotiated


def gen_pop(
    task: Task, cases: list[Case], impossible: list[Case], sparing: bool, progress: Progress
) -> tuple[Population, list[str]]:
    """A population that aims at the cases. It may fall short of them, or of an obligation.

    Umbrellas are filled in the order in which they were opened, and rows are only ever
    added. So a new table leaves the rows of the others as they were. Where a cycle of
    constraints asks for ever more, the result is the root's instances alone, with the types that
    ran away.

    A `sparing` run gives that stability up, for when the root's instances do not go round: it
    shows all cases before it completes any role, and makes no instance for variety's sake.
    """
    run = _Run(task, cases, impossible, progress)
    run.add_roots()
    roots = run.draft.population()
    try:
        run.obligations.complete()
        if sparing:
            run.fill_sparing()
        else:
            for umbrella in task.plan.umbrellas:
                run.fill(umbrella)
        run.probe_again()
    except Runaway as runaway:
        return roots, runaway.types
    return run.draft.population(), []


class _Run:
    def __init__(
        self, task: Task, cases: list[Case], impossible: list[Case], progress: Progress
    ) -> None:
        self.task, self.view, plan = task, task.enforced, task.plan
        self.draft, self.progress = PopulationBuilder(self.view), progress
        self.order = [s for u in plan.umbrellas for s in u.subjects if s in self.view.facts]
        self.shown_as = {
            role: u.root
            if self.view.player[role] in self.view.lineage(u.root)
            else self.view.player[role]
            for u in reversed(plan.umbrellas)
            for role in u.roles
        }
        self.cases: dict[str, list[Case]] = {}
        for case in cases:
            first = case.fact if case.fact in self.view.facts else self._first_fact(case.fact)
            self.cases.setdefault(first, []).append(case)
        self.instances = Instances(
            self.draft, task.supplies, task.sizes.ceilings, plan.size, self.shown_as
        )
        self.instances.optional = {case.roles[0] for case in cases if case.kind == "absent"}
        demand = greatest_demand(self.view)
        most_rows = (3 * task.sizes.root_limit + 15) * max(demand, 1) + len(self.view.facts)
        self.rows = Rows(self.instances, most_rows)
        # What can never repeat is a key, and what can never be absent is mandatory.
        for case in impossible:
            if case.kind == "repeat" and case.fact in self.view.facts:
                self.rows.keys[case.fact].append(frozenset(case.roles))
        total = [case.roles[0] for case in impossible if case.kind == "absent"]
        self.obligations = Obligations(self.rows, total)

    def _first_fact(self, constraint: str) -> str:
        """A derived fact type is probed before any of its fact types has used up the instances."""
        derived = derived_fact_type(self.view, self.view.constraint[constraint])
        joined = {step.predicate for step in derived.join.steps} if derived else set()
        return next(f for f in self.order if f in joined)

    def add_roots(self) -> None:
        plan = self.task.plan
        suited = next((r for r in plan.umbrellas[0].roles if self.shown_as[r] == plan.root), None)
        for _ in range(self.task.sizes.root_size):
            self.instances.add_new(plan.root, suited)

    def fill(self, umbrella: Umbrella) -> None:
        at_root = self.task.plan.umbrellas[0].roles
        for fact in (subject for subject in umbrella.subjects if subject in self.view.facts):
            self._probe(fact)
            roles = self.view.facts[fact].role_ids
            if not any(isinstance(c, SetComparison) for c in self.view.constraints_on(*roles)):
                for role in [role for role in roles if role in at_root][:1]:
                    if role in self.instances.optional:
                        self._spread(fact, role)
            self.obligations.complete(fact)

    def fill_sparing(self) -> None:
        few = 2 * self.task.sizes.root_size
        self.instances.scarce = {
            each.id
            for each in self.view.object_types
            if each.kind == "entity" or (self.task.sizes.ceilings[each.id] or few + 1) <= few
        }
        for fact in self.order:
            self._probe(fact)
        self.obligations.complete_sparing(self.task.plan.root)

    def probe_again(self) -> None:
        """Completing a later fact type may have used up an instance that showed a nil."""
        for fact in self.cases:
            mark = self.draft.mark
            self._probe(fact)
            if mark != self.draft.mark:
                self.obligations.complete()

    def _probe(self, fact: str) -> None:
        self.progress("Making examples")
        cases = self.cases.get(fact, [])
        for case in (each for each in cases if each.fact != fact):
            if derived := derived_fact_type(self.view, self.view.constraint[case.fact]):
                gen_derived_pattern(self.rows, derived, case)
        gen_pattern(self.rows, fact, [case for case in cases if case.fact == fact])

    def _spread(self, fact: str, role: str) -> None:
        """Gives most of the root's instances a fact, as the report's repeated pattern does."""
        idle = [key for key in self.draft.idle(role) if self.draft.has(self.task.plan.root, key)]
        # Which ones stay out depends on the role alone, so a change of its keys keeps the nils.
        by_lot = sorted(idle, key=lambda key: crc32(f"{key}{role}".encode()))
        left_out = by_lot[: max(1, self.task.sizes.root_size // 4)]
        for key in idle:
            if key not in left_out and key not in self.draft.uses[role]:
                self.rows.add(fact, {role: key})
