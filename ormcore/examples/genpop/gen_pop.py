"""The report's GenPop, for a whole tree: umbrella after umbrella over shared instances."""

from collections.abc import Iterable
from typing import NamedTuple

from ormcore.examples.dependencies import Contents, contents_of
from ormcore.examples.genpop.builder import PopulationBuilder, updated
from ormcore.examples.genpop.combinations import assign_subtypes, queue_rows, spread
from ormcore.examples.genpop.instances import add_new
from ormcore.examples.genpop.obligations import Obligations
from ormcore.examples.genpop.pattern import gen_pattern, probe
from ormcore.examples.genpop.rows import Rows
from ormcore.examples.genpop.rules import RuleBook, Rules
from ormcore.examples.genpop.turn import Turn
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


def gen_pop(book: RuleBook, minimal: bool) -> Population:
    """A population that aims at the cases. It may fall short of them, or of an obligation.

    Umbrellas are filled in the order in which they were opened, and rows are only ever added. So
    a new table leaves the rows of the others as they were. It raises `Runaway` where a cycle of
    constraints asks for ever more.

    A `minimal` run is for when the root's instances do not go round. It shows all cases before it
    completes any role, and makes nothing for variety's sake.
    """
    task = book.task
    population = empty_population(task.view)
    for at, umbrella in enumerate(task.plan.umbrellas):
        task.progress("Making examples")
        roots = task.sizes.root_size if at == 0 or task.plan.root is None else 0
        population = updated(population, _filled(book, at, umbrella, roots, minimal, population))
    if minimal:
        # Others may need the root's few instances, so its own roles come last.
        own = task.view.lineage(task.plan.root) if task.plan.root else []
        population = completed(book, population, task.turn_of, own)
    return population


def _filled(
    book: RuleBook, at: int, umbrella: Umbrella, roots: int, minimal: bool, start: Population
) -> Population:
    """The types and fact types that an umbrella's turn used, as it leaves them."""
    view, key, rules = book.task.view, (umbrella, roots, minimal), book.for_turn(at)

    def stands(known: Filled) -> bool:
        return (
            all(contents_of(start, subject) == held for subject, held in known.before.items())
            and all(s in book.task.turn_of and rules[s] == r for s, r in known.rules.items())
            and book.task.supplies.would_give(known.drawn)
        )

    if known := _turns.find(key, stands):
        return known.after
    supplies = book.task.supplies.branch()
    turn = Turn(supplies, book.for_turn(at), PopulationBuilder(view, start), minimal)
    fill_umbrella(Rows(turn), umbrella, roots)
    after = turn.draft.used_part()
    before = {subject: contents_of(start, subject) for subject in (*after.instances, *after.facts)}
    read = {subject: turn.rules[subject] for subject in (*before, *turn.rules)}
    return _turns.keep(key, Filled(read, before, supplies.drawn, after)).after


def fill_umbrella(rows: Rows, umbrella: Umbrella, roots: int) -> None:
    """Shows the cases of each fact type of an umbrella, and completes what they call for."""
    turn, view, obligations = rows.turn, rows.view, Obligations(rows)
    turn.table, turn.pending = set(umbrella.subjects), set(umbrella.subjects)
    suited = next((role for role in umbrella.roles if view.player[role] == umbrella.root), None)
    for _ in range(roots - len(turn.draft.instances[umbrella.root])):
        add_new(turn, umbrella.root, suited)
    if turn.minimal:
        for subject in umbrella.subjects:
            _show_cases(rows, umbrella, subject)
        return
    assign_subtypes(rows, umbrella)
    last = [subject for subject in umbrella.subjects if _has_scarce_player(turn, subject)]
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
                queue_rows(rows.turn, umbrella, role)
        gen_pattern(rows, subject, rows.turn.rules[subject].cases)


def _finish(obligations: Obligations, rows: Rows, subject: str) -> None:
    """Fills the rest of a fact type's column, and meets the constraints that waited for it."""
    if subject in rows.view.facts:
        spread(rows, subject)
    rows.turn.pending.remove(subject)
    rows.turn.changed[subject] = None
    obligations.complete()


def _has_scarce_player(turn: Turn, subject: str) -> bool:
    """Whether a fact type's rows should wait until all cases have claimed the instances they need.

    That is so where each instance of a player takes up one of the root's few.
    """
    fact = turn.view.facts.get(subject)
    players = [turn.rules[role.player] for role in fact.roles] if fact else []
    return sum(rules.scarce and not rules.value_like for rules in players) > 1


def completed(
    book: RuleBook, population: Population, changed: Iterable[str], last: Iterable[str] = ()
) -> Population:
    """A population with what the constraints ask of some types and fact types, added if it can be.

    The obligations of the `last` types wait for all the others.
    """
    rows = _final_turn(book, population)
    obligations, turn = Obligations(rows), rows.turn
    turn.pending, turn.changed = set(last), dict.fromkeys(changed)
    obligations.complete()
    turn.pending, turn.changed = set(), dict.fromkeys(turn.pending)
    obligations.complete()
    return turn.draft.population()


def with_cases(book: RuleBook, population: Population, cases: list[Case]) -> Population:
    """A population with more rows and instances that aim at some cases, and all they call for."""
    if not cases:
        return population
    rows = _final_turn(book, population)
    obligations = Obligations(rows)
    for case in cases:
        probe(rows, case)
        if case.kind == "absent" and (idle := rows.draft.idle(case.roles[0])):
            rows.turn.barred[case.roles[0]] = idle[-1]
        obligations.complete()
    return rows.draft.population()


def _final_turn(book: RuleBook, population: Population) -> Rows:
    task = book.task
    rules = book.for_turn(len(task.plan.umbrellas))
    return Rows(Turn(task.supplies, rules, PopulationBuilder(task.view, population), minimal=True))
