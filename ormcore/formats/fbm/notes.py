"""Model notes, and what an FBM file holds that has no place in a schema."""

from ormcore.formats.fbm.source import FbmFile, description_of, is_internal, name_of, strings
from ormcore.formats.xml import children, flag, tag_of, text_at
from ormcore.schema.model import Schema

_READ = {"ValueTypes", "EntityTypes", "FactTypes", "RoleConstraints", "ModelNotes", "Synonyms"}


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
