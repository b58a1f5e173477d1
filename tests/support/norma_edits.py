"""Random edits of the kinds that a copy for NORMA can hold."""

from contextlib import suppress
from itertools import count

from ormcore.errors import EditError
from ormcore.formats.norma.writing.adaptation import guid, with_file_ids
from ormcore.language.entry.entering import enter
from ormcore.schema.constraints import (
    Cardinality,
    CountRange,
    Frequency,
    JoinPath,
    Mandatory,
    PathStep,
    Ring,
    RoleSequence,
    SetComparison,
    Uniqueness,
    ValueComparison,
    ValueConstraint,
    ValueRange,
)
from ormcore.schema.edits import deletion, fact_types, identifiers, object_types, subtypes, texts
from ormcore.schema.edits.constraints import (
    add_constraint,
    remove_constraint,
    replace_constraint,
    toggle_mandatory,
    toggle_uniqueness,
)
from ormcore.schema.edits.object_types import set_independent
from ormcore.schema.elements import Reading

RINGS = [("irreflexive",), ("acyclic", "intransitive"), ("asymmetric", "irreflexive")]


def randomly_edited(schema, random, edit_count, early=False):
    """With `early`, only the edits that the 2006-01 format has a form for."""
    edits = [_key, _key, _dot, _dot, _external, _ring, _removal, _modality, _independence]
    edits += [_between_roles, _between_roles, _count]
    edits += [] if early else [_between_routes, _between_routes, _limit]
    for _ in range(edit_count):
        with suppress(EditError):
            schema = random.choice(edits)(schema, random) or schema
    return schema


def with_own_ids(read, edited):
    """A schema that was read from a copy, with the ids that its new elements had before."""
    keys = (*edited.types, *edited.facts, *edited.player, *edited.constraint)
    return with_file_ids(read, {guid(key): key for key in keys})


def _some(random, items):
    items = list(items)
    if not items:
        raise EditError("nothing to edit")
    return random.choice(items)


def _fact(schema, random):
    return _some(random, (each for each in schema.fact_types if each.complete))


def _key(schema, random):
    roles = _fact(schema, random).role_ids
    return toggle_uniqueness(schema, random.sample(roles, random.randint(1, len(roles))))


def _dot(schema, random):
    roles = _fact(schema, random).role_ids
    return toggle_mandatory(schema, random.choice(roles)) if roles[1:] else None


def _external(schema, random):
    played = _some(random, (r for t in schema.types if len(r := schema.roles_of(t)) > 1))
    near = tuple(role.id for role in random.sample(played, 2))
    if random.random() < 0.5:
        return add_constraint(schema, Mandatory(id="", roles=near))
    far = [next((r for r in schema.fact_of[n].role_ids if r != n), n) for n in near]
    return add_constraint(schema, Uniqueness(id="", roles=tuple(dict.fromkeys(far))))


def _ring(schema, random):
    binaries = (each for each in schema.fact_types if len(each.roles) == 2)
    fact = _some(random, (f for f in binaries if f.roles[0].player == f.roles[1].player))
    return add_constraint(schema, Ring(id="", roles=fact.role_ids, properties=random.choice(RINGS)))


def _writable(schema, random):
    kinds = Uniqueness | Mandatory | Ring | SetComparison | Frequency | ValueComparison
    return _some(random, (each for each in schema.constraints if isinstance(each, kinds)))


def _removal(schema, random):
    return remove_constraint(schema, _writable(schema, random).id)


def _modality(schema, random):
    chosen = _writable(schema, random)
    if getattr(chosen, "implied", False):
        return None
    return replace_constraint(schema, chosen.but(deontic=not chosen.deontic))


def _independence(schema, random):
    chosen = _some(random, schema.object_types)
    return set_independent(schema, chosen.id, not chosen.independent)


def _between_roles(schema, random):
    """A set comparison or an exclusive-or on roles and subtypes of one type, or a wider one."""
    player = _some(random, schema.types)
    roles = [role.id for role in schema.roles_of(player)]
    roles += [arrow.id for arrow in schema.subtypings if arrow.supertype == player]
    if len(roles) < 2:
        return None
    chosen = tuple(random.sample(roles, 2))
    sequences = tuple(RoleSequence(roles=(role,)) for role in chosen)
    for old in schema.constraints_on(chosen[0]):
        if old.kind == "exclusion" and sequences[0] in old.sequences:
            return replace_constraint(schema, old.but(sequences=(*old.sequences, sequences[1])))
    kind = random.choice(["subset", "equality", "exclusion", "exclusion"])
    if chosen[1] in schema.subtyping or (kind == "equality" and chosen[0] in schema.subtyping):
        kind = "exclusion"
    schema = add_constraint(schema, SetComparison(id="", kind=kind, sequences=sequences))
    either = kind == "exclusion" and random.random() < 0.5
    return add_constraint(schema, Mandatory(id="", roles=chosen)) if either else schema


