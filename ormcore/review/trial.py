"""Try a row: what stands against a fact that the user types."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from ormcore.checker import Fact, Violation, breaches, violations
from ormcore.enforcement import why_unenforceable
from ormcore.errors import EditError
from ormcore.examples.supplies import Supplies
from ormcore.language.examples import verbalize_fact
from ormcore.review.objections import Objection, is_lack, objections
from ormcore.review.preview import fact_cells
from ormcore.review.search.completion import completed
from ormcore.review.search.draft import Draft
from ormcore.schema.identification import is_reference_fact, value_type_of
from ormcore.schema.labels import label
from ormcore.schema.model import Schema
from ormcore.schema.population import Population
from ormcore.tables.grid import Grid, tables_with
from ormcore.tables.model import Preview
from ormcore.values.entry.editing import typed_value
from ormcore.values.entry.refusals import refuse_unfit

Verdict = Literal["present", "allowed", "wanting", "doubtful", "forbidden"]


@dataclass(frozen=True)
class Trial:
    """A row is `wanting` if further facts make it allowed, and `doubtful` if none were found."""

    sentence: str
    verdict: Verdict
    preview: Preview
    against: tuple[Objection, ...] = ()
    needs: tuple[Objection, ...] = ()  # rules that ask for further facts along with it
    frowned_on: tuple[Objection, ...] = ()  # deontic rules
    further: tuple[str, ...] = ()  # facts that meet those needs, in words


def choices(grid: Grid, role: str) -> list[str]:
    """What can be typed for a role besides a new value."""
    view, population = grid.examples.view, grid.examples.population
    player = view.player[role]
    labels = [label(view, population, key, player) for key in population.instances[player]]
    return labels if value_type_of(view, player) else [*labels, _another(view, player)]


def try_row(grid: Grid, fact_id: str, texts: Sequence[str]) -> Trial:
    """Judges the grid's population with one more fact, given by a text for each role."""
    view, given = grid.examples.enforced, grid.examples.population
    supplies = Supplies(grid.schema, view)
    draft = Draft(view, supplies, given)
    roles = view.facts[fact_id].role_ids
    row = tuple(
        _instance(draft, role, text.strip()) for role, text in zip(roles, texts, strict=True)
    )
    present = row in given.facts[fact_id]
    if not present:
        draft.add_row(fact_id, row)
    population, fact = draft.population(), (fact_id, row)
    found = violations(view, population)
    against = [each for each in found if not is_lack(view, each)]
    needs = [each for each in found if is_lack(view, each)]
    whole = None if against else completed(view, supplies, population)
    lacking: Verdict = "wanting" if whole else "doubtful"
    shown = grid.examples.view
    return Trial(
        verbalize_fact(view, population, fact_id, row),
        "present" if present else "forbidden" if against else lacking if needs else "allowed",
        _preview(grid, population, fact, against),
        objections(view, population, against, fact),
        objections(view, population, needs, fact),
        objections(shown, population, _frowned_on(shown, population, fact), fact),
        _added(view, population, whole) if whole else (),
    )


def _added(view: Schema, before: Population, after: Population) -> tuple[str, ...]:
    """A reference mode's facts go without saying."""
    return tuple(
        verbalize_fact(view, after, fact, row)
        for fact, rows in after.facts.items()
        for row in rows
        if row not in before.facts[fact] and not is_reference_fact(view, fact)
    )


def _another(view: Schema, type_id: str) -> str:
    return f"another {view.name_of(type_id)}"


def _instance(draft: Draft, role: str, text: str) -> str:
    view, population = draft.view, draft.population()
    player = view.player[role]
    if not text:
        raise EditError(f"Give a value for {view.name_of(player)}.")
    if value_type := value_type_of(view, player):
        value = typed_value(view, value_type, text)
        refuse_unfit(view, value_type, (), value)
        return draft.named(player, value)
    for key in draft.instances[player]:
        if label(view, population, key, player).casefold() == text.casefold():
            return key
    if text.casefold() == _another(view, player).casefold() and (made := draft.create(role)):
        return made
    raise EditError(
        f"No single value names {view.name_of(player)}: "
        f"choose one from the grid, or “{_another(view, player)}”."
    )


def _frowned_on(view: Schema, population: Population, fact: Fact) -> list[Violation]:
    deontic = (each for each in view.constraints if each.deontic)
    rules = (each for each in deontic if not why_unenforceable(view, each.but(deontic=False)))
    found = (each for rule in rules for each in breaches(view, population, rule))
    return [each for each in found if fact in each.facts or set(each.instances) <= set(fact[1])]


def _preview(grid: Grid, population: Population, fact: Fact, against: list[Violation]) -> Preview:
    tables = tables_with(grid, population)
    own = fact_cells(tables, population, [fact])
    if not against:
        return Preview(tables, frozenset(), own)
    others = [other for each in against for other in each.facts if other != fact]
    standing = fact_cells(tables, population, others)
    return Preview(tables, own - standing, standing)
