"""A column's cardinality in words, both ways. The words say what the alethic constraints say."""

from collections.abc import Collection
from dataclasses import replace
from itertools import combinations

from ormcore.language.conditions import condition_phrase
from ormcore.language.readings import player_names
from ormcore.schema.cases import Case
from ormcore.schema.constraints import Condition, Conditional, Constraint, Frequency
from ormcore.schema.model import Schema
from ormcore.tables.model import UNSHOWN, Column, Group

COUNTS = {
    (True, True): "exactly one",
    (False, True): "at most one",
    (True, False): "at least one",
    (False, False): "any number",
}
"""By whether there must be one, and whether there may be only one."""
YES_OR_NO = {True: "always", False: "yes or no"}
SHARING = {True: "never shared", False: "may be shared"}
_LONGEST_CONDITION = 48  # characters in a header; its tooltip has the whole rule


def with_cardinality(schema: Schema, group: Group, not_shown: Collection[Case]) -> Group:
    """The group with the words in its columns, marked where a case for them is not shown."""
    missing = [case for case in not_shown if case.fact == group.fact]
    count_unshown = any(case.roles == (group.near,) for case in missing)
    columns: list[Column] = []
    for column in group.columns:
        count, sharing = _words(schema, group, column)
        sharing_unshown = any(c.kind == "repeat" and column.role in c.roles for c in missing)
        count += UNSHOWN * (count_unshown and bool(count))
        columns.append(replace(column, count=count, sharing=sharing + UNSHOWN * sharing_unshown))
    return replace(group, columns=tuple(columns))


def _words(schema: Schema, group: Group, column: Column) -> tuple[str, str]:
    if column.subtypes:
        return _subtype_count(schema, column), ""
    if column.role:
        count, sharing = _count(schema, group.near, column.role), _sharing(schema, column.role)
        if group.near:
            count += _where_required(schema, group.near)
        if sharing != SHARING[True]:
            sharing += _where_unique(schema, group.near, column.role)
        return count, sharing
    if group.near and column.type not in schema.types:
        words = YES_OR_NO[schema.is_mandatory(group.near)]
        return words + _where_required(schema, group.near, "yes", "no"), ""
    return "", ""


def plain_words(words: str) -> str:
    """A header's words without what holds only under a condition."""
    return words.removesuffix(UNSHOWN).partition("; ")[0]


def conditional_rules(schema: Schema, *roles: str) -> list[Conditional]:
    """The conditional rules and keys that read some roles, apart from definitions."""
    return [c for c in schema.constraints_on(*roles) if c.kind == "conditional" and c.about]


def _where_required(schema: Schema, near: str, some: str = "required", none: str = "none") -> str:
    """Such as "; required if Parcel has Status 'sent'"; empty if no rule says so."""

    def is_played(part: Condition) -> bool:
        return part.kind == "has" and part.subject == near and not part.ranges

    said = ""
    for rule in (rule for rule in conditional_rules(schema, near) if not rule.deontic):
        for where, then in rule.implications:
            parts = then.parts if then.kind == "all" else (then,)
            if any(map(is_played, parts)) and not schema.is_mandatory(near):
                only = rule.both_ways and len(parts) == 1
                said += _only_where(schema, rule, where, some, f", else {none}" * only)
            elif any(part.kind == "not" and is_played(part.part) for part in parts):
                only = rule.both_ways and len(parts) == 1
                said += _only_where(schema, rule, where, none, f", else {some}" * only)
    return said


def _where_unique(schema: Schema, near: str | None, role: str) -> str:
    """Such as "; unique if Lease has Status 'active'"; empty if no rule says so."""
    return "".join(
        _only_where(schema, rule, rule.where, "unique")
        for rule in conditional_rules(schema, role)
        if not rule.deontic and [has.value_role for has in rule.unique or ()] == [role]
        if near is None or any(has.subject == near for has in rule.unique or ())
    )


def _only_where(
    schema: Schema, rule: Conditional, where: Condition, word: str, otherwise: str = ""
) -> str:
    name, phrase = schema.name_of(rule.about or ""), condition_phrase(schema, where)
    if len(phrase) > _LONGEST_CONDITION:
        return f"; {word} in some cases"
    return f"; {word} if {name} {phrase}{otherwise}" if phrase else f"; {word} for each {name}"


