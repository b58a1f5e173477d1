"""What stands for a question that names real values, wherever those may not go."""

from ormcore.relational.mapping import TableModel
from ormcore.relational.table_rules import Rule
from ormcore.review.questions.question import StandIn
from ormcore.review.situations import IN_THE_DATA, repeat
from ormcore.schema.constraints.conditions import Has, tests_in
from ormcore.schema.model import Schema
from ormcore.schema.situation_kinds import Situation, Variant
from ormcore.values.domains.domain import restrictions


def names_values(rule: Rule) -> bool:
    """Whether a rule has a list of values or a status in it. Empty, true and false tell nothing."""
    return bool(rule.values) or bool(rule.where and isinstance(rule.where.value, str))


def is_in_schema(schema: Schema, situation: Situation) -> bool:
    """Whether the status that a situation names is one that the schema lists anyway."""
    if situation.kind != "instance" and situation.kind != "twins":
        return False
    return all(
        (test.valued in schema.player or test.valued in schema.types)
        and any(span in rule.ranges for rule in restrictions(schema, test.valued))
        for test in tests_in(situation.where)
        if isinstance(test, Has)
        for span in test.ranges
    )


def stand_in(model: TableModel, rule: Rule, situation: Situation, number: int) -> StandIn:
    """`number` tells the statuses of one rule apart: a hash of a value would give it away."""
    table, columns = model.table.name.text, model.table.columns
    name = columns[rule.columns[0]].name.text
    if rule.where is None:
        sentence = f"A row of {table} has a value for {name} that is not among the usual ones."
    else:
        status = f"with a certain {columns[rule.where.column].name.text}"
        sentence = {
            "required when": f"A row of {table} {status} has no {name}.",
            "empty when": f"A row of {table} {status} has a value for {name}.",
        }.get(rule.kind, f"Two rows of {table} {status} have the same {name}.")
    roles = {role for f in model.fields for role in (f.near, f.far)} & set(situation.subjects)
    change = f"{IN_THE_DATA}{rule.kind} {name} {number}"
    return StandIn(Variant(of=repeat(roles), change=change), sentence)
