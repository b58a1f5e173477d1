"""The tables of a grouping, with their columns, primary keys and foreign keys."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ormcore.document import Dialect
from ormcore.relational.catalog import Catalog, Column, ForeignKey, Key, Name, Table
from ormcore.relational.mapping import Field, FieldKind, Mapping, TableModel
from ormcore.relational.rmap import names
from ormcore.relational.rmap.column_types import column_type
from ormcore.relational.rmap.grouping import Grouping
from ormcore.relational.rmap.identifiers import SYSTEM_COLUMNS, Namespace
from ormcore.relational.rmap.membership import membership
from ormcore.relational.rmap.names import Words, merged, without
from ormcore.schema.constraints import Has
from ormcore.schema.elements import DataType, Role
from ormcore.schema.model import Schema, reachable

_FLAG, _COUNTER = DataType(kind="boolean"), DataType(kind="counter")


class Layout:
    """Builds a mapping that has no rules yet, but for keys and the columns that must be set."""

    def __init__(self, schema: Schema, grouping: Grouping, dialect: Dialect) -> None:
        self.schema, self.grouping, self.dialect = schema, grouping, dialect
        self.names = Namespace(dialect)  # of tables and constraints
        self._models: dict[str, TableModel] = {}  # by type, or by fact type for a plain link table
        self._columns: dict[str, Namespace] = {}
        self._keyed: set[str] = set()
        self._roots: dict[
            tuple[str, str], tuple[str, str]
        ] = {}  # what a copied column goes back to
        self._name_tables()
        for model in self._models.values():
            self._add_key(model)
        for model in self._models.values():
            self._add_other_fields(model)
        stored = {m.table.name.key: m for m in self._models.values() if self._has_table(m)}
        catalog = Catalog(dialect, {key: model.table for key, model in stored.items()})
        embedded = {m.table.name.key: m for m in self._models.values() if not self._has_table(m)}
        self.mapping = Mapping(catalog, stored, schema=schema, embedded=embedded, is_designed=True)

    def _has_table(self, model: TableModel) -> bool:
        return model.id in self.grouping.tabled or not model.is_entity

    def _name_tables(self) -> None:
        schema, grouping = self.schema, self.grouping
        for type_id in grouping.own:
            words = names.type_words(schema, type_id)
            is_real = type_id in grouping.tabled
            name = self.names.take(words) if is_real else Name(f":{type_id}", "_".join(words), "")
            self._add_model(TableModel(type_id, Table(name), words=words))
            self._models[type_id].table.comment = schema.types[type_id].note
        plain = [fact for fact in grouping.links.values() if fact.id not in schema.objectifier]
        choices = [names.link_words(schema, fact) for fact in plain]
        wanted = Counter(frozenset(words[0]) for words in choices)
        for fact, ways in zip(plain, choices, strict=True):
            name = self.names.take(*ways[-1 if wanted[frozenset(ways[0])] > 1 else 0 :])
            table = Table(name, comment=fact.note)
            self._add_model(TableModel(fact.id, table, words=ways[0], is_entity=False))

    def _add_model(self, model: TableModel) -> None:
        self._models[model.id] = model
        self._columns[model.id] = Namespace(self.dialect, SYSTEM_COLUMNS)

    def _link_roles(self, model: TableModel) -> Sequence[Role]:
        fact = self.schema.types[model.id].objectifies if model.is_entity else model.id
        return self.grouping.links[fact].roles if fact in self.grouping.links else ()

    def _add_key(self, model: TableModel) -> None:
        """Adds the columns that identify a row, after those of the tables that they copy."""
        if model.id in self._keyed:
            return
        self._keyed.add(model.id)
        schema, grouping = self.schema, self.grouping
        if not model.is_entity:
            key = min(schema.keys(model.id), key=len)
            fields = [self._add_link(model, r) for r in self._link_roles(model) if r.id in key]
        elif grouping.is_value(model.id):
            name = self._add_column(model, [model.words], model.id, True)
            fields = [self._add_field(model, (name,), "value", model.id, "", "", model.id)]
        elif model.id in grouping.numbered:
            name = self._add_column(model, [[*model.words, "id"]], _COUNTER, True)
            fields, model.identifier = [], (name,)
        elif grouping.above(model.id):
            fields = self._add_supertypes(model)[:1]
        else:
            fields = [
                self._add_fact(model, schema.roles[part.near], True)
                if part.near
                else self._add_link(model, schema.roles[part.far or ""])
                for part in grouping.parts(model.id)
            ]
        model.identifier += tuple(name for field in fields for name in field.columns)
        if self._has_table(model):
            model.table.constraints.insert(0, Key(model.identifier, primary=True))
            self._count_up(model)

    def _count_up(self, model: TableModel) -> None:
        first, *others = model.identifier
        is_own = not others and not model.references and model.is_entity
        if is_own and data_type_in(self.schema, model, first).kind == "counter":
            model.table.columns[first] = replace(model.table.columns[first], numbered="default")

    def _add_other_fields(self, model: TableModel) -> None:
        done = {role for field in model.fields for role in (field.near, field.far)}
        for role in self._link_roles(model):
            if role.id not in done:
                self._add_link(model, role)
        grouped = [r for r in self.grouping.grouped.get(model.id, ()) if r.id not in done]
        homed = (
            t for t in self.schema.types if t != model.id and self.grouping.home(t) == model.id
        )
        absorbed = sorted(homed, key=lambda t: len(reachable([t], self.grouping.above)))
        for type_id in (model.id, *absorbed):
            if type_id != model.id:
                self._add_membership(model, type_id)
            for role in (role for role in grouped if role.player == type_id):
                self._add_fact(model, role)

    def _add_column(
        self, model: TableModel, choices: list[Words], holds: str | DataType, not_null: bool
    ) -> str:
        """Adds a column for the values of a value type, or for a flag or a surrogate key."""
        name = self._columns[model.id].take(*choices)
        if isinstance(holds, str):
            model.value_types[name.key], holds = holds, self.schema.types[holds].data_type
        elif holds == _FLAG:
            model.flags.add(name.key)
        stated = column_type(holds, self.dialect, keyed=True, counts=False)
        model.table.columns[name.key] = Column(name, stated, not_null)
        return name.key

    def _add_field(
        self,
        model: TableModel,
        columns: tuple[str, ...],
        kind: FieldKind,
        fact: str,
        near: str,
        far: str = "",
        player: str = "",
    ) -> Field:
        table = model.table.name.key
        field = Field(f"{table}.{far or fact}", table, columns, kind, fact, near, far, player)
        model.fields.append(field)
        return field

    def _add_flag(self, model: TableModel, words: Words, fact: str, near: str, of: str) -> Field:
        choices = [words, merged(names.type_words(self.schema, of), words)]
        name = self._add_column(model, choices, _FLAG, True)
        default = "DEFAULT 0" if self.dialect == "sqlserver" else "DEFAULT FALSE"
        model.table.columns[name] = replace(model.table.columns[name], clauses=(default,))
        return self._add_field(model, (name,), "true", fact, near)

    def _add_fact(self, model: TableModel, near: Role, identifies: bool = False) -> Field:
        """Adds a functional fact type to the table of one player."""
        schema, fact = self.schema, self.schema.fact_of[near.id]
        if len(fact.roles) == 1:
            words = names.words_of(near.name) if near.name.startswith(("is", "has")) else []
            return self._add_flag(
                model, words or names.flag_words(fact), fact.id, near.id, near.player
            )
        (far,) = (role for role in fact.roles if role is not near)
        is_required = schema.is_mandatory(near.id) and near.player == model.id
        if identifies:
            is_required = near.id not in (
                part.near for part in self.grouping.optional_parts(model.id)
            )
        return self._add_role(model, far, near, is_required, identifies)

    def _add_link(self, model: TableModel, role: Role) -> Field:
        return self._add_role(model, role, None, True, False)

    def _add_role(
        self, model: TableModel, far: Role, near: Role | None, required: bool, identifies: bool
    ) -> Field:
        """Adds the columns that name the player of a role."""
        target = self._models[self.grouping.home(far.player)]
        self._add_key(target)
        labels = self._labels(model, far, near)
        columns, optional = [], []
        for theirs in target.identifier:
            choices = [self._column_words(label, far, target, theirs) for label in labels]
            if target.identifier[1:] and not self._has_table(target):
                # Within an embedded type, the name of another would only lengthen every mention.
                is_nested = not self._has_table(model) and labels[0] == target.words
                choices.insert(
                    0, theirs.split("_") if is_nested else without(model.words, choices[0])
                )
            if near and not self._has_table(target) and len(target.identifier) == 1:
                if not identifies:
                    choices.insert(0, without(model.words, choices[0]))
                elif len(self.grouping.parts(model.id)) == 1 and self.grouping.is_value(target.id):
                    choices.insert(0, _key_words(model.words, choices[0]))
            is_optional = target.table.is_nullable(theirs)
            columns.append(self._copy(model, choices, target, theirs, required and not is_optional))
            optional += columns[-1:] * is_optional
        fact, own = self.schema.fact_of[far.id].id, near.id if near else ""
        field = self._add_field(model, tuple(columns), "value", fact, own, far.id, far.player)
        field = replace(field, linked=near is None, optional=tuple(optional))
        if self._has_table(target) or not self.grouping.is_value(target.id):
            reference = ForeignKey(field.columns, target.table.name, target.identifier)
            field = replace(field, kind="reference", reference=reference)
        model.fields[-1] = field
        self._refer(model, field, target)
        return field

    def _labels(self, model: TableModel, far: Role, near: Role | None) -> list[Words]:
        """What to call a role, the best first. Its verb comes in where its player is not enough."""
        schema = self.schema
        words, is_telling = names.role_words(schema, far)
        if near:
            facts = (schema.fact_of[role.id] for role in self.grouping.grouped[model.id])
            others = [r for f in facts for r in f.roles if r is not self.grouping.near[f.id]]
        else:
            others = list(schema.fact_of[far.id].roles)
        rivals = [r for r in others if r is not far and names.role_words(schema, r)[0] == words]
        is_own = near and self.grouping.home(far.player) == model.id and words == model.words
        verbed = words if is_telling else names.with_verb(schema, far)
        owner = names.type_words(schema, near.player) if near else []
        noun = names.noun_words(schema, far)
        if near and noun:
            return [verbed, merged(owner, verbed)]
        if not near and not noun:
            # Beside a prerequisite course, the other is just the course.
            rivals = [rival for rival in rivals if not names.noun_words(schema, rival)]
        if near and rivals and near.player != model.id and verbed == words:
            return [merged(owner, words)]
        if is_own and verbed == words:
            verbed = ["related", *words]
        return [*[words] * (not rivals and not is_own), verbed, merged(owner, verbed)]

    def _column_words(self, label: Words, far: Role, target: TableModel, theirs: str) -> Words:
        """The name of one column of a role, from that of the column which it copies."""
        if self.grouping.is_value(target.id):
            return label
        words = theirs.split("_")
        is_plain = label == names.type_words(self.schema, far.player) == target.words
        owner = target.owner(theirs)
        if is_plain and owner and owner.reference and self._has_table(self._target_of(owner)):
            return words if target.identifier[1:] else merged(label, words[-1:])
        if not target.identifier[1:] and words[: len(target.words)] != target.words:
            return merged(label, words[-1:])
        return merged(label, without(target.words, words))

    def _target_of(self, field: Field) -> TableModel:
        return self._models[self.grouping.home(field.player)]

    def _copy(
        self,
        model: TableModel,
        choices: list[Words],
        target: TableModel,
        theirs: str,
        not_null: bool,
    ) -> str:
        holds = target.value_types.get(theirs) or data_type_in(self.schema, target, theirs)
        name = self._add_column(model, choices, holds, not_null)
        self._roots[model.id, name] = self._root(target, theirs)
        return name

    def _root(self, model: TableModel, column: str) -> tuple[str, str]:
        return self._roots.get((model.id, column), (model.id, column))

    def _refer(self, model: TableModel, field: Field, target: TableModel) -> None:
        """Declares a field's foreign key, or those that its embedded type brings along."""
        keys = [field.reference] if field.reference and self._has_table(target) else []
        if not self._has_table(target):
            ours = dict(zip(target.identifier, field.columns, strict=True))
            inner = (key for _, key in target.references)
            keys = [
                replace(key, columns=tuple(ours[name] for name in key.columns)) for key in inner
            ]
        for key in (key for key in keys if key not in model.table.constraints):
            model.references.append((field, key))
            model.table.constraints.append(key)

    def _add_supertypes(self, model: TableModel) -> list[Field]:
        """A separate subtype has the key of each supertype. Keys of one origin share columns."""
        shared: dict[tuple[tuple[str, str], ...], tuple[str, ...]] = {}
        fields = []
        for arrow in sorted(self.schema.arrows_from(model.id), key=lambda a: not a.identifies):
            target = self._models[self.grouping.home(arrow.supertype)]
            self._add_key(target)
            family = self.grouping.home(self._top(target.id))
            origin = ((family, ""), *(self._root(target, name) for name in target.identifier))
            if origin not in shared:
                shared[origin] = tuple(
                    self._copy(model, [words, merged(target.words, words)], target, name, True)
                    for name in target.identifier
                    for words in [name.split("_")]
                )
                model.table.constraints += [Key(shared[origin])] * (len(shared) > 1)
            field = self._add_field(
                model, shared[origin], "supertype", arrow.id, "", "", arrow.supertype
            )
            reference = ForeignKey(field.columns, target.table.name, target.identifier)
            model.fields[-1] = field = replace(field, reference=reference)
            self._refer(model, field, target)
            fields.append(field)
        return fields

    def _top(self, type_id: str) -> str:
        """The type from which a table has its primary key."""
        arrows = sorted(self.schema.arrows_from(type_id), key=lambda arrow: not arrow.identifies)
        return self._top(self.grouping.home(arrows[0].supertype)) if arrows else type_id

    def _add_membership(self, model: TableModel, type_id: str) -> None:
        """Notes how a row shows that it is of an absorbed type: by a flag, if need be."""
        told = membership(self.grouping, type_id)
        if told is None:
            words = ["is", *names.type_words(self.schema, type_id)]
            self._add_flag(model, words, type_id, "", model.id)
        model.absorbed[type_id] = told or Has(subject=type_id)


def data_type_in(schema: Schema, model: TableModel, column: str) -> DataType:
    """The data type of a column: that of its value type, a flag's, or a surrogate key's."""
    if column in model.value_types:
        return schema.types[model.value_types[column]].data_type
    return _FLAG if column in model.flags else _COUNTER


def _key_words(table: Words, words: Words) -> Words:
    """A lone word such as "id" gets the name of its table, as it does wherever it is used."""
    if words[-1:] == ["value"] and words[1:]:  # the value type of a unit: kgValue
        words = words[:-1]
    return merged(table, words) if len(words) == 1 else words
