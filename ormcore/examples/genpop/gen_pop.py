"""Fills the tables of a grid one after another, over shared instances (the report's GenPop)."""

from collections.abc import Iterable
from typing import NamedTuple

from ormcore.examples.dependencies import Contents, contents_of
from ormcore.examples.genpop.builder import PopulationBuilder, updated
from ormcore.examples.genpop.combinations import assign_subtypes, queue_rows, spread
from ormcore.examples.genpop.instances import add_new
from ormcore.examples.genpop.obligations import Obligations
from ormcore.examples.genpop.pattern import gen_pattern, probe
from ormcore.examples.genpop.rows import Rows
from ormcore.examples.genpop.rules import RuleIndex, Rules
from ormcore.examples.genpop.state import FillState
from ormcore.examples.memo import Memo
from ormcore.examples.plan import Umbrella
from ormcore.examples.supplies import Drawn
from ormcore.schema.cases import Case
from ormcore.schema.population import Population, empty_population


class Filled(NamedTuple):
    """What one umbrella's turn read, and what it made of that."""

    rules: dict[str, Rules]
    before: dict[str, Contents]
    drawn: Drawn
    after: Population


_turns: Memo[Filled] = Memo(512)


def gen_pop(index: RuleIndex, minimal: bool) -> Population:
    """A population that aims at the cases. It may fall short of them, or of an obligation.

    Umbrellas are filled in the order in which they were opened, and rows are only ever added. So
    a new table leaves the rows of the others as they were. It raises `Runaway` where a cycle of
    constraints asks for ever more.

    A `minimal` run is for when the root's instances do not go round. It shows all cases before it
    completes any role, and makes nothing for variety's sake.
    """
    task = index.task
    population = empty_population(task.view)
    for at, umbrella in enumerate(task.plan.umbrellas):
        task.progress("Making examples")
        roots = task.sizes.root_size if at == 0 or task.plan.root is None else 0
        population = updated(population, _filled(index, at, umbrella, roots, minimal, population))
    if minimal:
        # Others may need the root's few instances, so its own roles come last.
        own = task.view.lineage(task.plan.root) if task.plan.root else []
        population = completed(index, population, task.turn_of, own)
    return population


def _filled(
    index: RuleIndex, at: int, umbrella: Umbrella, roots: int, minimal: bool, start: Population
) -> Population:
    """The types and fact types that an umbrella's turn used, as it leaves them."""
    view, key, rules = index.task.view, (umbrella, roots, minimal), index.for_turn(at)

    def stands(known: Filled) -> bool:
        return (
            all(contents_of(start, subject) == held for subject, held in known.before.items())
            and all(s in index.task.turn_of and rules[s] == r for s, r in known.rules.items())
            and index.task.supplies.would_give(known.drawn)
        )

    if known := _turns.find(key, stands):
        return known.after
    supplies = index.task.supplies.branch()
    state = FillState(supplies, index.for_turn(at), PopulationBuilder(view, start), minimal)
    fill_umbrella(Rows(state), umbrella, roots)
    after = state.draft.used_part()
    before = {subject: contents_of(start, subject) for subject in (*after.instances, *after.facts)}
    read = {subject: state.rules[subject] for subject in (*before, *state.rules)}
    return _turns.keep(key, Filled(read, before, supplies.drawn, after)).after


def fill_umbrella(rows: Rows, umbrella: Umbrella, roots: int) -> None:
    """Shows the cases of each fact type of an umbrella, and completes what they call for."""
    state, view, obligations = rows.state, rows.view, Obligations(rows)
    state.table, state.pending = set(umbrella.subjects), set(umbrella.subjects)
    suited = next((role for role in umbrella.roles if view.player[role] == umbrella.root), None)
    for _ in range(roots - len(state.draft.instances[umbrella.root])):
        add_new(state, umbrella.root, suited)
    if state.minimal:
        for subject in umbrella.subjects:
            _show_cases(rows, umbrella, subject)
        return
    assign_subtypes(rows, umbrella)
    last = [subject for subject in umbrella.subjects if _has_scarce_player(state, subject)]
    for subject in umbrella.subjects:
        _show_cases(rows, umbrella, subject)
        if subject not in last:
            _finish(obligations, rows, subject)
    for subject in reversed(last):
        _finish(obligations, rows, subject)


def _show_cases(rows: Rows, umbrella: Umbrella, subject: str) -> None:
    if fact := rows.view.facts.get(subject):
        for role in fact.role_ids:
            if role in umbrella.roles:
                queue_rows(rows.state, umbrella, role)
        gen_pattern(rows, subject, rows.state.rules[subject].cases)


def _finish(obligations: Obligations, rows: Rows, subject: str) -> None:
    """Fills the rest of a fact type's column, and meets the constraints that waited for it."""
    if subject in rows.view.facts:
        spread(rows, subject)
    rows.state.pending.remove(subject)
    rows.state.changed[subject] = None
    obligations.complete()


def _has_scarce_player(state: FillState, subject: str) -> bool:
    """Whether a fact type's rows should wait until all cases have claimed the instances they need.

    That is so where each instance of a player takes up one of the root's few.
    """
    fact = state.view.facts.get(subject)
    players = [state.rules[role.player] for role in fact.roles] if fact else []
    return sum(rules.scarce and not rules.value_like for rules in players) > 1


def completed(
    index: RuleIndex, population: Population, changed: Iterable[str], last: Iterable[str] = ()
) -> Population:
    """A population with what the constraints ask of some types and fact types, added if it can be.

    The obligations of the `last` types wait for all the others.
    """
    rows = _final_turn(index, population)
    obligations, state = Obligations(rows), rows.state
    state.pending, state.changed = set(last), dict.fromkeys(changed)
    obligations.complete()
    state.pending, state.changed = set(), dict.fromkeys(state.pending)
    obligations.complete()
    return state.draft.population()


def with_cases(index: RuleIndex, population: Population, cases: list[Case]) -> Population:
    """A population with more rows and instances that aim at some cases, and all they call for."""
    if not cases:
        return population
    rows = _final_turn(index, population)
    obligations = Obligations(rows)
    for case in cases:
        probe(rows, case)
        if case.kind == "absent" and (idle := rows.draft.idle(case.roles[0])):
            rows.state.barred[case.roles[0]] = idle[-1]
        obligations.complete()
    return rows.draft.population()


def _final_turn(index: RuleIndex, population: Population) -> Rows:
    task = index.task
    rules = index.for_turn(len(task.plan.umbrellas))
    return Rows(
        FillState(task.supplies, rules, PopulationBuilder(task.view, population), minimal=True)
    )
