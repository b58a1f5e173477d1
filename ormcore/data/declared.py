"""The rules on tables and columns that a model already has."""

from collections.abc import Iterator

from ormcore.data.checking import structural_rules
from ormcore.data.matching import Match
from ormcore.relational.mapping import Field
from ormcore.relational.table_rules import KEY_KINDS, Rule
from ormcore.schema.constraints import Constraint, subjects_of
from ormcore.schema.identification import value_type_of


def declared_rules(match: Match) -> set[Rule]:
    """A list of values or a condition is left out of its rule: the columns alone count."""
    rules = set(structural_rules(match))
    for constraint in match.schema.constraints:
        rules.update(_rules_of(match, constraint))
    for key, model in match.mapping.tables.items():
        if model.identifier:
            rules.add(Rule("unique", key, model.identifier))
    return rules


def is_implied(rule: Rule, declared: set[Rule]) -> bool:
    """Whether some declared rules already say what a rule says, or speak of the same."""
    own = [other for other in declared if other.table == rule.table]
    if rule.kind in KEY_KINDS and any(
        other.kind == "unique" and set(other.columns) <= set(rule.columns) for other in own
    ):
        return True
    if rule.where or rule.kind == "order":
        read = {*rule.columns, *([rule.where.column] if rule.where else [])}
        return any(other.kind == "together" and read <= set(other.columns) for other in own)
    return any(other.kind == rule.kind and other.columns == rule.columns for other in own)


def _rules_of(match: Match, constraint: Constraint) -> Iterator[Rule]:
    roles, schema = match.mapping.roles, match.schema
    if constraint.kind == "value":
        for role, field in roles.items():
            player = schema.player.get(role, "")
            if role == field.far and constraint.subject in (
                role,
                player,
                value_type_of(schema, player),
            ):
                yield Rule("values", field.table, field.columns)
        return
    named = [subject for subject in subjects_of(constraint) if subject not in schema.types]
    fields = [roles[role] for role in named if role in roles]
    if len(fields) < len(named) or len({field.table for field in fields}) != 1:
        return
    table, columns = fields[0].table, _columns(fields)
    if constraint.kind == "uniqueness":
        if all(role == field.far for role, field in zip(named, fields, strict=True)):
            yield Rule("unique", table, columns)
    elif constraint.kind == "mandatory":
        if named == [fields[0].near]:
            yield from (Rule("not null", table, (column,)) for column in columns)
    else:  # some rule ties these columns together
        yield Rule("together", table, columns)


def _columns(fields: list[Field]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(column for field in fields for column in field.columns))
