"""Adds what typed or pasted lines state to a schema."""

from dataclasses import dataclass
from itertools import islice

from ormcore.errors import EditError
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.english import listing, with_article
from ormcore.language.entry.draft import Draft
from ormcore.language.entry.lines import Line, lines_of
from ormcore.language.entry.passes import Entry, Passes
from ormcore.language.examples import fact_rules
from ormcore.language.object_types import type_title
from ormcore.language.readings import fact_phrase
from ormcore.progress import Progress, silent
from ormcore.schema.constraints import KIND_NAMES, subjects_of
from ormcore.schema.edits.consequences import reconstrained, restructured
from ormcore.schema.edits.implied import refreshed, stated_mandatories
from ormcore.schema.identification import ref_sch
from ormcore.schema.model import Schema

_SUMMARISED = 8  # lines


@dataclass(frozen=True)
class Entered:
    """The result of typed text: the new schema, and what to tell the user."""

    schema: Schema
    subjects: tuple[str, ...]  # the fact type or object type that each line is about
    title: str  # the subjects in words, for the name of the undo step
    summary: str  # how the text was understood


def enter(schema: Schema, text: str, progress: Progress = silent) -> Entered:
    """The schema with what some lines state. A mistake refuses them all."""
    passes = Passes(schema, list(lines_of(text)) or [Line(1, 0, 0, "")], True, progress)
    entries, draft = passes.entries, passes.draft
    for entry in entries:
        if entry.mistake:
            raise entry.line.mistake(entry.mistake, named=entries[-1].line.number > 1)
    after = _with_consequences(draft)
    subjects = tuple(entry.subject for entry in entries if entry.subject)
    if len(entries) == 1:
        title = _title(after, entries[0])
        return Entered(after, subjects, title, _summary(draft, after, entries[0]))
    said = [f"{e.line.number}. {_summary(draft, after, e)}" for e in entries[:_SUMMARISED]]
    if len(entries) > _SUMMARISED:
        said[-1] = f"… and {len(entries) - _SUMMARISED + 1} more lines."
    return Entered(after, subjects, f"{len(entries)} lines", "\n".join(said))


def is_several(text: str) -> bool:
    """Whether a text has more than one line or sentence."""
    return any(islice(lines_of(text), 1, 2))


def offered(refusal: Exception) -> list[str]:
    """The sentences that a refusal offers in the place of the typed one."""
    lead, *choices = str(refusal).split("\n• ")
    return choices if lead.endswith(":") else []


def preview(schema: Schema, line: str, progress: Progress = silent) -> str:
    """What entering a line would do, or why it would be refused."""
    try:
        return enter(schema, line, progress).summary
    except EditError as refusal:
        return str(refusal)


def _with_consequences(draft: Draft) -> Schema:
    before, after = draft.start, draft.schema
    if after is before:
        return before
    for subject in before.object_types:
        now = after.types.get(subject.id)
        stated = stated_mandatories(after, subject.id) if subject.independent and now else ()
        if now and any(rule.id in draft.made_by for rule in stated):
            draft.put(now.but(independent=False))
    after = draft.schema
    nesting = [{fact: own.id for fact, own in each.objectifier.items()} for each in (before, after)]
    renamed = any(
        before.facts.get(f.id, f).readings[:1] != f.readings[:1] for f in after.fact_types
    )
    if renamed or before.subtypings != after.subtypings or nesting[0] != nesting[1]:
        return restructured(before, after)
    changed = (fact for fact in after.fact_types if before.facts.get(fact.id) is not fact)
    players = dict.fromkeys(role.player for fact in changed for role in fact.roles)
    return refreshed(before, reconstrained(before, after), players)


def _title(schema: Schema, entry: Entry) -> str:
    if entry.players and entry.subject in schema.facts:
        return fact_phrase(schema, entry.subject, numbered=True)
    if len(entry.players) == 2:
        lower, upper = map(schema.name_of, entry.players)
        return f"Each {lower} is {with_article(upper)}"
    if entry.players:
        return type_title(schema, entry.subject)
    return KIND_NAMES[entry.rules[0].kind] if entry.rules else entry.line.text[:60].rstrip(".")


def _summary(draft: Draft, after: Schema, entry: Entry) -> str:
    before, subject, title = draft.start, entry.subject, _title(after, entry)
    stated = [verbalize_constraint(after, rule, brief=True) for rule in entry.rules]
    made = [key for key, line in draft.made_by.items() if line == entry.index]
    listed = entry.players or made
    notes = [
        _introduction(after, t) for t in dict.fromkeys(listed) if t in made and t in after.types
    ]
    new = [f"New: {listing(notes)}."] if notes else []
    if entry.index not in draft.changed_by:
        if entry.players:
            return f"Shows {title}, which the schema already has."
        return "The schema already says this."
    if not entry.players:
        if not stated:
            return " ".join([f"Sets: {entry.line.text[:200].rstrip('.')}.", *new])
        kinds = listing(with_article(KIND_NAMES[rule.kind]) for rule in entry.rules)
        if (
            entry.rules[0].kind in ("uniqueness", "mandatory")
            and after.is_internal(subjects_of(entry.rules[0]))
            and len(subjects_of(entry.rules[0])) == 1
        ):
            stated = fact_rules(after, subject) or stated
        return " ".join([f"{'Adds' if made else 'Changes'} {kinds}.", *stated])
    rules = [*(_rules(before, after, subject) if subject in after.facts else []), *stated]
    if subject in after.facts and subject not in made:
        gains_only = before.constraint.keys() <= after.constraint.keys()
        return " ".join([f"{'Adds to' if gains_only else 'Changes'} {title}.", *rules])
    count = len(entry.players)
    if subject in after.facts:
        lead = f"Adds a fact type with {count} {'role' if count == 1 else 'roles'}"
    else:
        lead = f"Adds {title}" if count == 1 else f"Adds “{title}”"
    return " ".join([f"{lead}.", *new, *rules])


def _rules(before: Schema, after: Schema, fact_id: str) -> list[str]:
    """The counts that now hold in a fact type, if the line has changed any."""
    placed = after.constraints_on(*after.facts[fact_id].role_ids)
    if placed == before.constraints_on(*after.facts[fact_id].role_ids):
        return []
    frequencies = (rule for rule in placed if rule.kind == "frequency")
    return fact_rules(after, fact_id) + [verbalize_constraint(after, rule) for rule in frequencies]


def _introduction(schema: Schema, type_id: str) -> str:
    name = type_title(schema, type_id)
    if schema.types[type_id].kind == "value":
        return f"value type {name}"
    return f"entity type {name}" + ("" if ref_sch(schema, type_id) else " (no identifier yet)")
