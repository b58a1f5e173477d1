"""The sample population that came with a model, held against its constraints."""

from dataclasses import dataclass

from ormcore.captions.assignment import Captions
from ormcore.checker import violations
from ormcore.enforcement import enforceable
from ormcore.examples.repair.additions import is_lack
from ormcore.examples.repair.builder import ExampleBuilder
from ormcore.examples.supplies import Supplies
from ormcore.progress import Progress, silent
from ormcore.review.trials.objections import Objection, objections
from ormcore.schema.model import Schema
from ormcore.schema.population import Population


@dataclass(frozen=True)
class SampleCheck:
    """The objections to a sample. It is partial, so a rule that `needs` more is not broken."""

    facts: int
    against: tuple[Objection, ...]
    needs: tuple[Objection, ...]


def check_sample(schema: Schema, progress: Progress = silent) -> SampleCheck:
    """What the constraints of a schema make of its sample population."""
    view, population = enforceable(schema)[0], _population(schema)
    progress("Checking the sample population")
    found, captions = violations(view, population), Captions(schema, view, population)
    return SampleCheck(
        sum(len(rows) for rows in population.facts.values()),
        objections(captions, [violation for violation in found if not is_lack(view, violation)]),
        objections(captions, [violation for violation in found if is_lack(view, violation)]),
    )


def _population(schema: Schema) -> Population:
    """As much of the sample as the schema, which may have been edited, has a place for."""
    sample, builder = schema.sample, ExampleBuilder(schema, Supplies(schema, schema))
    builder.values |= {i.key: i.value for i in sample.instances if i.value is not None}
    for instance in sample.instances:
        for type_id in filter(schema.types.__contains__, instance.types):
            builder.add_member(type_id, instance.key)
    for stated in sample.facts:
        fact = schema.facts.get(stated.fact)
        if fact and fact.complete and len(fact.roles) == len(stated.row):
            builder.add_fact(fact.id, stated.row, stated.object)
    return builder.population()
