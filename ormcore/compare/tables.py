"""What only the tables of two SQL schemas can tell.

A new key changes what a table is taken for: a type becomes a link or a subtype, and a flag that is
made NOT NULL becomes a unary. Its elements then have no counterparts, though its columns do.
"""

from collections.abc import Iterator
from dataclasses import replace

from ormcore.compare.references import dangling
from ormcore.compare.results import OTHER
from ormcore.compare.rules import RuleCheck
from ormcore.compare.translation import Translation
from ormcore.relational.catalog import ForeignKey, Key
from ormcore.relational.mapping import Field, Mapping, TableModel
from ormcore.review.situations import owner_of
from ormcore.schema.constraints import Constraint, Mandatory, Uniqueness
from ormcore.schema.situation_kinds import Dangling


class TablePairs:
    """The tables of a source schema that a target has too, and the columns that they share."""

    def __init__(self, way: Translation, source: Mapping, target: Mapping) -> None:
        self.way, self.source, self.target = way, source, target
        by_id = {model.id: model for model in target.tables.values()}
        self.pairs = {
            key: (model, theirs)
            for key, model in source.tables.items()
            if (theirs := by_id.get(way.ids.get(model.id, "")) or target.tables.get(key))
        }

    def _reshaped(self, model: TableModel, theirs: TableModel) -> list[Field]:
        """The fields without a counterpart whose columns are all there."""
        known = self.way.source
        fields = (f for f in model.fields if f.fact in known.facts or f.fact in known.subtyping)
        lone = (field for field in fields if field.fact not in self.way.ids)
        return [field for field in lone if theirs.table.columns.keys() >= set(field.columns)]

    def reshaped(self) -> set[str]:
        """The elements that the target stores too, and takes for something else."""
        found: set[str] = set()
        for model, theirs in self.pairs.values():
            found |= {field.fact for field in self._reshaped(model, theirs)}
            if model.id in self.way.source.types and model.id not in self.way.ids:
                found.add(model.id)
        return found

    def check(self, check: RuleCheck) -> None:
        """Notes the NOT NULLs, keys and foreign keys of reshaped columns that the target lacks."""
        for model, theirs in self.pairs.values():
            changed = {name for field in self._reshaped(model, theirs) for name in field.columns}
            for rule, element, said in self._rules(model, theirs, changed) if changed else ():
                if found := check.difference_by(rule):
                    subjects = {OTHER[check.side]: (self._owner(model, element),)}
                    check.found.differences.append(
                        replace(
                            found,
                            rule=said,
                            constraints=(element,),
                            subjects={**found.subjects, **subjects},
                        )
                    )
            for key in model.table.foreign_keys:
                if changed & set(key.columns) and (loose := self._loose(key, theirs)):
                    element = self._element(model, key, key.columns)
                    check.found.differences.append(dangling(check, loose, element))

    def _owner(self, model: TableModel, element: str) -> str:
        source = self.way.source
        return model.fields[0].fact if element in source.constraint else owner_of(source, element)

    def _element(self, model: TableModel, rule: object, columns: tuple[str, ...]) -> str:
        """The constraint that a table's rule became, or else the role or subtyping that it is."""
        for constraint, origins in self.source.origins.items():
            for origin in (each for each in origins if each.table == model.table.name.key):
                same = origin.rule == rule and (rule != "not null" or origin.columns == columns)
                if same and constraint in self.way.source.constraint:
                    return constraint
        field = next((f for f in model.fields if f.columns == columns), None)
        field = field or model.owner(columns[0]) or model.fields[0]
        return field.fact if field.kind == "supertype" else field.far or field.near

    def _rules(
        self, model: TableModel, theirs: TableModel, changed: set[str]
    ) -> Iterator[tuple[Constraint, str, str]]:
        """Each rule in the target's terms, with its element in the source and its words."""
        table, known = model.table, self.way.target.roles
        for name in (name for name in table.columns if name in changed):
            field = theirs.owner(name)
            required = not table.is_nullable(name) and theirs.table.is_nullable(name)
            if required and field and field.near in known and not field.is_unary:
                said = f"{table.name.text}.{table.columns[name].name.text} is NOT NULL."
                element = self._element(model, "not null", (name,))
                yield Mandatory(id="", roles=(field.near,)), element, said
        for key in filter(_is_plain, table.keys):
            columns = set(key.columns)
            if not changed & columns or not theirs.table.columns.keys() >= columns:
                continue
            if any(
                _is_plain(other) and set(other.columns) <= columns for other in theirs.table.keys
            ):
                continue
            fields = [field for field in theirs.fields_of(key.columns) if field.far in known]
            if {name for field in fields for name in field.columns} == columns:
                said = f"No two rows of {table.name.text} agree in {', '.join(key.columns)}."
                rule = Uniqueness(id="", roles=tuple(field.far for field in fields))
                yield rule, self._element(model, key, key.columns), said

    def _loose(self, key: ForeignKey, theirs: TableModel) -> Dangling | None:
        pair, schema = self.pairs.get(key.target.key), self.way.target
        if pair is None or pair[1].id not in schema.types:
            return None
        declared = ((other.columns, other.target.key) for other in theirs.table.foreign_keys)
        if (key.columns, pair[1].table.name.key) in declared:
            return None
        fields = [theirs.owner(name) for name in key.columns if name in theirs.table.columns]
        roles = [f.far for f in fields if f and f.kind == "value" and f.far in schema.roles]
        if len(roles) < len(key.columns):
            return None
        return Dangling(roles=tuple(roles), target=pair[1].id)


def _is_plain(key: Key) -> bool:
    return key.where is None and not key.expression
