"""The search for a small population that a schema allows, and that shows what another forbids.

Most are built directly: the pattern of a question, and then what the rules call for. The solver of
`entailment` is for the rest, and for the proof that there is none.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import product

from ormcore.checker import Violation, breaches
from ormcore.checker.structure import structural_violations
from ormcore.enforcement import why_unenforceable
from ormcore.examples.genpop.builder import OnDemand
from ormcore.examples.repair.additions import Addition, additions, fill_mandatory
from ormcore.examples.repair.builder import ExampleBuilder
from ormcore.examples.repair.patterns import PickOrder, insert_pattern
from ormcore.examples.supplies import Supplies
from ormcore.progress import Progress
from ormcore.review.questions.examples.occurrences import simplest_occurrence
from ormcore.review.questions.examples.patterns import pattern_of
from ormcore.review.questions.question import Question
from ormcore.review.situations import owner_of
from ormcore.schema.constraints import Constraint, RoleSequence, sequences_of, subjects_of
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema, cached_per_schema, grouped_by_key, once_per_schema
from ormcore.schema.population import Population, Row

_CHECKS = 120  # runs of the checker for one completion
_DEAD_ENDS = 6
_MOST_WAYS = 3  # to mend one want
_MOST_OF_A_TYPE = 3  # instances, besides those of the pattern
_DEPTH = 3
_FRESH = PickOrder(fresh=True)


def span(schema: Schema, rule: Constraint) -> list[str]:
    """The object types and fact types that a rule ties together. It need not be the schema's."""
    found = [owner_of(schema, subject) for subject in subjects_of(rule)]
    found += [element for side in sequences_of(rule) for element in _joined(schema, side)]
    return list(dict.fromkeys([*found, *_bound_types(schema, rule)]))


def _joined(schema: Schema, side: RoleSequence) -> Iterator[str]:
    yield from (owner_of(schema, role) for role in side.roles)
    if side.path or (side.roles[1:] and not schema.is_internal(side.roles)):
        for step in join_of(schema, side).steps:
            yield step.predicate
            if step.object is not None and step.predicate in schema.objectifier:
                yield schema.objectifier[step.predicate].id


def _bound_types(schema: Schema, rule: Constraint) -> list[str]:
    if rule.kind == "mandatory" and rule.roles:
        return list(filter(None, [schema.mandatory_player(rule)]))
    return schema.types_under(rule) if rule.kind == "conditional" else []


@once_per_schema
def demands(schema: Schema) -> dict[str, list[Constraint]]:
    """The rules by which an instance or a fact may call for more. Those under "" always do."""

    def causes(rule: Constraint) -> Iterable[str]:
        if rule.kind == "subset" or rule.kind == "equality":
            sides = rule.sequences[: 1 if rule.kind == "subset" else None]
            return [element for side in sides for element in _joined(schema, side)]
        return [""] if rule.kind == "cardinality" and rule.least else _bound_types(schema, rule)

    rules = (rule for rule in schema.constraints if not why_unenforceable(schema, rule))
    return grouped_by_key((cause, rule) for rule in rules for cause in causes(rule))


def filled(population: Population) -> list[str]:
    """The object types and fact types that have an instance."""
    parts = (population.instances, population.facts)
    return [element for part in parts for element, held in part.items() if held]


@cached_per_schema
def _rules_about(schema: Schema, element: str) -> list[Constraint]:
    """The rules that an instance of a type, or a fact, can break. Those of "" need neither."""
    places = [element, *(arrow.id for arrow in schema.arrows_from(element))]
    places += schema.facts[element].role_ids if element in schema.facts else ()
    rules: list[Constraint] = [c for c in schema.constraints_on(*places) if c.kind != "mandatory"]
    if element in schema.types and (key := schema.types[element].identifier) in schema.constraint:
        rules.append(schema.constraint[key])
    rules = [rule for rule in rules if not why_unenforceable(schema, rule)]
    return rules + demands(schema).get(element, [])


def faults_of(schema: Schema, population: Population) -> list[Violation]:
    """What the checker finds in a population. It costs little however much of a schema is empty."""
    elements = filled(population)
    nested = [fact for t in elements if t in schema.types if (fact := schema.types[t].objectifies)]
    rules = {rule.id: rule for each in (*elements, "") for rule in _rules_about(schema, each)}
    found = list(structural_violations(schema, population, dict.fromkeys([*elements, *nested])))
    return found + [v for rule in rules.values() for v in breaches(schema, population, rule)]


def elements_of(schema: Schema, question: Question) -> list[str]:
    """The object types and fact types that a question is about."""
    named = [owner_of(schema, subject) for subject in question.situation.subjects]
    return list(dict.fromkeys([*named, *(span(schema, question.rule) if question.rule else ())]))