def random_route(schema, random, start):
    """A walk from a type through roles, objectifications and subtypes, as a pair with its join."""
    steps, roles, fresh, here, at = [], [], count(1), start, 0
    for _ in range(random.randint(1, 3)):
        played = [role.id for kind in schema.lineage(here) for role in schema.roles_of(kind)]
        nested = schema.types[here].objectifies
        entry = _some(random, played + [None] * bool(nested))
        fact = schema.fact_of[entry] if entry else schema.facts[nested]
        variables = {role: at if role == entry else next(fresh) for role in fact.role_ids}
        exits = [role for role in fact.role_ids if role != entry]
        way_out = _some(random, exits + [None] * bool(entry and fact.id in schema.objectifier))
        instance = at if not entry else None if way_out else next(fresh)
        steps.append(PathStep(predicate=fact.id, variables=[*variables.values()], object=instance))
        roles += [entry or way_out, way_out or entry]
        at = variables[way_out] if way_out else instance
        here = schema.player[way_out] if way_out else schema.objectifier[fact.id].id
        if schema.subtypes(here) and random.random() < 0.3:
            here = random.choice(schema.subtypes(here))
            steps.append(PathStep(predicate=here, variables=(at,)))
    path = JoinPath(steps=steps, outputs=(0, at))
    return RoleSequence(roles=(roles[0], roles[-1]), path=path), schema.family[here]


def _between_routes(schema, random):
    start, routes = _some(random, schema.types), {}
    for _ in range(8):
        with suppress(EditError):
            route, end = random_route(schema, random, start)
            routes.setdefault(end, {})[route] = None
    first, second, *_ = _some(random, (found for found in routes.values() if len(found) > 1))
    kind = random.choice(["subset", "equality", "exclusion"])
    return add_constraint(schema, SetComparison(id="", kind=kind, sequences=(first, second)))


def _count(schema, random):
    role = random.choice(_fact(schema, random).role_ids)
    frequency = Frequency(id="", roles=(role,), low=2, high=random.choice([None, 2, 5]))
    return add_constraint(schema, frequency)


def _limit(schema, random):
    """A limit on the number of instances, on some whole numbers, or between two of them."""
    subject = _some(random, schema.object_types)
    if schema.constraints_on(subject.id):
        return remove_constraint(schema, schema.constraints_on(subject.id)[0].id)
    if subject.data_type.kind != "integer":
        counts = (CountRange(low=0, high=9),)
        return add_constraint(schema, Cardinality(id="", subject=subject.id, ranges=counts))
    roles = [role.id for role in schema.roles_of(subject.id)]
    if len(roles) > 1:
        comparison = ValueComparison(id="", roles=random.sample(roles, 2), operator="<=")
        return add_constraint(schema, comparison)
    values = (ValueRange(low="1", high="9", high_open=True), ValueRange(low="20"))
    return add_constraint(schema, ValueConstraint(id="", subject=subject.id, ranges=values))


def randomly_restructured(schema, random, edit_count):
    """With types, fact types, readings, subtypes, identifiers and objectifications edited."""
    for number in range(edit_count):
        with suppress(EditError):
            schema = _restructured(schema, random, f"Novel{'ABCDEFGHIJKLMNOPQRSTUVWXYZ'[number]}")
    return schema


def _restructured(schema, random, name):
    one, other = (_some(random, schema.object_types) for _ in range(2))
    fact = _fact(schema, random)
    places = " with ".join(f"{{{at}}}" for at in range(len(fact.roles)))
    reading = Reading(roles=fact.role_ids[:: random.choice([1, -1])], text=f"{places} anew")
    edits = [
        lambda: enter(schema, f"Each [{one.name}] gets exactly one {name}(.tag)").schema,
        lambda: enter(schema, f"[{one.name}] meets [{other.name}] at {name}(:date)").schema,
        lambda: enter(schema, f"{name} is a kind of [{one.name}]").schema,
        lambda: enter(schema, f"[{one.name}] shines").schema,
        lambda: object_types.rename_type(schema, one.id, name),
        lambda: object_types.objectify(schema, fact.id, name),
        lambda: object_types.set_objectified(schema, one.id, random.choice([None, fact.id])),
        lambda: object_types.set_kind(schema, one.id, random.choice(["entity", "value"])),
        lambda: object_types.set_personal(schema, one.id, not one.personal),
        lambda: identifiers.set_reference_mode(schema, one.id, random.choice([".key", "ISBN", ""])),
        lambda: identifiers.set_identifier(
            schema, one.id, [_some(random, identifiers.identifier_choices(schema, one.id))]
        ),
        lambda: deletion.delete_type(schema, one.id),
        lambda: deletion.delete_fact_type(schema, fact.id),
        lambda: subtypes.add_subtyping(schema, one.id, other.id),
        lambda: subtypes.remove_subtyping(schema, _some(random, schema.subtyping)),
        lambda: fact_types.add_reading(schema, fact.id, reading),
        lambda: fact_types.change_reading(
            schema, fact.id, _some(random, range(len(fact.readings))), reading
        ),
        lambda: fact_types.remove_reading(
            schema, fact.id, _some(random, range(len(fact.readings)))
        ),
        lambda: fact_types.set_role_name(schema, fact.role_ids[0], name),
        lambda: fact_types.set_player(schema, fact.role_ids[-1], one.id),
        lambda: texts.set_note(schema, random.choice([one.id, fact.id]), f"On {name} & <co>"),
        lambda: texts.set_derivation(schema, fact.id, random.choice(["", "By a rule."])),
    ]
    return random.choice(edits)()
