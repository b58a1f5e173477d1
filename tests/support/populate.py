"""Small populations for tests, written as text. A value's key is the value itself."""

from ormcore.schema.population import Population


def populate(schema, objects=None, **contents):
    """populate(schema, f="a b, a c", A="d"): rows for a fact type, more instances for a type.

    Whatever stands in a row is an instance of the role's player and of its supertypes.
    """
    instances = {each: {} for each in schema.types}
    facts = dict.fromkeys(schema.facts, ())
    objects = {fact: tuple(keys.split()) for fact, keys in (objects or {}).items()}

    def add_member(type_id, keys):
        for each in schema.lineage(type_id):
            instances[each] |= dict.fromkeys(keys)

    for name, text in contents.items():
        if name in schema.types:
            add_member(name, text.split())
            continue
        facts[name] = tuple(tuple(row.split()) for row in text.split(",") if row.strip())
        for at, role in enumerate(schema.facts[name].roles):
            add_member(role.player, [row[at] for row in facts[name]])
    for fact, keys in objects.items():
        add_member(schema.objectifier[fact].id, keys)
    values = {k: k for t in schema.object_types if t.kind == "value" for k in instances[t.id]}
    return Population({t: tuple(keys) for t, keys in instances.items()}, facts, objects, values)
