"""Whether an example, as its reader sees it, can be part of a population of a schema.

The checker decides. Nothing here takes a rule, or another example, from the question's situation.
"""

from itertools import product

from ormcore.checker import breaches
from ormcore.enforcement import enforceable
from ormcore.examples.genpop.builder import variables_of
from ormcore.examples.repair.additions import additions
from ormcore.examples.repair.builder import ExampleBuilder
from ormcore.examples.repair.patterns import Absence, Pattern, PickOrder, holds, insert_pattern
from ormcore.examples.supplies import Supplies
from ormcore.review.questions.examples.exhibits import seen_facts
from ormcore.review.questions.rules.shapes import SHAPES
from ormcore.review.situations import is_absence
from ormcore.schema.constraints import RoleSequence, subjects_of
from ormcore.schema.identification import simple_chain
from ormcore.schema.joins import join_of

_DEPTH = 8  # of the facts that are assumed; what is still open then counts as possible


class Judge:
    """Judges by the `unknown` constraints of a schema, which the examples' own schema lacks."""

    def __init__(self, schema, unknown):
        self._schema = schema = enforceable(schema)[0]
        self._supplies, self._unknown = Supplies(schema, schema), list(unknown)
        touched = {subject for rule in unknown for subject in subjects_of(rule)}
        others = [rule for rule in schema.constraints if rule not in unknown]
        self._keys = [rule for rule in others if rule.kind == "uniqueness"]
        self._needs = [
            rule
            for rule in others
            if rule.kind == "mandatory" and not rule.roles[1:] and rule.roles[0] in touched
        ]

    def can_happen(self, shown):
        """Whether the facts that are told, and the lack of those that are denied, break nothing."""
        if shown.alternatives:
            return any(map(self.can_happen, shown.alternatives))
        builder, seen = self._as_seen(shown.example, bool(shown.further))
        closed = (
            shown.question.subject if shown.situation.kind == "count" else None
        )  # "that is all"
        denied, binding = _denials(shown)
        rows = len(builder.rows[closed]) if closed else 0

        def as_told():
            more = closed and len(builder.rows[closed]) > rows
            return not more and holds(builder, Pattern((), denied), binding)

        return self._fits(builder, seen, as_told, _DEPTH)

    def _as_seen(self, example, further):
        view, whole = example.view, example.population
        facts = sorted(seen_facts(example, further))
        seen = {*example.told_keys, *(key for _, row in facts for key in row)}
        builder = ExampleBuilder(self._schema, self._supplies)
        builder.values.update(whole.values)
        for type_id in (element for element in example.told_elements if element in view.types):
            for key in (key for key in whole.instances[type_id] if key in seen):
                builder.add_member(type_id, key)
        by_value = sorted(key for key in seen if example.captions[key].kind in ("value", "name"))
        for type_id, key in product(view.types, by_value):
            for part in simple_chain(view, type_id) if key in whole.instances[type_id] else ():
                owner, key = key, key and whole.follow(view, key, part)
                rows = whole.facts[part.fact] if part.near else ()
                facts += [
                    (part.fact, row) for row in rows if row[view.position[part.near]] == owner
                ]
        for fact, row in dict.fromkeys(facts):
            nested = whole.objects.get(fact)
            builder.add_fact(fact, row, nested[whole.facts[fact].index(row)] if nested else None)
        return builder, seen | {key for fact in whole.objects for key in builder.uses[fact]}

    def _fits(self, builder, seen, as_told, depth):
        """Where a rule only asks for more facts, the reader assumes them, unless told otherwise."""
        if not as_told():
            return False
        schema, population, wanted = self._schema, builder.population(), []
        keys = self._keys if depth < _DEPTH else []
        for rule in (*self._unknown, *keys, *self._needs):
            for breach in breaches(schema, population, rule):
                ways = additions(schema, breach)
                if not ways:
                    return False
                if rule.kind != "uniqueness" and seen.issuperset(breach.instances):
                    new = [way for way in ways if not any(builder.bindings(*way))]
                    wanted.append(ways if rule.kind == "frequency" else new)  # one more of the same
        if not wanted or not depth:
            return True
        mark = builder.mark
        for steps, known in min(wanted, key=len):
            if _assume(builder, steps, known) and self._fits(builder, seen, as_told, depth - 1):
                return True
            builder.roll_back(mark)
        return False


def _assume(builder, steps, known):
    """Makes steps hold: by the rows that a key leaves no choice about, and else by new ones."""

    def forced(step):
        columns = variables_of(builder.view, step).items()
        given = {column: known[variable] for column, variable in columns if variable in known}
        fact = step.predicate
        keys = [{fact}, *builder.view.keys(fact)] if fact in builder.view.facts else []
        cells = ({column: given[column] for column in key} for key in keys if key <= given.keys())
        return any(builder.matching(fact, each) for each in cells)

    waiting = list(steps)
    while waiting and known is not None:
        step = max(waiting, key=forced)
        waiting.remove(step)
        if forced(step):
            known = next(builder.bindings([step], known), None)
        else:
            known = insert_pattern(builder, [step], known, PickOrder(fresh=True))
    return known is not None


def _denials(shown):
    """What an example says is not so, and the instances that it says it of."""
    question, view = shown.question, shown.example.view
    facts, keys = shown.example.witness
    binding = dict(enumerate(keys))
    if question.pattern:
        steps = (step for step in question.pattern.steps if step.predicate in view.facts)
        for step, (_, row) in zip(steps, facts, strict=True):
            binding |= dict(zip(step.variables, row, strict=True))
        return question.pattern.absences, binding
    if is_absence(shown.situation):
        roles = (RoleSequence(roles=(role,)) for role in shown.situation.subjects)
        return tuple(Absence(join_of(view, role), (0,)) for role in roles), binding
    if shown.situation.kind == "ring" and (lacking := SHAPES[shown.situation.shape].lacking):
        return (Absence(join_of(view, question.sequences[0]), lacking),), binding
    return (), binding
