"""Conditions as verb phrases, and conditional rules as sentences."""

from ormcore.language.bounds import comparison_words, data_kind, literal
from ormcore.language.clauses import is_personal
from ormcore.language.english import listing, with_article
from ormcore.language.readings import fill, player_names, predicate_from, reading_from
from ormcore.schema.constraints import Compares, Condition, Conditional, Has, Not, ValueRange
from ormcore.schema.constraints.conditions import Junction, normal_form
from ormcore.schema.elements import DataKind
from ormcore.schema.model import Schema
from ormcore.values.domains.ranges import all_but
from ormcore.words import negated


def conditional(schema: Schema, rule: Conditional) -> str:
    """The clause "if a Parcel has Status 'sent' then it has some Date", or that for a key.

    A definition reads "each Senior is by definition a Person who has Age at least 65".
    """
    types = schema.types_under(rule)
    name, personal = schema.name_of(types[0]), is_personal(schema, types[0])
    where, then = (condition_phrase(schema, part) for part in (rule.where, rule.then))
    if rule.defines:
        above = listing(with_article(schema.name_of(supertype)) for supertype in types)
        opening = f"each {schema.name_of(rule.defines)} is by definition {above}"
        return f"{opening} {'who' if personal else 'that'} {then}" if then else opening
    if rule.unique is not None:
        return _key(schema, rule, name)
    if not where or not then:
        phrase = condition_phrase(schema, rule.demand)
        return f"each {name} {phrase or f'is {with_article(name)}'}"
    it = f"that {name}" if personal else "it"
    comma = "," * (rule.where.kind in ("all", "any"))
    if rule.both_ways:
        return f"{with_article(name)} {then} if {it} {where}, and only then"
    return f"if {with_article(name)} {where}{comma} then {it} {then}"


def _key(schema: Schema, rule: Conditional, name: str) -> str:
    parts = rule.unique or ()
    shared = [has_phrase(schema, has, "that") for has in parts]
    where = condition_phrase(schema, rule.where, nested=bool(parts))
    phrase = " and ".join(filter(None, [*shared, where])) or "exists"
    nouns = listing(dict.fromkeys(schema.name_of(schema.player[has.valued]) for has in parts))
    case = ", ignoring case" * rule.ignore_case
    return f"{f'for each {nouns}, ' * bool(parts)}at most one {name} {phrase}{case}"


def side_clause(schema: Schema, rule: Conditional, side: Condition, shared: bool) -> str:
    """The clause that some instance meets a condition, and if `shared`, has another's key."""
    name, phrase = schema.name_of(rule.about or ""), condition_phrase(schema, side, shared)
    if not shared:
        return f"some {name} {phrase}"
    same = " and ".join(has_phrase(schema, has, "the same") for has in rule.unique or ())
    return f"some {name} {phrase}, and {same} as another {name}"


def condition_phrase(schema: Schema, condition: Condition, nested: bool = False) -> str:
    """A condition as a verb phrase, such as "smokes or has Sex 'F'"; empty if it always holds.

    If it is `nested` in an "and", alternatives stand in brackets.
    """
    match condition := normal_form(condition):
        case Has():
            return has_phrase(schema, condition)
        case Compares():
            return _comparison_phrase(schema, condition, "some")
        case Not(part=Has() as has):
            return _denial(schema, has)
        case Not(part=Compares() as test):
            return _comparison_phrase(schema, test, "no")
        case Junction(kind="all", parts=parts):
            return " and ".join(condition_phrase(schema, part, nested=True) for part in parts)
        case Junction(parts=parts) if parts:
            plain = all(p.kind != "all" and not (p.kind == "has" and p.ranges[1:]) for p in parts)
            text = (" or " if plain else ", or ").join(condition_phrase(schema, p) for p in parts)
            return f"({text})" if nested else text
    return "is impossible"


def has_phrase(schema: Schema, has: Has, quantifier: str = "some") -> str:
    """A test as a verb phrase. Without ranges, the quantifier goes with what the test reads."""
    subject, valued = has.subject, has.valued
    kind = data_kind(schema, schema.player.get(valued, valued))
    values = listing((range_phrase(kind, allowed) for allowed in has.ranges), "or")
    if excluded := all_but(has.ranges):
        values = f"other than {literal(kind, excluded)}"
    fact = schema.fact_of.get(valued)
    if fact is None:
        arrow = schema.subtyping.get(subject)
        name = schema.name_of(arrow.subtype if arrow else subject)
        return f"is {with_article(name)} {values}".rstrip()
    terms = player_names(schema, fact)
    quantifiers = dict.fromkeys(fact.role_ids, "some")
    if has.value_role or len(fact.roles) == 2:
        other = has.value_role or next(role for role in fact.role_ids if role != subject)
        quantifiers[other] = quantifier
    if values:
        terms[valued], quantifiers[valued] = f"{terms[valued]} {values}", ""
    if subject in schema.types:  # it objectifies the fact type
        players = [role.player for role in fact.roles]
        if players.count(schema.player[valued]) == 1:
            return f"involves {quantifiers[valued]} {terms[valued]}".replace("  ", " ")
        return f"is where {fill(reading_from(fact), terms, quantifiers)}"
    if reading := predicate_from(fact, subject):
        return fill(reading, terms | {subject: ""}, quantifiers | {subject: ""})
    return f"is such that {fill(reading_from(fact), terms, quantifiers | {subject: 'that'})}"


def _denial(schema: Schema, has: Has) -> str:
    fact = schema.fact_of.get(has.subject)
    if fact and len(fact.roles) == 2 and not has.ranges:
        return has_phrase(schema, has, "no")
    phrase = has_phrase(schema, has)
    return negated(phrase) or f"is not one that {phrase}"


def _comparison_phrase(schema: Schema, test: Compares, quantifier: str) -> str:
    left, right = (_value_noun(schema, side) for side in (test.left, test.right))
    kind = data_kind(schema, schema.player.get(test.left.valued, test.left.valued))
    first = f"{'has' if quantifier == 'some' else 'does not have'} {with_article(left)}"
    return f"{first} that {comparison_words(test.operator, kind)} its {right}"


def _value_noun(schema: Schema, has: Has) -> str:
    """What a test reads: its type's name, with the fact where that name does not tell which."""
    player = schema.player.get(has.valued, has.valued)
    name, role = schema.name_of(player), schema.roles.get(has.valued)
    if has.ranges or (role and len(schema.roles_of(player)) > 1):
        return f"{name} (“{has_phrase(schema, has, '')}”)"
    return name


def range_phrase(kind: DataKind, allowed: ValueRange) -> str:
    """A range as it follows the name of a type in a condition: "at least 18"."""
    low, high = (None if v is None else literal(kind, v) for v in (allowed.low, allowed.high))
    if low is not None and high is not None and not (allowed.low_open or allowed.high_open):
        return low if low == high else f"from {low} to {high}"
    temporal = kind in ("date", "time", "datetime")
    lower = (("at least", "above"), ("on or after", "after"))[temporal][allowed.low_open]
    upper = (("at most", "below"), ("on or before", "before"))[temporal][allowed.high_open]
    bounds = [f"{words} {bound}" for words, bound in ((lower, low), (upper, high)) if bound]
    return " and ".join(bounds)
