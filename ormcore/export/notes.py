"""What is said beside a grid's tables: its rules, and what the examples leave out."""

from typing import NamedTuple

from ormcore.examples.outcome import Examples
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.examples import fact_rules, possibilities, verbalize_case
from ormcore.language.object_types import (
    verbalize_derivation,
    verbalize_identifier,
    verbalize_subtyping,
)
from ormcore.language.readings import fact_phrase
from ormcore.schema.constraints import Constraint, subjects_of
from ormcore.schema.constraints.implication import without_duplicates
from ormcore.schema.identification import is_reference_fact
from ormcore.schema.model import Schema
from ormcore.tables.grid import Grid
from ormcore.tables.model import Table
from ormcore.tables.real import RealRows

HOW_TO_READ = "Read each column against the first: lists that stand side by side are independent."


class Note(NamedTuple):
    """Some sentences about one subject."""

    subject: str
    details: tuple[str, ...]


def table_title(grid: Grid, table: Table) -> str:
    """The root's name, and the table that it comes from, since a type can head several."""
    title = table.columns[0].title
    if table.derived:
        return f"{title} (derived)"
    if table.parent is None:
        return title
    return f"{title} (from {grid.tables[table.parent].columns[0].title})"


def sections(grid: Grid) -> dict[str, list[Note]]:
    """Under their headings: the rules in view, the cases not shown, the rules not enforced."""
    schema, examples = grid.schema, grid.examples
    if grid.real:
        found = {"Rules of the model": rules_in_view(grid), **real_sections(grid)}
        return {heading: notes for heading, notes in found.items() if notes}
    found = {
        "Rules": rules_in_view(grid),
        "Not shown": [
            Note(verbalize_case(schema, missing.case), (missing.reason,))
            for missing in examples.not_shown
        ],
        "Not enforced": [
            Note(verbalize_constraint(schema, schema.constraint[rule.constraint]), (rule.reason,))
            if rule.constraint in schema.constraint
            else Note(rule.reason, ())
            for rule in examples.unenforced
        ],
    }
    return {heading: notes for heading, notes in found.items() if notes}


def real_sections(grid: Grid) -> dict[str, list[Note]]:
    """Under their headings: what the data lacks, what is not known, and what its rows break."""
    assert grid.real is not None
    view, missing = grid.examples.view, grid.examples.not_shown
    unread = dict(grid.real.unread)
    found = {
        "Broken by the data": [
            Note(verbalize_constraint(view, view.constraint[rule]), ()) for rule in grid.real.broken
        ],
        "Allowed, but never in the data": [
            Note(verbalize_case(view, each.case), ()) for each in missing if each.verdict == "never"
        ],
        "Not known": [
            Note(verbalize_case(view, each.case), (each.reason,))
            for each in missing
            if each.verdict == "unknown" and each.case.fact not in unread
        ],
        "Not read": [
            Note(fact_phrase(view, key) if key in view.facts else view.name_of(key), (reason,))
            for key, reason in grid.real.unread
        ],
        "Not checked": [
            Note(verbalize_constraint(view, view.constraint[rule]), (reason,))
            for rule, reason in grid.real.unchecked
        ],
    }
    return {heading: notes for heading, notes in found.items() if notes}


def rules_in_view(grid: Grid) -> list[Note]:
    """Every rule in view in words, once: by fact type, by object type, and across fact types."""
    view, shown = grid.examples.view, grid.examples.shown
    near = {g.fact: g.near for t in reversed(grid.tables) for g in t.groups}
    in_tables = (
        g.fact or "" for table in grid.tables for g in table.groups if g.fact in view.facts
    )
    rules: dict[str, list[str]] = {}
    broken = [view.constraint[rule] for rule in grid.real.broken] if grid.real else []
    caveats = {rule.constraint: " (Not enforced.)" for rule in grid.examples.unenforced}
    caveats |= {rule: " (Not checked.)" for rule, _ in (grid.real.unchecked if grid.real else ())}
    caveats |= {rule.id: " (Broken by the data.)" for rule in broken}
    for fact in dict.fromkeys([*in_tables, *view.facts]):
        derivation = verbalize_derivation("This fact type", view.facts[fact].derivation)
        own = [] if is_reference_fact(view, fact) else fact_rules(view, fact)
        if own and any(_is_fact_rule(view, rule) and _home(view, rule) == fact for rule in broken):
            own = [*own, "(Not all of this holds in the data.)"]
        rules[fact] = [*own, *possibilities(view, fact, shown if fact in near else ()), *derivation]
    for type_id, subject in view.types.items():
        rules[type_id] = [verbalize_subtyping(view, arrow) for arrow in view.arrows_from(type_id)]
        rules[type_id] += verbalize_derivation(subject.name, subject.derivation)
    for constraint in without_duplicates(view, view.constraints):
        if not _is_fact_rule(view, constraint):
            caveat = caveats.get(constraint.id, "")
            sentence = verbalize_constraint(view, constraint, brief=True) + caveat
            rules.setdefault(_home(view, constraint), []).append(sentence)

    def title(subject: str) -> str:
        if subject in view.facts:
            return fact_phrase(view, subject, near.get(subject))
        return view.name_of(subject) if subject else "Across fact types"

    notes = [Note(title(s), tuple(dict.fromkeys(said))) for s, said in rules.items() if said]
    named = tuple(verbalize_identifier(view, t.id) for t in view.object_types if t.identifier)
    return notes + [Note("Identification", named)] * bool(named)


def _is_fact_rule(view: Schema, constraint: Constraint) -> bool:
    """Whether it is a key or a mandatory dot, and so is worded with its fact type."""
    if constraint.kind == "uniqueness":
        return view.is_internal(constraint.roles)
    simple = constraint.kind == "mandatory" and len(constraint.roles) == 1
    return simple and view.is_internal(subjects_of(constraint))


def _home(view: Schema, constraint: Constraint) -> str:
    """The one fact type or object type that a constraint is about; empty if there are several."""
    if constraint.kind == "conditional":
        return constraint.about or constraint.defines or ""
    homes = {
        view.fact_of[subject].id if subject in view.fact_of else view.player.get(subject, subject)
        for subject in subjects_of(constraint)
    }
    return homes.pop() if len(homes) == 1 else ""


def summary(grid: Grid) -> str:
    """How many cases are shown, and whether all rules are enforced."""
    if grid.real:
        return _real_summary(grid.examples, grid.real)
    examples = grid.examples
    total, unenforced = len(examples.cases), len({rule.constraint for rule in examples.unenforced})
    cases = f"Significant cases shown: {total - len(examples.not_shown)} of {total}."
    if unenforced:
        return f"{cases} Rules in view that are not enforced: {unenforced}."
    return f"{cases} Every constraint in view holds."


def _real_summary(examples: Examples, real: RealRows) -> str:
    verdicts = [missing.verdict for missing in examples.not_shown]
    total, never, unknown = len(examples.cases), verdicts.count("never"), verdicts.count("unknown")
    counts = [f"{total - len(verdicts)} shown", f"{never} never in the data"]
    counts += [f"{unknown} not known"] * bool(unknown)
    said = [f"Real rows from {real.source}.", f"Allowed cases: {', '.join(counts)}."]
    said += ["Some columns have no rows to show."] * bool(real.unread and not unknown)
    said += [f"Rules seen to be broken: {len(real.broken)}."] * bool(real.broken)
    said += [f"Rules not checked: {len(real.unchecked)}."] * bool(real.unchecked)
    return " ".join(said)
