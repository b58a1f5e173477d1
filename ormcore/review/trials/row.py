"""Try a row: what stands against a fact that the user types."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from ormcore.captions.assignment import Captions
from ormcore.checker import Fact, Violation, breaches, violations
from ormcore.enforcement import why_unenforceable
from ormcore.errors import EditError
from ormcore.examples.repair.additions import is_lack
from ormcore.examples.repair.builder import ExampleBuilder
from ormcore.examples.repair.search import completed
from ormcore.examples.supplies import Supplies
from ormcore.language.english import sentence
from ormcore.language.facts import ClauseWriter
from ormcore.review.questions.examples.preview import fact_cells
from ormcore.review.trials.objections import Objection, objections
from ormcore.schema.identification import is_reference_fact, value_type_of
from ormcore.schema.model import Schema
from ormcore.schema.population import Population
from ormcore.tables.grid import Grid, tables_with
from ormcore.tables.model import Preview
from ormcore.values.entry.editing import typed_value
from ormcore.values.entry.refusals import refuse_unfit

Verdict = Literal["present", "allowed", "wanting", "doubtful", "forbidden"]


@dataclass(frozen=True)
class Trial:
    """The verdict on a row. It is `wanting` if further facts allow it, `doubtful` if none do."""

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
    names = [grid.captions[key].text for key in population.instances[player]]
    return names if value_type_of(view, player) else [*names, _another(view, player)]


def try_row(grid: Grid, fact_id: str, texts: Sequence[str]) -> Trial:
    """Judges the grid's population with one more fact, given by a text for each role."""
    view, given = grid.examples.enforced, grid.examples.population
    supplies = Supplies(grid.schema, view)
    builder = ExampleBuilder(view, supplies, given)
    typed = zip(view.facts[fact_id].role_ids, texts, strict=True)
    row = tuple(_instance(builder, grid.captions, role, text.strip()) for role, text in typed)
    present = row in given.facts[fact_id]
    if not present:
        builder.add_fact(fact_id, row)
    population, fact = builder.population(), (fact_id, row)
    found = violations(view, population)
    against = [violation for violation in found if not is_lack(view, violation)]
    needs = [violation for violation in found if is_lack(view, violation)]
    whole = None if against else completed(view, supplies, population)
    lacking: Verdict = "wanting" if whole else "doubtful"
    captions = grid.captions.extended(grid.examples.view, population)
    return Trial(
        sentence(ClauseWriter(captions).clause(fact)),
        "present" if present else "forbidden" if against else lacking if needs else "allowed",
        _preview(grid, population, fact, against),
        objections(captions, against, fact),
        objections(captions, needs, fact),
        objections(captions, _deontic_violations(captions.view, population, fact), fact),
        _added(captions, whole) if whole else (),
    )


def _added(before: Captions, after: Population) -> tuple[str, ...]:
    """The further facts in words. Those of a reference mode go without saying."""
    writer = ClauseWriter(before.extended(before.view, after))
    return tuple(
        sentence(writer.clause((fact, row)))
        for fact, rows in after.facts.items()
        for row in rows
        if row not in before.population.facts[fact] and not is_reference_fact(before.view, fact)
    )


def _another(view: Schema, type_id: str) -> str:
    return f"another {view.name_of(type_id)}"


def _instance(builder: ExampleBuilder, captions: Captions, role: str, text: str) -> str:
    """The instance that has a text as its caption or its identifier, made if there is none."""
    view, population = builder.view, captions.population
    player = view.player[role]
    if not text:
        raise EditError(f"Give a value for {view.name_of(player)}.")
    for key in population.instances[player]:
        caption = captions[key]
        names = {caption.text.casefold(), caption.id.casefold()}
        if text.casefold() in names and caption.kind != "value":
            return key
    if value_type := value_type_of(view, player):
        value = typed_value(view, value_type, text)
        refuse_unfit(view, value_type, (), value)
        return builder.named(player, value)
    if text.casefold() == _another(view, player).casefold() and (made := builder.create(role)):
        return made
    raise EditError(
        f"No single value names {view.name_of(player)}: "
        f"choose one from the grid, or “{_another(view, player)}”."
    )


def _deontic_violations(view: Schema, population: Population, fact: Fact) -> list[Violation]:
    deontic = (rule for rule in view.constraints if rule.deontic)
    rules = (rule for rule in deontic if not why_unenforceable(view, rule.but(deontic=False)))
    found = (breach for rule in rules for breach in breaches(view, population, rule))
    return [b for b in found if fact in b.facts or set(b.instances) <= set(fact[1])]


def _preview(grid: Grid, population: Population, fact: Fact, against: list[Violation]) -> Preview:
    tables = tables_with(grid, population)
    own = fact_cells(tables, population, [fact])
    if not against:
        return Preview(tables, frozenset(), own)
    others = [other for breach in against for other in breach.facts if other != fact]
    standing = fact_cells(tables, population, others)
    return Preview(tables, own - standing, standing)
