"""Small populations by plain enumeration, judged by the checker. It shares nothing with sizing."""

from itertools import combinations, islice, permutations, product
from math import inf
from random import Random

from ormcore.checker import breaches, shows, violations
from ormcore.schema.cases import Case
from ormcore.schema.constraints import sequences_of, subjects_of
from ormcore.schema.identification import ref_sch, simple_chain
from ormcore.schema.joins import join_of
from ormcore.schema.population import Population
from ormcore.values.domains.data_types import canonical, data_type_of


def populations(schema, most=2, max_rows=3):
    """Every legal population, up to renaming, with at most `most` instances in each family of
    types and `max_rows` rows in each fact type. Those with few instances come first."""
    layouts = product(*(_family_layouts(schema, family, most) for family in _families(schema)))
    for layout in sorted(layouts, key=lambda parts: sum(len(k) for p in parts for k in p.values())):
        yield from _Search(schema, max_rows).of(layout)


def sampled_populations(schema, tries=200, most=3, max_rows=4, seed=0):
    """Legal populations from all over a space that is too large to enumerate."""
    random = Random(seed)
    options = [_family_layouts(schema, family, most) for family in _families(schema)]
    for _ in range(tries if all(options) else 0):
        search = _Search(schema, max_rows, random, steps=150)
        yield from islice(search.of([random.choice(each) for each in options]), 3)


def meets(schema, population, goal):
    """Whether a population shows a case, or gives the type with this id an instance."""
    if isinstance(goal, Case):
        return shows(schema, population, goal)
    return bool(population.instances.get(goal) or population.facts.get(goal))


def examples_of(schema, goals, candidates):
    """For each goal that one of the candidate populations meets, the first that does."""
    found, wanted = {}, list(goals)
    for population in candidates if wanted else ():
        found |= {goal: population for goal in wanted if meets(schema, population, goal)}
        wanted = [goal for goal in wanted if goal not in found]
        if not wanted:
            break
    return found


def _families(schema):
    return list(dict.fromkeys(schema.family.values()))


def _subsets(items, most):
    return [each for size in range(most + 1) for each in combinations(items, size)]


def _family_layouts(schema, family, most):
    """The ways to give instances to the types of one family, as far as they alone can be judged."""
    types = [each for each in schema.types if schema.family[each] == family]
    shapes = [
        shape
        for shape in _subsets(types, len(types))
        if shape and all(above in shape for each in shape for above in schema.supertypes(each))
    ]
    named = schema.types[family].kind == "value"
    layouts = []
    for keys in _key_choices(schema, family, most):
        for chosen in product(shapes, repeat=len(keys)):
            if named or list(chosen) == sorted(chosen):
                pairs = list(zip(keys, chosen, strict=True))
                layouts.append({t: tuple(k for k, shape in pairs if t in shape) for t in types})
    own = [c for c in schema.constraints_on(*types) if not _facts_needed(schema, c)]
    alone = schema.but(constraints=tuple(own), fact_types=())
    return [each for each in layouts if not violations(alone, _population(schema, [each]))]


def _key_choices(schema, family, most):
    if schema.types[family].kind == "entity":
        return [[f"{family}#{n + 1}" for n in range(size)] for size in range(most + 1)]
    rules = [each for each in schema.constraints if each.kind in ("value", "value_comparison")]
    ranges = [each for rule in rules if rule.kind == "value" for each in rule.ranges]
    texts = [
        *map(str, range(1, most + 1)),
        *(end for r in ranges for end in (r.low, r.high) if end),
    ]
    spelt = (canonical(data_type_of(schema, family), text) for text in [*texts, "true", "false"])
    keys = [f"{family}={value}" for value in dict.fromkeys(spelt) if value is not None]
    defining = any(each.kind == "conditional" for each in schema.constraints)
    if defining or any(
        rule.kind != "value" or rule.subject not in _plain(schema) for rule in rules
    ):
        return _subsets(keys[: most + 2], most)
    legal = [key for key in keys if not _breaks_values(schema, family, key, rules)]
    return [legal[:size] for size in range(min(most, len(legal)) + 1)]


