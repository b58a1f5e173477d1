"""An Ossie ontology as a schema. Concepts and relationships have their names as ids."""

from ormcore.document import ImportNote
from ormcore.formats.ossie.elements import read_elements
from ormcore.formats.ossie.keys import with_keys
from ormcore.formats.ossie.nodes import parse_yaml
from ormcore.formats.ossie.outline import Ontology
from ormcore.formats.ossie.rules import with_rules
from ormcore.schema.integrity import first_fault
from ormcore.schema.model import Schema


def read_ossie(text: str, file: str) -> tuple[Schema, tuple[ImportNote, ...]]:
    """The schema of an ontology in YAML or JSON, and what could not be carried over."""
    ontology = Ontology(parse_yaml(text, file), file)
    schema = read_elements(ontology)
    # The steps below need sound elements. The caller reports a fault, with its place.
    if first_fault(schema) is None:
        schema = with_rules(ontology, with_keys(ontology, schema))
    return schema, tuple(dict.fromkeys(ontology.notes))
