"""The sample population that came with a model, held against its constraints."""

from dataclasses import dataclass

from ormcore.checker import violations
from ormcore.enforcement import enforceable
from ormcore.examples.supplies import Supplies
from ormcore.review.objections import Objection, is_lack, objections
from ormcore.review.search.draft import Draft
from ormcore.schema.model import Schema
from ormcore.schema.population import Population


@dataclass(frozen=True)
class SampleCheck:
    """A sample is partial, so a rule that only asks for more facts is not broken by it."""

    facts: int
    against: tuple[Objection, ...]
    needs: tuple[Objection, ...]


def check_sample(schema: Schema) -> SampleCheck:
    view, population = enforceable(schema)[0], _population(schema)
    found = violations(view, population)
    return SampleCheck(
        sum(len(rows) for rows in population.facts.values()),
        objections(view, population, [each for each in found if not is_lack(view, each)]),
        objections(view, population, [each for each in found if is_lack(view, each)]),
    )


def _population(schema: Schema) -> Population:
    """As much of the sample as the schema, which may have been edited, has a place for."""
    values = {each.key: each.value for each in schema.sample.instances if each.value is not None}
    draft = Draft(schema, Supplies(schema, schema), Population(values=values))
    for instance in schema.sample.instances:
        for type_id in (each for each in instance.types if each in schema.types):
            draft.enrol(type_id, instance.key)
    for each in schema.sample.facts:
        fact = schema.facts.get(each.fact)
        if fact and fact.complete and len(fact.roles) == len(each.row):
            draft.add_row(fact.id, each.row, each.object)
    return draft.population()
