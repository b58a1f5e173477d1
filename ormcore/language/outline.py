"""A schema in words: a section of sentences for each object type and fact type."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ormcore.language.constraints import verbalize_constraint
from ormcore.language.english import sentence
from ormcore.language.examples import fact_rules, is_spanning, possibilities
from ormcore.language.object_types import type_title, verbalize_derivation, verbalize_type
from ormcore.language.readings import fact_phrase, fill, player_names
from ormcore.schema.cases import Case, fact_cases
from ormcore.schema.constraints import Constraint, Mandatory, subjects_of
from ormcore.schema.constraints.implication import without_duplicates
from ormcore.schema.model import Schema


@dataclass(frozen=True, slots=True)
class Section:
    """The sentences about one subject, under its title."""

    subject: str  # an object type or a fact type; empty for constraints that are placed on nothing
    title: str
    sentences: tuple[str, ...]


def outline(
    schema: Schema,
    subjects: Iterable[str] | None = None,
    is_possible: Callable[[Case], bool] = lambda _: False,
) -> list[Section]:
    """The sections for some object types and fact types, or else for the whole schema.

    A constraint that touches several of them is said once, in the first. What may repeat is said
    where `is_possible` agrees.
    """
    said: set[str] = set()
    chosen = dict.fromkeys(_in_reading_order(schema) if subjects is None else subjects)
    sections = [_section(schema, subject, said, is_possible) for subject in chosen]
    if subjects is None and (loose := [c for c in schema.constraints if not subjects_of(c)]):
        sentences = tuple(verbalize_constraint(schema, constraint) for constraint in loose)
        sections.append(Section("", "Other rules", sentences))
    return sections


def around(schema: Schema, subject: str) -> list[str]:
    """A fact type, or an object type and the fact types in which it takes part."""
    if subject in schema.facts:
        return [subject]
    nested = schema.types[subject].objectifies
    played = (f.id for f in schema.fact_types if any(r.player == subject for r in f.roles))
    return [subject, *([nested] if nested else []), *played]


def _in_reading_order(schema: Schema) -> list[str]:
    types = sorted(schema.types, key=lambda type_id: schema.name_of(type_id).casefold())
    return types + sorted(schema.facts, key=lambda fact_id: fact_phrase(schema, fact_id).casefold())


def _section(
    schema: Schema, subject: str, said: set[str], is_possible: Callable[[Case], bool]
) -> Section:
    if subject in schema.types:
        title, lines = type_title(schema, subject), verbalize_type(schema, subject)
    else:
        title, lines = fact_phrase(schema, subject, numbered=True), _fact_lines(schema, subject)
        keys = schema.uniqueness_of(subject)
        # The key of a unary, or a spanning one beside a narrower one, tells the reader nothing.
        alethic = (key for key in keys if not key.deontic)
        narrow = any(len(key.roles) == 1 or not is_spanning(schema, key) for key in alethic)
        said.update(key.id for key in keys if narrow or not is_spanning(schema, key))
    for constraint in without_duplicates(schema, constraints_at(schema, subject)):
        simple = isinstance(constraint, Mandatory) and len(constraint.roles) == 1
        if constraint.id not in said and not (simple and subject in schema.facts):
            said.add(constraint.id)
            lines.append(verbalize_constraint(schema, constraint))
    if subject in schema.facts:
        repeats = (case for case in fact_cases(schema, subject) if case.kind == "repeat")
        lines += possibilities(schema, subject, filter(is_possible, repeats))
    return Section(subject, title, tuple(lines))


def constraints_at(schema: Schema, subject: str) -> list[Constraint]:
    """The constraints on the roles of a fact type, or on an object type as a whole."""
    if subject in schema.facts:
        return schema.constraints_on(*schema.facts[subject].role_ids)
    arrows = [a for sub in schema.subtypes(subject) for a in schema.arrows_from(sub)]
    own = schema.constraints_on(subject, *(a.id for a in arrows if a.supertype == subject))
    played = schema.constraints_on(*(role.id for role in schema.roles_of(subject)))
    choices = [c for c in played if isinstance(c, Mandatory) and len(c.roles) > 1 and c not in own]
    return own + choices


def _fact_lines(schema: Schema, fact_id: str) -> list[str]:
    fact = schema.facts[fact_id]
    names = player_names(schema, fact, numbered=True)
    lines = [sentence(f"also read as “{fill(reading, names)}”") for reading in fact.readings[1:]]
    if not fact.readings:
        lines.append("This fact type has no reading yet.")
    if not fact.complete:
        lines.append("A role of this fact type has no player yet.")
    return (
        lines
        + fact_rules(schema, fact_id)
        + verbalize_derivation("This fact type", fact.derivation)
    )


def as_text(sections: Iterable[Section]) -> str:
    """Each title on a line of its own, with its sentences indented below it."""
    blocks = ("\n  ".join((section.title, *section.sentences)) + "\n" for section in sections)
    return "\n".join(blocks)


def matching(sections: Iterable[Section], query: str) -> list[Section]:
    """The sections whose title has all the words of a query, and the other sentences that do."""
    words = query.casefold().split()

    def has_all(text: str) -> bool:
        return all(word in text.casefold() for word in words)

    found: list[Section] = []
    for section in sections:
        if has_all(section.title):
            found.append(section)
        elif sentences := tuple(filter(has_all, section.sentences)):
            found.append(Section(section.subject, section.title, sentences))
    return found
