"""The object types, fact types and subtypings of the tables, with their names and readings."""

from collections import Counter
from collections.abc import Iterator

from ormcore.relational.data_types import data_type_for, examples_for
from ormcore.relational.ddl.cursor import parse_condition
from ormcore.relational.mapping import Field, Mapping, TableModel
from ormcore.relational.modelling import names
from ormcore.relational.modelling.ids import identifier_id
from ormcore.relational.modelling.names import Words
from ormcore.relational.modelling.text import plain_text
from ormcore.relational.modelling.value_types import TEMPORAL_TYPES
from ormcore.schema.elements import (
    DataType,
    Derivation,
    FactType,
    ObjectType,
    Reading,
    Role,
    Subtyping,
)
from ormcore.schema.model import Schema

_EXAMPLES_SHOWN = 16
_ORDINALS = ("first", "second", "1", "2", "a", "b")
_JOINING = ("to", "x", "has", "map", "mapping", "link", "links", "xref", "rel", "join", "and", "2")


def read_elements(mapping: Mapping, name: str) -> Schema:
    """The schema of some tables, as yet without constraints."""
    elements = _Elements(mapping)
    models = list(mapping.tables.values())
    return Schema(
        name=name,
        object_types=tuple(elements.object_types()),
        fact_types=tuple(fact for model in models for fact in elements.fact_types(model)),
        subtypings=tuple(
            Subtyping(id=field.id, subtype=model.id, supertype=field.player, identifies=True)
            for model in models
            for field in model.fields
            if field.kind == "supertype"
        ),
    )


