"""Runs z3 on a script, within a budget that counts steps and so is the same on every machine."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait

import z3

from ormcore.progress import Progress
from ormcore.prover.smt.script import Core, Script, SmtBudget

_MOST_MEGABYTES = 400  # for all of z3; past that it answers "unknown"
_MOST_CONFLICTS = 5000  # in a hard search, steps are too cheap a measure
_POLL_SECONDS = 0.02
# The threads are reused, since z3 loses count of the memory of a thread that ends.
_THREADS = ThreadPoolExecutor(thread_name_prefix="z3")


class Session:
    """A z3 solver that holds one script, and is asked about its goals."""

    def __init__(
        self, context: z3.Context, script: Script, budget: SmtBudget, progress: Progress
    ) -> None:
        self._context, self._truth = context, z3.BoolSort(context)
        self._solver = z3.SimpleSolver(ctx=self._context)
        self._solver.set(rlimit=budget.steps, max_conflicts=_MOST_CONFLICTS, mbqi=False)
        self._solver.set(max_memory=_MOST_MEGABYTES, ctrl_c=False)
        self._solver.set("qi.lazy_threshold", float(budget.depth))
        self._solver.from_string("\n".join(script.lines))
        self._constraint = {switch: rule for rule, switch in script.switches.items()}
        self._terms: dict[str, z3.BoolRef] = {}
        self._budget, self._progress = budget, progress

    def unreachable(self, goals: Sequence[str]) -> Iterator[tuple[str, Core | None]]:
        """Each goal that cannot be reached, with a minimal core; or None if the budget ran out.

        Goals are asked together, since most schemas can meet them all in one population.
        """
        groups, failures = [list(goals)], 0
        while groups and failures < self._budget.failures:
            group = groups.pop()
            answer = self._check([*self._constraint, *group]) if group else z3.sat
            failures += answer == z3.unknown
            if answer == z3.sat:
                continue
            if len(group) == 1:
                yield group[0], self._minimal_core(group[0]) if answer == z3.unsat else None
            elif answer == z3.unsat:
                in_core = self._in_core(group) or group
                groups += [[g for g in group if g not in in_core], *([g] for g in in_core[::-1])]
            else:
                groups += [[goal] for goal in group[::-1]]
        yield from ((goal, None) for group in groups[::-1] for goal in group)

    def _minimal_core(self, goal: str) -> Core:
        core = self._in_core(list(self._constraint))
        for dropped in core[::-1]:
            rest = [switch for switch in core if switch != dropped]
            if dropped in core and self._check([*rest, goal]) == z3.unsat:
                core = self._in_core(rest)
        return tuple(self._constraint[switch] for switch in core)

    def _in_core(self, switches: list[str]) -> list[str]:
        core = {term.get_id() for term in self._solver.unsat_core()}
        return [switch for switch in switches if self._terms[switch].get_id() in core]

    def _check(self, switches: list[str]) -> z3.CheckSatResult:
        """By z3's C interface: its Python one spends longer on the switches than on solving."""
        self._progress("Solving…")
        context, solver = self._context.ref(), self._solver.solver
        for switch in switches:
            if switch not in self._terms:
                name = z3.Z3_mk_string_symbol(context, switch)
                constant = z3.Z3_mk_const(context, name, self._truth.ast)
                self._terms[switch] = z3.BoolRef(constant, self._context)
        terms = (z3.Ast * len(switches))(*(self._terms[switch].ast for switch in switches))
        answer = self._interruptible(
            lambda: z3.Z3_solver_check_assumptions(context, solver, len(terms), terms)
        )
        exhausted = answer == z3.Z3_L_UNDEF and "incomplete" in self._solver.reason_unknown()
        return z3.sat if exhausted else z3.CheckSatResult(answer)

    def _interruptible(self, solve: Callable[[], int]) -> int:
        """The result of a call into z3, made on another thread.

        Python runs no signal handler during such a call. So this thread only waits, and stops z3
        on Ctrl+C or when `progress` raises.
        """
        outcome = _THREADS.submit(solve)
        try:
            while not wait([outcome], _POLL_SECONDS).done:
                self._progress("Solving…")
        finally:
            while not outcome.done():
                self._context.interrupt()
                wait([outcome], _POLL_SECONDS)
        return outcome.result()
