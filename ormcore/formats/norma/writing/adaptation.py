"""A schema put in NORMA's terms, with the same meaning. What the file has already is left alone."""

import re
from collections.abc import Iterator, Mapping
from itertools import count
from uuid import NAMESPACE_OID, uuid5

from ormcore.formats.norma.object_types import is_implicit
from ormcore.formats.norma.writing.target import TargetFile
from ormcore.formats.ring_types import ring_type
from ormcore.frozen import with_texts
from ormcore.schema.constraints import Constraint, Uniqueness
from ormcore.schema.constraints.canonical import with_ids
from ormcore.schema.edits.ids import new_id
from ormcore.schema.edits.implied import implied_roles, is_implied
from ormcore.schema.elements import ObjectType
from ormcore.schema.identification import ref_sch, simple_chain
from ormcore.schema.model import Schema

_GUID = re.compile(r"_[0-9A-F]{8}(-[0-9A-F]{4}){3}-[0-9A-F]{12}")


def adapted(before: Schema, edited: Schema) -> Schema:
    """The edited schema in the forms that NORMA has for its new rules and types."""
    if returned := counterparts(edited, before):
        edited = with_texts(edited, returned)
    rules = [
        part
        for rule in edited.constraints
        for part in ([rule] if before.constraint.get(rule.id) == rule else _parts(edited, rule))
    ]
    schema = edited.with_constraints(_with_distinct_names(before, rules))
    schema = schema.with_constraints([*schema.constraints, *_spanning_keys(before, schema)])
    keys: list[Constraint] = []
    types = []
    for subject in schema.object_types:
        old = before.types.get(subject.id)
        is_new_nesting = old is None or old.objectifies != subject.objectifies
        if is_new_nesting and (key := _objectified_key(schema, subject)):
            keys += [key] * (key.id not in schema.constraint)
            subject = subject.but(identifier=key.id)
        types.append(subject)
    schema = schema.but(object_types=types, constraints=(*schema.constraints, *keys))
    return schema.but(
        object_types=[
            t.but(independent=True) if t.id not in before.types and _may_idle(schema, t) else t
            for t in types
        ]
    )


def _parts(schema: Schema, rule: Constraint) -> list[Constraint]:
    """A ring that NORMA has no name for is one for each property. Values go on a reference role."""
    if rule.kind == "ring" and ring_type(rule.properties) is None:
        first, *others = rule.properties
        more = (rule.but(id=f"{rule.id}.{p}", name="", properties=[p]) for p in others)
        return [rule.but(properties=[first]), *more]
    if rule.kind == "value" and rule.subject in schema.types:
        step = next(iter(simple_chain(schema, rule.subject)), None)
        # The role is the type's own only if no supertype plays the role opposite.
        if step and step.far and schema.player.get(step.near or "", rule.subject) == rule.subject:
            return [rule.but(subject=step.far)]
    return [rule]


def _with_distinct_names(before: Schema, rules: list[Constraint]) -> Iterator[Constraint]:
    """Constraint names need only be distinct within a SQL table, but in NORMA within the model."""
    kept = {rule.id for rule in rules if (old := before.constraint.get(rule.id)) and old.name}
    taken = {rule.name for rule in rules if rule.id in kept}
    for rule in rules:
        if rule.name and rule.id not in kept and rule.kind != "conditional":
            names = (f"{rule.name}{number if number > 1 else ''}" for number in count(1))
            taken.add(name := next(name for name in names if name not in taken))
            rule = rule if name == rule.name else rule.but(name=name)
        yield rule


def _spanning_keys(before: Schema, schema: Schema) -> Iterator[Uniqueness]:
    """No fact is recorded twice. NORMA shows an error on a fact type until a key says so."""
    for fact in schema.fact_types:
        is_keyed = any(not key.deontic for key in schema.uniqueness_of(fact.id))
        if fact.id not in before.facts and len(fact.roles) > 1 and fact.complete and not is_keyed:
            yield Uniqueness(id=new_id(schema, "uniqueness", *fact.role_ids), roles=fact.role_ids)


