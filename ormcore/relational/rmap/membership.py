"""How a row shows that it is of an absorbed type, where it needs no flag for that."""

from collections.abc import Iterator

from ormcore.enforcement import why_unenforceable
from ormcore.language.english import with_article
from ormcore.language.readings import fact_phrase
from ormcore.relational.mapping import Mapping
from ormcore.relational.rmap.grouping import Grouping
from ormcore.schema.constraints import (
    Condition,
    Conditional,
    Constraint,
    Has,
    JoinPath,
    PathStep,
    RoleSequence,
    SetComparison,
    subjects_of,
)
from ormcore.schema.constraints.conditions import ALWAYS, all_of, any_of, negation
from ormcore.schema.model import Schema


def membership(grouping: Grouping, type_id: str) -> Condition | None:
    """What holds of just those rows that are of an absorbed type; None if no facts tell."""
    return _by_facts(grouping, type_id) or _as_the_rest(grouping, type_id)


def telling_definition(grouping: Grouping, type_id: str) -> Conditional | None:
    """The definition of a subtype, if it reads nothing but its supertypes' row."""
    schema = grouping.schema
    known = {*_in_row(grouping, type_id), *schema.lineage(type_id)[1:]}
    for rule in _firm(schema, type_id):
        if rule.kind == "conditional" and rule.defines == type_id:
            asked = {has.subject for has in rule.but(where=ALWAYS).reads}
            return rule if asked <= known else None
    return None


def membership_rules(mapping: Mapping) -> Iterator[tuple[Constraint, str]]:
    """What goes without saying in the schema: only an absorbed type's rows play its roles."""
    schema = mapping.schema
    for type_id in (type_id for model in mapping.tables.values() for type_id in model.absorbed):
        name, members = schema.name_of(type_id), instances_of(type_id)
        for role in (r.id for r in schema.roles_of(type_id) if r.id in mapping.roles):
            sequences = (RoleSequence(roles=(role,)), members)
            phrase = fact_phrase(schema, schema.fact_of[role].id)
            rule = SetComparison(id=f"{role}:member", kind="subset", sequences=sequences)
            yield rule, f"Only {with_article(name)} can be the {name} in “{phrase}”."
        for subtype in schema.subtypes(type_id):
            sequences = (instances_of(subtype), members)
            rule = SetComparison(id=f"{subtype}:{type_id}", kind="subset", sequences=sequences)
            yield rule, f"Each {schema.name_of(subtype)} is {with_article(name)}."


def instances_of(type_id: str) -> RoleSequence:
    path = JoinPath(steps=(PathStep(predicate=type_id, variables=(0,)),), outputs=(0,))
    return RoleSequence(roles=(type_id,), path=path)


def _firm(schema: Schema, *subjects: str) -> list[Constraint]:
    rules = schema.constraints_on(*subjects)
    return [rule for rule in rules if not why_unenforceable(schema, rule)]


def _in_row(grouping: Grouping, type_id: str) -> set[str]:
    return {role.id for role in grouping.grouped.get(grouping.home(type_id), ())}


def _by_facts(grouping: Grouping, type_id: str) -> Condition | None:
    """By the fact that it objectifies, by its definition, or by a role that it must play."""
    schema = grouping.schema
    if type_id in grouping.host:
        return Has(subject=grouping.near[schema.types[type_id].objectifies or ""].id)
    if rule := telling_definition(grouping, type_id):
        return all_of([*(Has(subject=above) for above in schema.supertypes(type_id)), rule.then])
    roles = [r.id for r in schema.roles_of(type_id) if schema.fact_of[r.id] in grouping.facts]
    telling = _in_row(grouping, type_id).intersection(roles)
    # Another table may tell, where no CHECK of this one has to ask.
    rules = _firm(schema, type_id, *(arrow.id for arrow in schema.arrows_from(type_id)))
    is_asked = any(rule.kind != "mandatory" or not rule.implied for rule in rules)
    if not (telling or is_asked or schema.subtypes(type_id)):
        telling = set(roles)
    required = [r.roles for r in _firm(schema, *roles) if r.kind == "mandatory"]
    fewest = min(filter(telling.issuperset, required), key=len, default=())
    return any_of(Has(subject=role) for role in fewest) if fewest else None


def _as_the_rest(grouping: Grouping, type_id: str) -> Condition | None:
    """By being none of the other subtypes in a partition, if the row's facts tell all those."""
    schema = grouping.schema
    for arrow in schema.arrows_from(type_id):
        rules = _firm(schema, arrow.id)
        exclusive = [set(subjects_of(rule)) for rule in rules if rule.kind == "exclusion"]
        for rule in rules:
            if rule.kind != "mandatory" or not rule.roles[1:] or set(rule.roles) not in exclusive:
                continue
            others = [schema.subtyping.get(role) for role in rule.roles if role != arrow.id]
            told = [
                Has(subject=other.subtype)
                for other in others
                if other and other.supertype == arrow.supertype
                if grouping.home(other.subtype) == grouping.home(type_id)
                if _by_facts(grouping, other.subtype)
            ]
            if len(told) == len(others):
                return all_of([Has(subject=arrow.supertype), negation(any_of(told))])
    return None
