"""The checker's findings on a partial population, in the modeller's words."""

from dataclasses import dataclass

from ormcore.captions.assignment import Captions
from ormcore.checker import Fact, Violation
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.english import sentence
from ormcore.language.facts import ClauseWriter
from ormcore.language.object_types import data_type_phrase
from ormcore.language.readings import fact_phrase
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import data_type_of


@dataclass(frozen=True, slots=True)
class Objection:
    """A rule, and what goes against it."""

    constraint: str
    rule: str  # as a sentence
    rows: tuple[str, ...]  # the facts or instances that break it, in words


def objections(
    captions: Captions, found: list[Violation], besides: Fact | None = None
) -> tuple[Objection, ...]:
    """One objection for each broken constraint. `besides` is a fact that goes without saying."""
    writer = ClauseWriter(captions)
    rows: dict[str, list[str]] = {}
    for violation in found:
        said = rows.setdefault(violation.constraint, [])
        said += [sentence(writer.clause(fact)) for fact in violation.facts if fact != besides]
        if not violation.facts:
            said += [writer.known_as(key) for key in violation.instances]
    return tuple(
        Objection(key, _rule(captions.view, key), tuple(dict.fromkeys(said)))
        for key, said in rows.items()
    )


def _rule(schema: Schema, key: str) -> str:
    if rule := schema.constraint.get(key):
        return verbalize_constraint(schema, rule)
    subject = key.partition(":")[2]
    if subject in schema.types:
        return domain_sentence(schema, subject)
    phrase = fact_phrase(schema, subject)
    if nested := schema.objectifier.get(subject):
        return f"Each fact of the form “{phrase}” occurs once, and is one {nested.name}."
    return f"Each fact of the form “{phrase}” occurs once."


def domain_sentence(schema: Schema, value_type: str) -> str:
    """The data type and the stated size of a value type, as a sentence."""
    size = schema.types[value_type].domain_size
    limit = "" if size is None else f", and it has at most {size} different values"
    phrase = data_type_phrase(data_type_of(schema, value_type))
    return f"The data type of {schema.name_of(value_type)} is {phrase}{limit}."
