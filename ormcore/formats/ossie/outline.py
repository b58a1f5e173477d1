"""The concepts and relationships of an ontology, checked for shape but not yet for meaning."""

from dataclasses import dataclass

from ormcore.formats.import_log import ImportLog
from ormcore.formats.ossie.nodes import Node

_ONTOLOGY_KEYS = {"version", "name", "ontology", "requires"}
_SHARED_KEYS = {"name", "description", "derived_by", "requires"}
_CONCEPT_KEYS = _SHARED_KEYS | {"concept", "type", "extends", "identify_by", "relationships"}
_RELATIONSHIP_KEYS = _SHARED_KEYS | {"roles", "multiplicity", "verbalizes"}
_IRI_KEYS = {"iri", "uri", "prefixes"}
_LEFT_OUT = {
    "semantic_model": "Its semantic model is left out.",
    "ontology_mappings": "Its mappings to data sets are left out.",
    "ai_context": "Its ai_context is left out.",
}


@dataclass(frozen=True, slots=True)
class Text:
    """A scalar with its line."""

    text: str
    line: int


@dataclass(frozen=True, slots=True)
class Relationship:
    """An entry of a concept's `relationships`."""

    name: Text
    id: str
    roles: list[tuple[Text, str]]  # the player and the role name, the declaring concept first
    multiplicity: str
    verbalizes: list[Text]
    derived_by: list[Text]
    requires: list[Text]
    description: str


@dataclass(frozen=True, slots=True)
class Concept:
    """An entry of `ontology`."""

    name: Text
    is_value: bool
    extends: list[Text]
    identify_by: list[Text]
    derived_by: list[Text]
    requires: list[Text]
    relationships: list[Relationship]
    description: str


class Ontology(ImportLog):
    """The concepts of a file by name, and the import notes made so far."""

    def __init__(self, root: Node, file: str) -> None:
        super().__init__(file)
        fields = self._fields(root, "the file")
        if "ontology" not in fields and fields.keys() & {"semantic_model", "datasets"}:
            cause = (
                "this is an Ossie semantic model with no ontology. It describes data sets, and "
                "ormgrid needs the concepts and relationships under “ontology”."
            )
            raise self.error(None, cause)
        if "ontology" not in fields:
            raise self.error(root.line, "there is no “ontology” at the top of the file.")
        self.name = self._optional(fields, "name")
        self.requires = self._texts(fields, "requires")
        self.concepts: dict[str, Concept] = {}
        for node in self._list(fields, "ontology"):
            concept = self._concept(node)
            self._refuse_twice(concept.name, "concept", self.concepts.get(concept.name.text))
            self.concepts[concept.name.text] = concept
        if not self.concepts:
            raise self.error(fields["ontology"].line, "the ontology has no concepts.")
        subject = self.name or "The ontology"
        if description := self._optional(fields, "description"):
            self.note(subject, f"Its description: {description}")
        self._note_unread(subject, fields, _ONTOLOGY_KEYS | {"description"})

    def line_of(self, key: str) -> int | None:
        return self.concepts[key].name.line if key in self.concepts else None

    def _concept(self, node: Node) -> Concept:
        fields = self._fields(node, "an entry of “ontology”")
        if "concept" in fields and isinstance(nested := fields["concept"].value, dict):
            # Early drafts of the format hold a concept's own fields in a mapping.
            fields = fields | nested | {"concept": nested.get("name", fields["concept"])}
        name = self._required(node, fields, "concept", "a concept")
        kind = self._choice(self._required(node, fields, "type", name.text), "EntityType ValueType")
        relationships: dict[str, Relationship] = {}
        for entry in self._list(fields, "relationships"):
            found = self._relationship(entry, name)
            self._refuse_twice(found.name, "relationship", relationships.get(found.id))
            relationships[found.id] = found
        self._note_unread(name.text, fields, _CONCEPT_KEYS)
        return Concept(
            name=name,
            is_value=kind == "ValueType",
            extends=self._texts(fields, "extends"),
            identify_by=self._texts(fields, "identify_by"),
            derived_by=self._texts(fields, "derived_by"),
            requires=self._texts(fields, "requires"),
            relationships=list(relationships.values()),
            description=self._optional(fields, "description"),
        )

    def _relationship(self, node: Node, concept: Text) -> Relationship:
        fields = self._fields(node, f"a relationship of {concept.text}")
        name = self._required(node, fields, "name", f"a relationship of {concept.text}")
        key = f"{concept.text}.{name.text}"
        roles = [(concept, "")]
        for entry in self._list(fields, "roles"):
            role = self._fields(entry, f"a role of {key}")
            field = "player" if "player" in role else "concept"  # early drafts have the first
            player = self._required(entry, role, field, f"a role of {key}")
            roles.append((player, self._optional(role, "name")))
            self._note_unread(key, role, {field, "name"})
        multiplicity = self._optional(fields, "multiplicity")
        if multiplicity:
            self._choice(Text(multiplicity, fields["multiplicity"].line), "ManyToOne OneToOne")
        self._note_unread(key, fields, _RELATIONSHIP_KEYS)
        return Relationship(
            name=name,
            id=key,
            roles=roles,
            multiplicity=multiplicity,
            verbalizes=self._texts(fields, "verbalizes"),
            derived_by=self._texts(fields, "derived_by"),
            requires=self._texts(fields, "requires"),
            description=self._optional(fields, "description"),
        )

    def _refuse_twice(self, name: Text, what: str, first: Concept | Relationship | None) -> None:
        if first:
            cause = f"the {what} {name.text} is already declared on line {first.name.line}."
            raise self.error(name.line, cause)

    def _choice(self, stated: Text, choices: str) -> str:
        if stated.text not in choices.split():
            raise self.error(stated.line, f"“{stated.text}” is not {choices.replace(' ', ' or ')}.")
        return stated.text

    def _note_unread(self, subject: str, fields: dict[str, Node], known: set[str]) -> None:
        for key, node in fields.items():
            if key in _IRI_KEYS:
                self.note(self.name or "The ontology", "Its IRIs are left out.")
            elif key not in known and not node.blank:
                self.note(subject, _LEFT_OUT.get(key, f"“{key}” is unknown, and is left out."))

    def _fields(self, node: Node, what: str) -> dict[str, Node]:
        if not isinstance(node.value, dict):
            raise self.error(node.line, f"{what} must be a mapping of keys to values.")
        return node.value

    def _list(self, fields: dict[str, Node], key: str) -> list[Node]:
        """A lone entry counts as a list of one."""
        node = fields.get(key)
        if node is None or node.blank:
            return []
        return node.value if isinstance(node.value, list) else [node]

    def _text(self, node: Node, key: str) -> Text:
        if not isinstance(node.value, str):
            cause = f"“{key}” takes text here. A text with {{, [ or a colon needs quotes around it."
            raise self.error(node.line, cause)
        return Text(node.value.strip(), node.line)

    def _texts(self, fields: dict[str, Node], key: str) -> list[Text]:
        texts = (self._text(node, key) for node in self._list(fields, key))
        return [text for text in texts if text.text]

    def _optional(self, fields: dict[str, Node], key: str) -> str:
        return self._text(fields[key], key).text if key in fields and not fields[key].blank else ""

    def _required(self, owner: Node, fields: dict[str, Node], key: str, what: str) -> Text:
        if key not in fields or not (found := self._text(fields[key], key)).text:
            raise self.error(owner.line, f"{what} has no “{key}”.")
        return found
