"""Subtype definitions as sentences."""

from ormcore.language.bounds import data_kind, literal
from ormcore.language.clauses import is_personal
from ormcore.language.english import listing, with_article
from ormcore.language.readings import fill, player_names, predicate_from, reading_from
from ormcore.schema.constraints import Condition, SubtypeDefinition, ValueRange
from ormcore.schema.elements import DataKind
from ormcore.schema.model import Schema
from ormcore.values.domains.ranges import all_but


def definition(schema: Schema, rule: SubtypeDefinition) -> str:
    """The clause "each Senior is by definition a Person who has Age at least 65"."""
    supertypes = schema.supertypes(rule.subtype)
    above = listing(with_article(schema.name_of(supertype)) for supertype in supertypes)
    opening = f"each {schema.name_of(rule.subtype)} is by definition {above}"
    if not all(rule.alternatives):
        return opening
    options = [" and ".join(condition_phrase(schema, c) for c in a) for a in rule.alternatives]
    plain = all(len(a) == 1 and not a[0].ranges[1:] for a in rule.alternatives)
    pronoun = "who" if is_personal(schema, supertypes[0]) else "that"
    return f"{opening} {pronoun} {(' or ' if plain else ', or ').join(options)}"


def condition_phrase(schema: Schema, condition: Condition) -> str:
    """A condition as a verb phrase, such as "smokes" or "has Sex 'F'"."""
    subject, valued = condition.subject, condition.value_test.subject
    kind = data_kind(schema, schema.player.get(valued, valued))
    values = listing((_range_phrase(kind, allowed) for allowed in condition.ranges), "or")
    if excluded := all_but(condition.ranges):
        values = f"other than {literal(kind, excluded)}"
    fact = schema.fact_of.get(subject)
    if fact is None:
        arrow = schema.subtyping.get(subject)
        name = schema.name_of(arrow.subtype if arrow else subject)
        return f"is {with_article(name)} {values}".rstrip()
    terms = player_names(schema, fact)
    quantifiers = {role: "some" for role in fact.role_ids if not (values and role == valued)}
    terms[valued] = f"{terms[valued]} {values}".rstrip()
    if reading := predicate_from(fact, subject):
        return fill(reading, terms | {subject: ""}, quantifiers | {subject: ""})
    return f"is such that {fill(reading_from(fact), terms, quantifiers | {subject: 'that'})}"


def _range_phrase(kind: DataKind, allowed: ValueRange) -> str:
    low, high = (None if v is None else literal(kind, v) for v in (allowed.low, allowed.high))
    if low is not None and high is not None and not (allowed.low_open or allowed.high_open):
        return low if low == high else f"from {low} to {high}"
    temporal = kind in ("date", "time", "datetime")
    lower = (("at least", "above"), ("on or after", "after"))[temporal][allowed.low_open]
    upper = (("at most", "below"), ("on or before", "before"))[temporal][allowed.high_open]
    bounds = [f"{words} {bound}" for words, bound in ((lower, low), (upper, high)) if bound]
    return " and ".join(bounds)
