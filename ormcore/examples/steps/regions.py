"""A region is the part of a schema around some faults. The solver need not encode the rest."""

from collections.abc import Collection, Iterable

from ormcore.examples.dependencies import read_by
from ormcore.examples.genpop.builder import updated
from ormcore.examples.steps.pruning import without
from ormcore.schema.model import Schema, reachable
from ormcore.schema.population import Population, Row, columns_of, player_of


def subjects_under(view: Schema, faults: Iterable[str]) -> set[str]:
    """The fact types and object types that some constraints read, or that some cases lie in."""
    read = (read_by(view, fault) if fault in view.constraint else [fault] for fault in faults)
    return {subject for subjects in read for subject in subjects}


def with_tied(view: Schema, subjects: Collection[str]) -> set[str]:
    """Some subjects, and all that shares a constraint with one, other than an implied one."""
    roles = [role for s in subjects if s in view.facts for role in view.facts[s].role_ids]
    rules = (c for c in view.constraints_on(*roles) if c.kind != "mandatory" or not c.implied)
    return {*subjects, *subjects_under(view, (rule.id for rule in rules))}


def widened(view: Schema, subjects: Collection[str]) -> set[str]:
    """Some subjects, and the fact types in which their players have to take part."""
    facts = (subject for subject in subjects if subject in view.facts)
    players = {player_of(view, column) for fact in facts for column in columns_of(view, fact)}
    types = {t for s in (*players, *subjects) if s in view.types for t in view.lineage(s)}
    roles = (role.id for type_id in types for role in view.roles_of(type_id))
    duties = (rule.id for rule in view.constraints_on(*roles) if rule.kind == "mandatory")
    nested = {view.types[type_id].objectifies or "" for type_id in types} & view.facts.keys()
    return with_tied(view, {*subjects, *nested, *subjects_under(view, duties)})


def region_of(view: Schema, subjects: Collection[str]) -> Schema:
    """The view of some subjects and their players, without what only identifies those."""

    def needs(subject: str) -> list[str]:
        if subject in view.facts:
            return [player_of(view, column) for column in columns_of(view, subject)]
        # Keys are numbered by family, and so the region must name each family as the view does.
        return [*view.supertypes(subject), view.family[subject]]

    within = set(reachable(subjects, needs))
    types = sorted(
        (t for t in view.object_types if t.id in within), key=lambda t: view.family[t.id] != t.id
    )
    return Schema(
        object_types=tuple(types),
        fact_types=tuple(fact for fact in view.fact_types if fact.id in within),
        subtypings=tuple(arrow for arrow in view.subtypings if arrow.subtype in within),
        constraints=tuple(c for c in view.constraints if within.issuperset(read_by(view, c.id))),
    )


def part_in(region: Schema, population: Population) -> Population:
    """The part of a population that lies in a region."""
    instances = {type_id: population.instances[type_id] for type_id in region.types}
    keys = (key for held in instances.values() for key in held)
    return Population(
        instances,
        {fact: population.facts[fact] for fact in region.facts},
        {fact: population.objects[fact] for fact in region.facts if fact in region.objectifier},
        {key: population.values[key] for key in keys if key in population.values},
    )


def pinned_in(region: Schema, view: Schema, population: Population) -> dict[str, Row]:
    """For each type of a region, the instances that something outside it refers to.

    An instance's own mandatory facts, such as its name, do not count: they can go with it.
    """
    pinned: dict[str, Row] = {}
    for type_id in region.types:
        held = {
            row[view.position[role.id]]
            for role in view.roles_of(type_id)
            if role.id not in region.roles and not _is_own(view, role.id)
            for row in population.facts[view.fact_of[role.id].id]
        }
        outside = (subtype for subtype in view.subtypes(type_id) if subtype not in region.types)
        held.update(key for subtype in outside for key in population.instances[subtype])
        if (nested := view.types[type_id].objectifies) and nested not in region.facts:
            held.update(population.instances[type_id])
        pinned[type_id] = tuple(key for key in population.instances[type_id] if key in held)
    return pinned


def _is_own(view: Schema, role: str) -> bool:
    single = frozenset([role]) in view.keys(view.fact_of[role].id)
    return single and view.is_mandatory(role) and view.types[view.player[role]].kind == "entity"


def merged(view: Schema, whole: Population, part: Population) -> Population:
    """A population with a region's part replaced, less the facts of the instances that left."""
    population = updated(whole, part)
    gone = {t: set(whole.instances[t]) - set(keys) for t, keys in part.instances.items()}
    orphans = {
        (fact.id, row)
        for type_id, keys in gone.items()
        for role in (view.roles_of(type_id) if keys else ())
        for fact in [view.fact_of[role.id]]
        for row in population.facts[fact.id]
        if row[view.position[role.id]] in keys
    }
    return without(view, population, orphans, set()) if orphans else population
