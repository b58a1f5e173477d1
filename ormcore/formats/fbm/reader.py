"""An FBM exchange file as a schema, with its notes. Ids are those of the file."""

from ormcore.document import ImportNote
from ormcore.formats.fbm.constraints import (
    ConstraintReader,
    inline_restrictions,
    simple_mandatories,
)
from ormcore.formats.fbm.elements import read_fact_types, read_object_types, read_subtypings
from ormcore.formats.fbm.identifiers import with_identifiers
from ormcore.formats.fbm.roles import RoleTable
from ormcore.formats.fbm.sample import read_sample
from ormcore.formats.fbm.source import FbmFile, description_of, is_internal, name_of, strings
from ormcore.formats.soundness import made_sound
from ormcore.formats.xml import Element, children, flag, tag_of, text_at
from ormcore.schema.constraints import Mandatory
from ormcore.schema.edits.implied import implied_roles
from ormcore.schema.integrity import first_fault
from ormcore.schema.model import Schema

_READ = {"ValueTypes", "EntityTypes", "FactTypes", "RoleConstraints", "ModelNotes", "Synonyms"}


def read_fbm(root: Element, file: str) -> tuple[Schema, tuple[ImportNote, ...]]:
    """The schema in a <Model> element, and what could not be carried over as it stood."""
    source = FbmFile(root, file)
    roles = RoleTable(source)
    schema = made_sound(_with_constraints(source, roles, _elements(source, roles)), source)
    if first_fault(schema) is None:  # else it is past a limit, which the caller reports
        schema = schema.with_constraints(
            (*schema.constraints, *inline_restrictions(source, roles, schema))
        )
        schema = schema.but(sample=read_sample(source, roles, schema))
        schema = with_model_notes(source, _with_implied_mandatories(schema))
        note_unread(source)
    return schema, source.notes


def _elements(source: FbmFile, roles: RoleTable) -> Schema:
    facts, arrows = tuple(read_fact_types(source, roles)), tuple(read_subtypings(source, roles))
    used = {role.player for fact in facts for role in fact.roles}
    used |= {end for arrow in arrows for end in (arrow.subtype, arrow.supertype)}
    used |= {roles.objectifier(roles.fact_of[role]) for role in roles.link.values()}
    types = tuple(read_object_types(source, roles, used))
    name = name_of(source.model)
    return Schema(name=name, object_types=types, fact_types=facts, subtypings=arrows)


def _with_constraints(source: FbmFile, roles: RoleTable, schema: Schema) -> Schema:
    reader = ConstraintReader(source, roles, schema)
    stated = [
        constraint for key, e in source.constraints.items() for constraint in reader.read(key, e)
    ]
    schema = schema.with_constraints((*stated, *simple_mandatories(source, roles)))
    return with_identifiers(source, schema)


def _with_implied_mandatories(schema: Schema) -> Schema:
    """The file says which types are independent, so the others play some role, as in NORMA."""
    implied = (
        Mandatory(id=f"{type_id}#implied", roles=roles, implied=True)
        for type_id in schema.types
        if (roles := implied_roles(schema, type_id))
    )
    return schema.with_constraints((*schema.constraints, *implied))


def with_model_notes(source: FbmFile, schema: Schema) -> Schema:
    """The schema with each model note on the object type or fact type that it is joined to."""
    types, facts = dict(schema.types), dict(schema.facts)
    for element in children(source.model, "ModelNotes", "*"):
        text = text_at(element, "Note").strip()
        # Boston writes the first name, and the published XML schema has the second.
        key = element.get("JoinedObjectTypeId") or element.get("JoinedObjectId", "")
        if not text or is_internal(element):
            continue
        if key in types:
            types[key] = types[key].but(note=f"{types[key].note}\n{text}".strip())
        elif (key := source.fact_id(key)) in facts:
            facts[key] = facts[key].but(note=f"{facts[key].note}\n{text}".strip())
        else:
            source.note("A note in the model", text)
    return schema.but(object_types=tuple(types.values()), fact_types=tuple(facts.values()))


def note_unread(source: FbmFile) -> None:
    """Adds an import note for each part of the file that is not read."""
    model = name_of(source.model)
    for element in source.constraints.values():
        if not is_internal(element) and (text := description_of(element)):
            source.note(name_of(element), f"Its note: {text}")
    for synonym in children(source.model, "Synonyms", "*"):
        message = f"Its synonym, {synonym.get('Synonym', '')}, is left out."
        source.note(synonym.get("ModelElementId", model), message)
    for section in children(source.model, "*"):
        if tag_of(section) not in _READ and len(section):
            source.note(model, f"<{tag_of(section)}> is unknown, and is left out.")
    pages = children(source.root, "ORMDiagram|FBMDiagram", "Page")
    if names := [name_of(page) for page in pages if not flag(page, "IsCoreModelPage")]:
        source.note(model, f"The layout of its diagrams is left out: {', '.join(names)}.")
    own = [
        owner
        for owner in (*source.objects.values(), *source.facts.values())
        if not is_internal(owner)
    ]
    if any(owner.get("DBName") or strings(owner, "GraphLabel") for owner in own):
        source.note(model, "Database names and graph labels are left out.")