def _objectified_key(schema: Schema, subject: ObjectType) -> Uniqueness | None:
    """The key that identifies an objectifying type unsaid. NORMA wants it to be said."""
    scheme = ref_sch(schema, subject.id)
    if subject.identifier or not subject.objectifies or not scheme or scheme.kind != "roles":
        return None
    keys = (key for key in schema.uniqueness_of(subject.objectifies) if not key.deontic)
    roles = schema.facts[subject.objectifies].role_ids
    return next(keys, Uniqueness(id=new_id(schema, "uniqueness", *roles), roles=roles))


def _may_idle(schema: Schema, subject: ObjectType) -> bool:
    """Whether an entity need play no role. NORMA forbids that unless the type is independent."""
    roles = implied_roles(schema, subject.id) if subject.kind == "entity" else ()
    return bool(roles) and not any(map(is_implied, schema.constraints_on(*roles)))


def guid(key: str) -> str:
    """The id in NORMA's form for an element. NORMA would give any other a new one as it saves."""
    return key if _GUID.fullmatch(key) else f"_{uuid5(NAMESPACE_OID, key)}".upper()


def counterparts(ours: Schema, theirs: Schema) -> dict[str, str]:
    """The id in a file of each element that an earlier copy took there, where it has another."""
    own, stored = set(_ids_of(ours)), set(_ids_of(theirs))
    free = stored - own
    ids = {key: guid(key) for key in own - stored if guid(key) in free}
    for subject in ours.object_types:  # one that took the place of an implied type has its id
        if subject.objectifies and subject.id not in stored and not _GUID.fullmatch(subject.id):
            other = theirs.objectifier.get(ids.get(subject.objectifies, subject.objectifies))
            if other and other.id in free and other.id not in ids.values():
                ids.setdefault(subject.id, other.id)
    return ids


def file_ids(target: TargetFile, before: Schema, edited: Schema) -> dict[str, str]:
    """The id in the file of each new element. A type takes the place of an implied one."""
    ids = {
        subject.id: hidden
        for subject in edited.object_types
        if subject.objectifies and subject.id not in before.types
        if (hidden := target.objectifiers.get(subject.objectifies))
        if hidden not in before.types and is_implicit(target.objects[hidden])
    }
    known = {*_ids_of(before), *ids}
    for key in _ids_of(edited):
        if key not in known:
            candidates = (guid(f"{key} {attempt}" if attempt else key) for attempt in count())
            ids[key] = next(each for each in candidates if each not in target.ids)
            target.ids.add(ids[key])
            known.add(key)
    return ids


def _ids_of(schema: Schema) -> list[str]:
    return [*schema.types, *schema.facts, *schema.player, *schema.constraint]


def with_file_ids(schema: Schema, ids: Mapping[str, str]) -> Schema:
    """The schema with other ids for some elements. Its sample keeps the old ones."""

    def new(key: str | None) -> str | None:
        return key and ids.get(key, key)

    types = (
        t.but(id=new(t.id), identifier=new(t.identifier), objectifies=new(t.objectifies))
        for t in schema.object_types
    )
    facts = (
        fact.but(
            id=new(fact.id),
            roles=[role.but(id=new(role.id), player=new(role.player)) for role in fact.roles],
            readings=[each.but(roles=[*map(new, each.roles)]) for each in fact.readings],
        )
        for fact in schema.fact_types
    )
    arrows = (
        arrow.but(id=new(arrow.id), subtype=new(arrow.subtype), supertype=new(arrow.supertype))
        for arrow in schema.subtypings
    )
    return schema.but(
        object_types=tuple(types),
        fact_types=tuple(facts),
        subtypings=tuple(arrows),
        constraints=[with_ids(rule, ids).but(id=new(rule.id)) for rule in schema.constraints],
    )
