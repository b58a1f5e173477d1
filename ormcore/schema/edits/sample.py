"""Keeps the sample population in step with the types and fact types."""

from ormcore.schema.elements import Sample, SampleFact, SampleInstance
from ormcore.schema.model import Schema


def fitted_sample(schema: Schema) -> Sample:
    """What is left of the sample, with an object for each objectified fact and for no other.

    An instance is in all supertypes of its types. It falls in two where its types are no longer
    related, and equal values of types that have become related are one.
    """
    instances: dict[str, SampleInstance] = {}
    keys = _carry_instances(schema, instances)
    facts: dict[tuple[str, tuple[str, ...]], SampleFact] = {}
    for old in (stated for stated in schema.sample.facts if stated.fact in schema.facts):
        players = [role.player for role in schema.facts[old.fact].roles]
        row = tuple(keys.get(pair, "") for pair in zip(old.row, players, strict=True))
        if all(row):
            fact = SampleFact(fact=old.fact, row=row)
            if nesting := schema.objectifier.get(old.fact):
                key = keys.get((old.object or "", nesting.id)) or f"{nesting.id}:{','.join(row)}"
                types = tuple(schema.lineage(nesting.id))
                instances.setdefault(key, SampleInstance(key=key, types=types))
                fact = fact.but(object=key)
            facts.setdefault((old.fact, row), fact)
    sample = Sample(instances=tuple(instances.values()), facts=tuple(facts.values()))
    objects = {fact.object for fact in sample.facts}
    nested = {object_type.id for object_type in schema.objectifier.values()}
    kept = [i for i in sample.instances if i.key in objects or nested.isdisjoint(i.types)]
    if len(kept) == len(sample.instances):
        return sample
    return fitted_sample(schema.but(sample=sample.but(instances=tuple(kept))))


def _carry_instances(
    schema: Schema, instances: dict[str, SampleInstance]
) -> dict[tuple[str, str], str]:
    """Fills `instances`, and gives the new key for each old key in each of its types."""
    keys: dict[tuple[str, str], str] = {}
    by_value: dict[tuple[str, str], str] = {}
    for instance in schema.sample.instances:
        for at, (family, types) in enumerate(_by_family(schema, instance).items()):
            key = f"{instance.key}:{family}" if at else instance.key
            if instance.value is not None:
                key = by_value.setdefault((family, instance.value), key)
            known = instances[key].types if key in instances else ()
            instances[key] = instance.but(key=key, types=tuple(dict.fromkeys([*known, *types])))
            keys |= {(instance.key, type_id): key for type_id in types}
    return keys


def _by_family(schema: Schema, instance: SampleInstance) -> dict[str, list[str]]:
    kind = "entity" if instance.value is None else "value"
    families: dict[str, list[str]] = {}
    for type_id in instance.types:
        if type_id in schema.types and schema.types[type_id].kind == kind:
            families.setdefault(schema.family[type_id], []).extend(schema.lineage(type_id))
    return families