class _Elements:
    def __init__(self, mapping: Mapping) -> None:
        self.mapping = mapping
        self.words = {model.id: model.words for model in mapping.tables.values()}
        self.names: dict[str, str] = {}  # by the id of a type
        self._taken: set[str] = set()
        counts = Counter(" ".join(words) for words in self.words.values())
        for key, model in mapping.tables.items():
            words, schema = self.words[model.id], key.rpartition(".")[0]
            clashes = schema and counts[" ".join(words)] > 1
            self._name(model.id, names.title(names.words_of(schema) * bool(clashes) + words))
        self.sources = self._value_sources()
        self._name_value_types()

    def _name(self, type_id: str, wanted: str) -> None:
        name, number = wanted, 1
        while name in self._taken:
            number += 1
            name = f"{wanted} {number}"
        self._taken.add(name)
        self.names[type_id] = name

    def _value_sources(self) -> dict[str, tuple[TableModel, str]]:
        """For each value type, the column that gives it its name and its data type."""
        sources: dict[str, tuple[TableModel, str]] = {}
        for model in self.mapping.tables.values():
            for field in (field for field in model.fields if field.kind == "value"):
                is_own = model.value_types[field.columns[0]] == field.player
                if is_own or field.player not in sources:
                    sources[field.player] = (model, field.columns[0])
        return sources

    def _name_value_types(self) -> None:
        """A column's own name serves, unless another type would have it too."""
        short = {key: self._short_name(key, *source) for key, source in self.sources.items()}
        counts = Counter([*short.values(), *self._taken])
        users = Counter(field.player for m in self.mapping.tables.values() for field in m.fields)
        for type_id in sorted(self.sources, key=lambda key: (key not in TEMPORAL_TYPES, key)):
            name, shared = short[type_id], type_id in self.mapping.shared_types
            if name in self._taken and (users[type_id] > 1 or type_id in TEMPORAL_TYPES) and shared:
                name += " Value"
            elif name in self._taken or (counts[name] > 1 and not shared):
                table = self.names[self.sources[type_id][0].id]
                forms = (f"{table} {'Value' if name == table else name}", f"{name} of {table}")
                name = forms[forms[0] in counts or forms[0] in self._taken]
            self._name(type_id, name)

    def _short_name(self, type_id: str, model: TableModel, column: str) -> str:
        declared = model.table.columns[column].type.declared
        if declared and self.mapping.shared_types.get(type_id) == "enum":
            words = names.words_of(declared.text)
            return names.title([word for word in words if word not in ("enum", "t")] or words)
        if type_id in TEMPORAL_TYPES:
            return TEMPORAL_TYPES[type_id]
        if mode := model.identifier == (column,) and self._reference_mode(model):
            return f"{self.names[model.id]}_{mode}"
        words = names.column_words(model, column)
        if column in model.flags and words[-1] != "flag":
            words = [*words[words[0] in ("is", "has") and len(words) > 1 :], "flag"]
        return names.title(words)

    def _reference_mode(self, model: TableModel) -> str:
        if [field.kind for field in model.fields_of(model.identifier)] != ["value"]:
            return ""
        words = names.column_words(model, model.identifier[0])
        return "id" if words[-1] == "id" else " ".join(words)

    def object_types(self) -> Iterator[ObjectType]:
        for model in self.mapping.entities.values():
            inherits = any(field.kind == "supertype" for field in model.fields)
            yield ObjectType(
                id=model.id,
                name=self.names[model.id],
                identifier=identifier_id(model) if model.identifier and not inherits else None,
                reference_mode=self._reference_mode(model),
                objectifies=model.links[0].fact if model.links else None,
                note=model.table.comment,
            )
        dialect = self.mapping.catalog.dialect
        for type_id, (model, name) in self.sources.items():
            column = model.table.columns[name]
            data_type = data_type_for(column.type, dialect)
            data_type = DataType(kind="boolean") if name in model.flags else data_type
            counted = column.numbered and data_type.kind == "integer"
            yield ObjectType(
                id=type_id,
                name=self.names[type_id],
                kind="value",
                data_type=data_type.but(kind="counter") if counted else data_type,
                examples=examples_for(column.type, dialect)[:_EXAMPLES_SHOWN],
            )

    def fact_types(self, model: TableModel) -> Iterator[FactType]:
        if links := model.links:
            roles = tuple(Role(id=field.far, player=field.player) for field in links)
            note = "" if model.is_entity else model.table.comment
            yield self._fact(links[0].fact, roles, self._link_reading(model), note)
        for field in model.fields:
            if field.linked or field.kind == "supertype":
                continue
            roles = (Role(id=field.near, player=model.id), Role(id=field.far, player=field.player))
            column = model.table.columns[field.columns[-1]]
            text = f"{{0}} {self._predicate(model, field)}" + " {1}" * (not field.is_unary)
            fact = self._fact(field.id, roles[: 1 if field.is_unary else 2], text, column.comment)
            if column.generated and field.kind != "null":
                dialect = self.mapping.catalog.dialect
                tree = parse_condition(column.generated, dialect).tree
                rule = (
                    plain_text(tree, dialect)
                    if tree and "(" in column.generated
                    else column.generated
                )
                fact = fact.but(derivation=Derivation(id=f"{field.id}:derivation", text=rule))
            yield fact

    def _fact(self, fact_id: str, roles: tuple[Role, ...], text: str, note: str) -> FactType:
        name = text.replace("- ", " ").format(*(self.names[role.player] for role in roles))
        reading = Reading(roles=tuple(role.id for role in roles), text=text)
        return FactType(id=fact_id, name=name, roles=roles, readings=(reading,), note=note)

    def _predicate(self, model: TableModel, field: Field) -> str:
        words = names.column_words(model, field.columns[0])
        if field.kind == "null":
            stored = model.owner(field.columns[0]) or field
            verb, _, rest = self._predicate(model, stored).replace("-", "").partition(" ")
            if verb == "was":
                return f"was not {rest.rpartition(' ')[0]}"
            return " ".join(
                ["has no", *rest.split()[: None if verb == "has" else 1], self.names[stored.player]]
            )
        if field.is_unary:
            holds = names.flag_predicate(words)
            return holds if field.kind == "true" else names.negated_predicate(holds)
        if field.kind == "reference":
            return names.predicate(self._role_words(model, field))
        if field.player in TEMPORAL_TYPES:
            return names.temporal_predicate(words, "on" if field.player == ":date" else "at")
        said = names.words_of(self.names[field.player])
        extra = [word for word in words if word not in said and word != "id"]
        is_enum = self.mapping.shared_types.get(field.player) == "enum"
        return names.predicate(extra if is_enum else [])

    def _role_words(self, model: TableModel, field: Field) -> Words:
        """What the columns of a reference say besides the names of its target and their own."""
        target = self.words[field.player]
        named = field.reference.target_columns if field.reference else ()
        found: Words = []
        for own, theirs in zip(field.columns, named, strict=True):
            words = names.words_of(model.table.columns[own].name.text)
            echoed = names.words_of(theirs)
            if own != theirs:
                kept = [word for word in words if word not in echoed or word in target] or target
                found = found or names.role_words(kept, target)
        return found

    def _link_reading(self, model: TableModel) -> str:
        first, second, *others = (
            [word for word in self._role_words(model, field) if word not in _ORDINALS]
            for field in model.links
        )
        said = {word for field in model.links for word in self.words[field.player]}
        own = names.words_of(model.table.name.text)[-len(self.words[model.id]) :]
        left = [w for w in own if names.singular([w])[0] not in said and w not in _JOINING]
        verb = names.predicate(second)
        if not second and left and not any(word in "".join(left) for word in said):
            verb = names.link_predicate(left)
        text = f"{_bound(first)}{{0}} {verb} {{1}}"
        return text + "".join(f" with {_bound(w)}{{{at}}}" for at, w in enumerate(others, 2))


def _bound(words: Words) -> str:
    return " ".join([f"{words[0]}-", *words[1:], ""]) if words else ""