def built_example(schema: Schema, question: Question, progress: Progress) -> Population | None:
    """A population of a schema that shows the situation of a question. None proves nothing."""
    if (pattern := pattern_of(schema, question)) is None:
        return None
    for at_once, choice in ((True, _FRESH), (False, _FRESH), (False, PickOrder())):
        progress("Looking for an example")
        builder = ExampleBuilder(schema, _supplies(schema))
        known = {v: builder.named(type_id, value) for v, type_id, value in pattern.values}
        if insert_pattern(builder, pattern.steps, known, choice) is None:
            continue
        if at_once:  # a table may have fifty required columns, which need no thought
            fill_mandatory(builder, (), False, _MOST_OF_A_TYPE + 2 * len(pattern.steps))
        completion = _Completion(builder, question, 2 if at_once else _DEAD_ENDS)
        if (found := completion.run()) or (completion.has_searched and not at_once):
            return found
    return None


@once_per_schema
def _supplies(schema: Schema) -> Supplies:
    return Supplies(schema, schema)


class _Completion:
    """Adds the facts that the rules call for, depth first, and the cheapest way first."""

    def __init__(self, builder: ExampleBuilder, question: Question, dead_ends: int) -> None:
        self._builder, self._schema, self._question = builder, builder.view, question
        self._dead_ends, self._checks = dead_ends, 0

    @property
    def has_searched(self) -> bool:
        """Whether the start was at least sound enough to add to."""
        return self._checks > 1

    def run(self) -> Population | None:
        """The completed population; None if no way was found that keeps the situation."""
        builder, schema, population = self._builder, self._schema, self._population()
        self._checks += 1
        if simplest_occurrence(schema, population, self._question) is None:
            return None
        wanted = [self._ways(fault) for fault in faults_of(schema, population)]
        if not wanted or not all(wanted):
            return None if wanted else population
        # What names the most instances goes first, before a freer want takes their roles.
        first = min(wanted, key=lambda ways: (-len(ways[0][1]), len(ways)))
        ways = sorted(first, key=self._cost)[:_MOST_WAYS]
        mark, tried = builder.mark, [population]
        for (steps, known), choice in product(ways, (PickOrder(), _FRESH)):
            if self._checks >= _CHECKS or self._dead_ends <= 0:
                break
            if insert_pattern(builder, steps, known, choice) is not None:
                if (grown := self._population()) not in tried and (found := self.run()):
                    return found
                tried.append(grown)
            builder.roll_back(mark)
        self._dead_ends -= 1
        return None

    def _ways(self, fault: Violation) -> list[Addition]:
        """Of the sides of an equality, the one that has the row already would mend nothing."""
        ways, rule = additions(self._schema, fault), self._schema.constraint.get(fault.constraint)
        if rule and rule.kind == "equality":
            return [way for way in ways if next(self._builder.bindings(*way), None) is None]
        return ways

    def _population(self) -> Population:
        """What the builder holds so far. All else is empty on being asked for."""
        builder, schema = self._builder, self._schema
        instances, objects = (OnDemand[tuple[str, ...]](lambda _: ()) for _ in range(2))
        facts = OnDemand[tuple[Row, ...]](lambda _: ())
        instances.update((key, tuple(held)) for key, held in builder.instances.items() if held)
        for fact, rows in ((fact, rows) for fact, rows in builder.rows.items() if rows):
            facts[fact] = tuple(tuple(row[r] for r in schema.facts[fact].role_ids) for row in rows)
            if fact in schema.objectifier:
                objects[fact] = tuple(row[fact] for row in rows)
        return Population(instances, facts, objects, dict(builder.values))

    def _cost(self, way: Addition) -> int:
        """About how many facts an addition brings along, given the instances that there are."""
        schema, (steps, known), cost = self._schema, way, 0
        for step in steps:
            if fact := schema.facts.get(step.predicate):
                pairs = zip(fact.role_ids, step.variables, strict=True)
                new = [role for role, v in pairs if v not in known and not self._builder.idle(role)]
                cost += _fact_cost(schema, fact.id, new, _DEPTH)
            else:
                cost += _demand_cost(schema, (step.predicate, _DEPTH))
        return cost


def _fact_cost(schema: Schema, fact: str, new: Iterable[str], depth: int) -> int:
    types = [schema.player[role] for role in new]
    types += [schema.objectifier[fact].id] if fact in schema.objectifier else []
    return 1 + sum(_demand_cost(schema, (t, depth)) for each in types for t in schema.lineage(each))


@cached_per_schema
def _demand_cost(schema: Schema, asked: tuple[str, int]) -> int:
    """About how many facts a type's own mandatory roles take, followed to some depth."""
    type_id, depth = asked

    def cost(role: str) -> int:
        if fact := schema.fact_of.get(role):
            return _fact_cost(schema, fact.id, set(fact.role_ids) - {role}, depth - 1)
        return _demand_cost(schema, (owner_of(schema, role), depth - 1))

    rules = [rule for rule in demands(schema).get(type_id, ()) if rule.kind == "mandatory"]
    return sum(min(map(cost, rule.roles)) for rule in rules) if depth else len(rules)


def cut_to(view: Schema, population: Population) -> Population:
    """A population with an entry for just the object types and fact types of a view."""
    nested = (fact for fact in view.facts if fact in view.objectifier)
    return replace(
        population,
        instances={key: population.instances.get(key, ()) for key in view.types},
        facts={key: population.facts.get(key, ()) for key in view.facts},
        objects={key: population.objects.get(key, ()) for key in nested},
    )