def _count(schema: Schema, near: str | None, role: str) -> str:
    if near is None:
        return COUNTS[True, True]  # an object has the players of its one fact
    fact, mandatory = schema.fact_of[role], schema.is_mandatory(near)
    low, high = _occurrences(schema, near)
    if high != 1 and (keys := [key for key in schema.keys(fact.id) if role not in key]):
        names, key = player_names(schema, fact, numbered=True), min(keys, key=len)
        return "one per " + " and ".join(names[r] for r in fact.role_ids if r in key - {near})
    if low == 1 and high in (1, None):
        return COUNTS[mandatory, high == 1]
    if mandatory and low == 1:
        return f"1 to {high}"
    return ("none, or " if low > 1 and not mandatory else "") + _range(low, high)


def _sharing(schema: Schema, role: str) -> str:
    low, high = _occurrences(schema, role)
    return (
        SHARING[high == 1] if low == 1 and high in (1, None) else f"shared by {_range(low, high)}"
    )


def _range(low: int, high: int | None) -> str:
    if high is None:
        return f"at least {low}"
    return f"exactly {low}" if low == high else f"{low} to {high}" if low > 1 else f"at most {high}"


def _occurrences(schema: Schema, role: str) -> tuple[int, int | None]:
    """How often, at least and at most, an instance plays a role if it plays it at all."""
    stated = frequencies_on(schema, role)
    highs = [frequency.high for frequency in stated if frequency.high is not None]
    if frozenset([role]) in schema.keys(schema.fact_of[role].id):
        highs.append(1)
    return max([1, *(frequency.low for frequency in stated)]), min(highs, default=None)


def frequencies_on(schema: Schema, role: str) -> list[Frequency]:
    """The alethic frequency constraints on one role alone."""
    placed = schema.constraints_on(role)
    return [c for c in placed if c.kind == "frequency" and c.roles == (role,) and not c.deontic]


def _subtype_count(schema: Schema, column: Column) -> str:
    exhaustive, exclusive = bool(exhausting(schema, column)), are_exclusive(schema, column)
    defined = any(
        constraint.kind == "conditional" and constraint.defines in column.subtypes
        for constraint in schema.constraints_on(*column.subtypes)
    )
    if defined and not (exhaustive and exclusive):
        return "by definition"
    if len(column.subtypes) == 1:
        return YES_OR_NO[exhaustive]
    return COUNTS[exhaustive, exclusive]


def subtypings_of(schema: Schema, column: Column) -> tuple[str, ...]:
    """The ids of the arrows from the subtypes in a column to its type."""
    arrows = (arrow for subtype in column.subtypes for arrow in schema.arrows_from(subtype))
    return tuple(arrow.id for arrow in arrows if arrow.supertype == column.type)


def exhausting(schema: Schema, column: Column) -> list[Constraint]:
    """The constraints by which every instance is in one of a column's subtypes."""
    arrows = subtypings_of(schema, column)
    return [
        constraint
        for constraint in schema.constraints_on(*arrows)
        if constraint.kind == "mandatory" and not constraint.deontic
        if set(constraint.roles) <= set(arrows)
    ]


def excluding(schema: Schema, column: Column) -> dict[str, set[str]]:
    """The exclusion constraints between a column's subtypes, each with its arrows among them."""
    arrows = subtypings_of(schema, column)
    found = {
        constraint.id: {sequence.roles[0] for sequence in constraint.sequences} & set(arrows)
        for constraint in schema.constraints_on(*arrows)
        if constraint.kind == "exclusion" and not constraint.deontic
        if all(len(sequence.roles) == 1 for sequence in constraint.sequences)
    }
    return {constraint: among for constraint, among in found.items() if len(among) > 1}


def are_exclusive(schema: Schema, column: Column) -> bool:
    """Whether no instance is in two of a column's subtypes."""
    exclusions = excluding(schema, column).values()
    pairs = combinations(subtypings_of(schema, column), 2)
    return all(any(one in among and other in among for among in exclusions) for one, other in pairs)
