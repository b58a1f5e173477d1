"""A draft: a population that is not final yet, with what it breaks and which cases it lacks."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace

from ormcore.caching import cached_property
from ormcore.examples.checking import Faults, faults_of
from ormcore.examples.genpop.rules import RuleIndex, has_small_domain
from ormcore.examples.lemmas import Lemmas
from ormcore.examples.outcome import NotShown
from ormcore.examples.plan import Task
from ormcore.schema.cases import Case
from ormcore.schema.population import Population


@dataclass(frozen=True)
class Draft:
    """A population for a task, and the reasons found so far for cases that it may lack."""

    task: Task
    lemmas: Lemmas
    population: Population
    reasons: Mapping[Case, NotShown] = field(default_factory=dict)
    unproved: frozenset[Case] = frozenset()  # the cases that z3 has been asked about
    runaway: tuple[str, ...] = ()  # the types of which a cycle of constraints asked for ever more

    @cached_property
    def faults(self) -> Faults:
        """The checker's verdict."""
        return faults_of(self.task, self.population)

    @cached_property
    def missing(self) -> list[Case]:
        """The cases that are neither shown nor accounted for."""
        lacking = (case for case in self.faults.missing if case not in self.reasons)
        return [case for case in lacking if not self.uses_whole_domain(case)]

    @property
    def is_finished(self) -> bool:
        """Whether it is sound, and each case is shown or accounted for."""
        return not (self.runaway or self.faults.broken or self.missing)

    @cached_property
    def rule_index(self) -> RuleIndex:
        """GenPop's rules, under all that has been proved."""
        proved = {case for case, why in self.reasons.items() if why.verdict == "impossible"}
        return RuleIndex(self.task, proved)

    def uses_whole_domain(self, case: Case) -> bool:
        """Whether a case is the nil of a column that shows all the values of a small domain."""
        view, role = self.task.view, case.roles[0] if case.kind == "absent" else ""
        if not role or not has_small_domain(self.task, view.player[role]):
            return False
        playing = {row[view.position[role]] for row in self.population.facts[case.fact]}
        return len(playing) == self.task.sizes.bounds[view.player[role]]

    def with_population(self, population: Population) -> "Draft":
        """The draft with another population, and the same knowledge."""
        return replace(self, population=population, runaway=())

    def with_reasons(self, reasons: Iterable[NotShown | None]) -> "Draft":
        """The draft with further reasons for missing cases."""
        more = {reason.case: reason for reason in reasons if reason}
        return replace(self, reasons={**self.reasons, **more}) if more else self


def shortfall(draft: Draft) -> tuple[int, int, int]:
    """How far a draft is from finished; less is better.

    A broken constraint weighs as much as a few cases, since mending it may cost them. Cases of
    stated fact types count before those of derived ones, and these before the root's instances.
    """
    task, root = draft.task, draft.task.plan.root
    stated = sum(case.fact in task.view.facts for case in draft.missing)
    roots = len(draft.population.instances[root]) if root else task.sizes.root_size
    return (
        3 * len(draft.faults.broken) + stated,
        len(draft.missing),
        max(task.sizes.root_size - roots, 0),
    )


def improved(draft: Draft, changed: Draft) -> Draft:
    """A changed draft, if it is nearer to finished and breaks nothing more; else the draft."""
    harmless = set(changed.faults.broken) <= set(draft.faults.broken)
    return min(draft, changed, key=shortfall) if harmless else draft


Step = Callable[[Draft], Draft]


def run(steps: Iterable[Step], draft: Draft) -> Draft:
    """The draft after some steps, or after as many of them as it takes to finish it."""
    for step in steps:
        if draft.is_finished:
            break
        draft = step(draft)
    return draft
