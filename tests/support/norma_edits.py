"""Random edits of the kinds that a copy for NORMA can hold."""

from contextlib import suppress

from ormcore.errors import EditError
from ormcore.schema.constraints import Mandatory, Ring, Uniqueness
from ormcore.schema.edits.constraints import (
    add_constraint,
    remove_constraint,
    replace_constraint,
    toggle_mandatory,
    toggle_uniqueness,
)
from ormcore.schema.edits.object_types import set_independent

RINGS = [("irreflexive",), ("acyclic", "intransitive"), ("asymmetric", "irreflexive")]


def randomly_edited(schema, random, count):
    edits = [_key, _key, _dot, _dot, _external, _ring, _removal, _modality, _independence]
    for _ in range(count):
        with suppress(EditError):
            schema = random.choice(edits)(schema, random) or schema
    return schema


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
    return toggle_mandatory(schema, random.choice(_fact(schema, random).role_ids))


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
    kinds = Uniqueness | Mandatory | Ring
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
