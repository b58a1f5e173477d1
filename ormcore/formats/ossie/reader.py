"""An Ossie ontology as a schema. Concepts and relationships have their names as ids."""

from functools import partial

from ormcore.document import ImportNote
from ormcore.formats.ossie.conditions import read_derived_by
from ormcore.formats.ossie.elements import read_elements
from ormcore.formats.ossie.keys import with_keys
from ormcore.formats.ossie.nodes import parse_yaml
from ormcore.formats.ossie.outline import Ontology
from ormcore.formats.ossie.rules import with_rules
from ormcore.formats.soundness import made_sound
from ormcore.formats.subtype_rules import with_definitions
from ormcore.schema.integrity import first_fault
from ormcore.schema.model import Schema


def read_ossie(text: str, file: str) -> tuple[Schema, tuple[ImportNote, ...]]:
    """The schema of an ontology in YAML or JSON, and what could not be carried over."""
    ontology = Ontology(parse_yaml(text, file), file)
    schema = made_sound(read_elements(ontology), ontology)
    if first_fault(schema):  # it is past a limit, which the caller reports
        return schema, ()
    schema = with_rules(ontology, made_sound(with_keys(ontology, schema), ontology))
    schema, notes = with_definitions(schema, partial(read_derived_by, ontology, schema))
    return schema, ontology.notes + notes