def _plain(schema):
    """The value types whose allowed values are all alike to the rest of the schema."""
    return {t.id for t in schema.object_types if t.kind == "value" and not schema.supertypes(t.id)}


def _breaks_values(schema, value_type, key, rules):
    population = _population(schema, [{value_type: (key,)}])
    return any(breaches(schema, population, rule) for rule in rules)


def _population(schema, layout):
    instances = {each: keys for part in layout for each, keys in part.items()}
    valued = (k for t, keys in instances.items() if schema.types[t].kind == "value" for k in keys)
    return Population(instances, {}, {}, {key: key.partition("=")[2] for key in valued})


def _facts_needed(schema, constraint):
    """The fact types that must be filled before a constraint can be judged."""
    subjects = subjects_of(constraint)
    needed = {schema.fact_of[each].id for each in subjects if each in schema.fact_of}
    needed |= {s.predicate for q in sequences_of(constraint) for s in join_of(schema, q).steps}
    if constraint.kind in ("value", "value_comparison", "conditional"):
        judged = [schema.player.get(each, each) for each in subjects]
        needed |= {part.fact for each in judged for part in simple_chain(schema, each)}
    for each in schema.object_types:
        if each.identifier == constraint.id and (scheme := ref_sch(schema, each.id)):
            needed |= {part.fact for part in scheme.parts}
    return needed & set(schema.facts)


class _Search:
    """Fills the fact types one by one, and turns back as soon as a constraint is broken."""

    def __init__(self, schema, max_rows, random=None, steps=inf):
        self.schema, self.max_rows, self.random, self.steps = schema, max_rows, random, steps
        order = list(schema.facts)
        self.due = [[] for _ in range(len(order) + 1)]
        for each in schema.constraints:
            last = max((order.index(fact) + 1 for fact in _facts_needed(schema, each)), default=0)
            self.due[last].append(each)

    def of(self, layout):
        return self._filled(_population(self.schema, layout), 0)

    def _filled(self, so_far, done):
        schema = self.schema
        if any(breaches(schema, so_far, each) for each in self.due[done]):
            return
        if done == len(schema.fact_types):
            yield from [] if violations(schema, so_far) else [so_far]
            return
        fact = schema.fact_types[done]
        nesting = schema.objectifier.get(fact.id)
        objects = {fact.id: so_far.instances[nesting.id]} if nesting else {}
        for rows in self._row_choices(fact, so_far, objects.get(fact.id)):
            self.steps -= 1
            if self.steps < 0:
                return
            facts = {**so_far.facts, fact.id: rows}
            further = Population(so_far.instances, facts, so_far.objects | objects, so_far.values)
            yield from self._filled(further, done + 1)

    def _row_choices(self, fact, population, objects):
        rows = list(product(*(population.instances[role.player] for role in fact.roles)))
        keys = [[self.schema.position[role] for role in key] for key in self.schema.keys(fact.id)]
        sizes = range(min(self.max_rows, len(rows)) + 1) if objects is None else [len(objects)]
        if self.random:
            return self._random_rows(rows, keys, [size for size in sizes if size <= len(rows)])
        sets = (each for size in sizes for each in _keyed_sets(rows, keys, size))
        return sets if objects is None else (order for each in sets for order in permutations(each))

    def _random_rows(self, rows, keys, sizes):
        for _ in range(min(12, 2 ** len(rows)) if sizes else 0):
            self.random.shuffle(rows)
            yield from islice(_keyed_sets(rows[:12], keys, self.random.choice(sizes)), 1)


def _keyed_sets(rows, keys, size):
    """The sets of so many rows in which no two agree on a key."""
    if size == 0:
        yield ()
        return
    for at, row in enumerate(rows):
        rest = [r for r in rows[at + 1 :] if not any(all(r[i] == row[i] for i in k) for k in keys)]
        yield from ((row, *others) for others in _keyed_sets(rest, keys, size - 1))
