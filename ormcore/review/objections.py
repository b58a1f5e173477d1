"""The checker's findings on a partial population, in the modeller's words."""

from dataclasses import dataclass

from ormcore.checker import Fact, Violation
from ormcore.checker.identity import MISSING_PARTS
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.english import sentence
from ormcore.language.object_types import data_type_phrase
from ormcore.language.readings import fact_phrase
from ormcore.review.clauses import ClauseWriter
from ormcore.schema.constraints import Cardinality, Frequency, Mandatory, SetComparison
from ormcore.schema.model import Schema
from ormcore.schema.population import Population
from ormcore.values.domains.data_types import data_type_of

_WANTING = ("symmetric", "transitive", "reflexive", MISSING_PARTS)


@dataclass(frozen=True, slots=True)
class Objection:
    constraint: str
    rule: str  # as a sentence
    rows: tuple[str, ...]  # the facts or instances that break it, in words


def is_lack(schema: Schema, violation: Violation) -> bool:
    """Whether a violation is only a want of further facts."""
    match schema.constraint.get(violation.constraint):
        case Mandatory() | SetComparison(kind="subset" | "equality"):
            return True
        case Frequency() as rule:
            facts = violation.facts
            rows = max(sum(fact == each for each, _ in facts) for fact, _ in facts) if facts else 0
            return rows < rule.low
        case Cardinality() as rule:
            return any(each.low > len(violation.instances) for each in rule.ranges)
        case None if violation.constraint.startswith("rows:"):
            return not violation.facts
    return violation.detail in _WANTING


def objections(
    schema: Schema, population: Population, found: list[Violation], besides: Fact | None = None
) -> tuple[Objection, ...]:
    """One for each constraint. `besides` is a fact that goes without saying."""
    speaker = ClauseWriter(schema, population)
    rows: dict[str, list[str]] = {}
    for each in found:
        said = rows.setdefault(each.constraint, [])
        said += map(sentence, speaker.each([fact for fact in each.facts if fact != besides]))
        if not each.facts:
            said += [speaker.known_as(key) for key in each.instances]
    return tuple(
        Objection(key, _rule(schema, key), tuple(dict.fromkeys(said))) for key, said in rows.items()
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
    size = schema.types[value_type].domain_size
    limit = "" if size is None else f", and it has at most {size} different values"
    phrase = data_type_phrase(data_type_of(schema, value_type))
    return f"The data type of {schema.name_of(value_type)} is {phrase}{limit}."
