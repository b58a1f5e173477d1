"""How instances are identified: the report's RefSch and IdfObjs."""

from dataclasses import dataclass
from typing import Literal

from ormcore.schema.constraints import Uniqueness
from ormcore.schema.elements import FactType
from ormcore.schema.model import Schema, cached_per_structure


@dataclass(frozen=True, slots=True)
class Part:
    """One step from an instance to something that identifies it."""

    type: str  # where the step leads; the fact type itself for a unary, which is a yes or a no
    fact: str | None = None  # None for the step to a supertype
    near: str | None = None  # the role that the instance plays; None where it objectifies the fact
    far: str | None = None  # the role that the part plays; None for a unary


@dataclass(frozen=True, slots=True)
class RefScheme:
    """How a type is identified: as its supertype, by the fact it objectifies, or by roles."""

    kind: Literal["supertype", "roles", "pairs"]
    parts: tuple[Part, ...]


@cached_per_structure
def ref_sch(schema: Schema, type_id: str) -> RefScheme | None:
    """The reference scheme of a type. Value types and unfinished entity types have none."""
    subject = schema.types.get(type_id)
    if subject is None or subject.kind == "value":
        return None
    nested = schema.facts.get(subject.objectifies or "")
    identifier = schema.constraint.get(subject.identifier or "")
    if isinstance(identifier, Uniqueness):
        parts = [_part(schema, type_id, nested, role) for role in identifier.roles]
        found = tuple(part for part in parts if part)
        if len(found) == len(parts) and any(part.near for part in found):
            return RefScheme("pairs", found)
    arrows = sorted(schema.arrows_from(type_id), key=lambda arrow: not arrow.identifies)
    if nested and nested.complete and (identifier or not arrows or not arrows[0].identifies):
        return RefScheme(
            "roles", tuple(Part(r.player, nested.id, None, r.id) for r in nested.roles)
        )
    return RefScheme("supertype", (Part(arrows[0].supertype),)) if arrows else None


def _part(schema: Schema, type_id: str, nested: FactType | None, role: str) -> Part | None:
    fact = schema.fact_of.get(role)
    if fact is None or not fact.complete:
        return None
    if fact is nested:
        return Part(schema.player[role], fact.id, None, role)
    if len(fact.roles) == 1:
        return Part(fact.id, fact.id, role, None)
    lineage = schema.lineage(type_id)
    near = next((r.id for r in fact.roles if r.id != role and r.player in lineage), None)
    return Part(schema.player[role], fact.id, near, role) if near else None


def key_parts(schema: Schema, type_id: str) -> tuple[Part, ...]:
    """The parts that tell a type's instances apart. Of an objectified fact, those under its key."""
    scheme = ref_sch(schema, type_id)
    if scheme is None or scheme.kind != "roles":
        return scheme.parts if scheme else ()
    keys = schema.keys(scheme.parts[0].fact or "")
    identifier = schema.constraint.get(schema.types[type_id].identifier or "")
    preferred = set(identifier.roles) if isinstance(identifier, Uniqueness) else set()
    key = next((key for key in keys if key == preferred), keys[0])
    return tuple(part for part in scheme.parts if part.far in key)


def idf_objs(schema: Schema, type_id: str) -> tuple[str, ...]:
    """The report's IdfObjs: the types that directly identify a type."""
    scheme = ref_sch(schema, type_id)
    return tuple(part.type for part in scheme.parts) if scheme else ()


@cached_per_structure
def simple_chain(schema: Schema, type_id: str) -> tuple[Part, ...]:
    """The single-part steps that lead on from a type, up to a value type or a composite one."""
    chain: list[Part] = []
    while (scheme := ref_sch(schema, type_id)) and len(scheme.parts) == 1:
        part = scheme.parts[0]
        if part in chain or part.type not in schema.types:
            break
        chain.append(part)
        type_id = part.type
    return tuple(chain)


@cached_per_structure
def value_type_of(schema: Schema, type_id: str) -> str | None:
    """The value type whose values name the instances of a type, if one alone does."""
    chain = simple_chain(schema, type_id)
    end = schema.types.get(chain[-1].type if chain else type_id)
    return end.id if end and end.kind == "value" else None


@cached_per_structure
def is_reference_fact(schema: Schema, fact_id: str) -> bool:
    """Whether a fact type is a reference mode, which folds into its entity's column."""
    fact = schema.facts[fact_id]
    if len(fact.roles) != 2 or not fact.complete:
        return False
    for near, far in (fact.roles, fact.roles[::-1]):
        entity = schema.types[near.player]
        identifier = schema.constraint.get(entity.identifier or "")
        named = isinstance(identifier, Uniqueness) and identifier.roles == (far.id,)
        if named and not entity.objectifies and schema.types[far.player].kind == "value":
            return True
    return False


def mode_notation(schema: Schema, type_id: str) -> str:
    """A type's own reference mode as ORM 2 writes it: ".nr", "ISBN", or "kg:" for a unit."""
    mode, chain = schema.types[type_id].reference_mode, simple_chain(schema, type_id)
    if not mode or not chain:
        return ""
    values = schema.name_of(chain[0].type)
    if values == mode:
        return mode
    return f"{mode}:" if values == unit_value_name(mode) else f".{mode}"


def reference_part(schema: Schema, type_id: str) -> Part | None:
    """The step from an entity type to the value type of its own reference mode."""
    scheme = ref_sch(schema, type_id)
    part = scheme.parts[0] if scheme and scheme.kind == "pairs" and len(scheme.parts) == 1 else None
    return part if part and part.fact and is_reference_fact(schema, part.fact) else None


def written_mode(schema: Schema, type_id: str) -> str:
    """The reference mode of a type as it is typed; empty if it has none."""
    part = reference_part(schema, type_id)
    return (mode_notation(schema, type_id) or schema.name_of(part.type)) if part else ""


def unit_value_name(unit: str) -> str:
    """The name that NORMA gives the value type of a unit: kgValue for kg."""
    return f"{unit}Value"
