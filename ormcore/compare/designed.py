"""An ORM model meets a SQL schema as the tables that the relational mapping gives it.

What is found between the two sets of tables is then said of the model's own elements and rules.
"""

from collections.abc import Iterator
from dataclasses import replace

from ormcore.compare.data_types import check_data_types
from ormcore.compare.likeness import spelling
from ormcore.compare.links import numbered_like, own_number, strayed_links
from ormcore.compare.results import OTHER, Corrections, Difference, Edit, Match, Side
from ormcore.compare.rules import Findings, RuleCheck
from ormcore.compare.telling import example_of, questions_against
from ormcore.compare.translation import Translation
from ormcore.compare.witnesses import span
from ormcore.document import Dialect, Document
from ormcore.enforcement import why_unenforceable
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.readings import fact_phrase
from ormcore.progress import Progress
from ormcore.relational.catalog import Key, Table, columns_of
from ormcore.relational.ddl.cursor import parse_condition
from ormcore.relational.mapping import Field, Mapping, Origin, TableModel
from ormcore.relational.modelling.schema import model_catalog
from ormcore.relational.rmap.design import Design, design_tables
from ormcore.schema.constraints import Constraint
from ormcore.schema.edits.implied import is_implied
from ormcore.schema.model import Schema, grouped_by_key
from ormcore.values.domains.data_types import data_type_of

_NOT_ENFORCED = "The tables do not enforce this rule of the model."


class Designed:
    """The tables of a model, read as any SQL schema is. `way` leads from the model to them."""

    def __init__(self, document: Document, database: Schema, dialect: Dialect, side: Side) -> None:
        self.model, self.side, self._dialect = document.schema, side, dialect
        self._design = _design_like(document, database, dialect)
        self._notes: list[str] = []
        self._read({})

    def follow_links(
        self, way: Translation, database: Mapping, corrections: Corrections
    ) -> dict[str, str]:
        """Builds its link tables as the database does. Returns the new type for each old one.

        The way leads from its tables, as they have been so far, to those of the database.
        """
        links, guesses = {}, {}
        for key, theirs in strayed_links(way, self.mapping, database).items():
            own = self.mapping.tables[key].id
            one, other = (own, theirs.id) if self.side == "old" else (theirs.id, own)
            if corrections.get(one, other) == other:
                links[key], guesses[one] = theirs, other
                if number := own_number(theirs):
                    name = f"{theirs.table.name.text}.{number.name.text}"
                    self._notes.append(
                        f"{name} only numbers the rows of a link, so the model needs none."
                    )
        if links:
            self._read(links)
        return guesses

    def _read(self, links: dict[str, TableModel]) -> None:
        catalog = self._design.mapping.catalog
        tables = {key: _as_read(table, self._dialect) for key, table in catalog.tables.items()}
        tables |= {key: numbered_like(tables[key], theirs) for key, theirs in links.items()}
        self.mapping = model_catalog(replace(catalog, tables=tables), self.model.name)[0]
        ids = self._ids()
        self.mapping.schema = self._reworded(ids)
        self.way = Translation(self.model, self.mapping.schema, ids)
        origins = self._design.mapping.origins.items()
        self._made = grouped_by_key((_place(o), rule) for rule, made in origins for o in made)

    def _tables(self) -> Iterator[tuple[TableModel, TableModel]]:
        return ((own, self.mapping.tables[key]) for key, own in self._design.mapping.tables.items())

    def _ids(self) -> dict[str, str]:
        model, tables = self.model, self.mapping.schema
        pairs = [(own.id, read.id) for own, read in self._tables()]
        pairs = [(a, b) for a, b in pairs if a in model.types and b in tables.types]
        facts: dict[tuple[str, str], dict[str, str]] = {}
        for own, read in self._fields():
            if own.fact in model.subtyping and read.fact in tables.subtyping:
                pairs.append((own.fact, read.fact))
            elif own.fact in model.facts and read.fact in tables.facts:
                roles = facts.setdefault((own.fact, read.fact), {})
                places = ((own.near, read.near), (own.far, read.far))
                roles |= {a: b for a, b in places if a in model.roles and b in tables.roles}
        for (one, other), roles in facts.items():
            if len(model.facts[one].roles) == len(tables.facts[other].roles) == len(roles):
                players = [(model.player[a], tables.player[b]) for a, b in roles.items()]
                values = [p for p in players if model.types[p[0]].kind == "value"]
                values = [p for p in values if tables.types[p[1]].kind == "value"]
                pairs += [(one, other), *roles.items(), *values]
        ids: dict[str, str] = {}
        taken: set[str] = set()
        for one, other in pairs:
            if one not in ids and other not in taken:
                ids[one] = other
                taken.add(other)
        return ids

    def _reworded(self, ids: dict[str, str]) -> Schema:
        """The tables' schema, with the model's readings for links, whose names lose the verb."""
        tables, said = self.mapping.schema, {}
        for fact in (each for each in self.model.fact_types if each.id in ids):
            if any(field.linked for field in self.mapping.facts.get(ids[fact.id], ())):
                said[ids[fact.id]] = tuple(
                    reading.but(roles=tuple(ids[role] for role in reading.roles))
                    for reading in fact.readings
                )
        facts = (f.but(readings=(*said.get(f.id, ()), *f.readings)) for f in tables.fact_types)
        return tables.but(fact_types=tuple(facts))

    def _fields(self) -> Iterator[tuple[Field, Field]]:
        for own, read in self._tables():
            theirs = {(field.columns, field.linked): field for field in read.fields}
            for field in own.fields:
                if (field.columns, field.linked) in theirs:
                    yield field, theirs[field.columns, field.linked]

    def corrections(self, given: Corrections) -> Corrections:
        """Corrections that name the model's elements, as ones that name those of its tables."""
        ids = self.way.ids
        if self.side == "old":
            return {ids.get(one, one): other for one, other in given.items()}
        return {one: other and ids.get(other, other) for one, other in given.items()}

    def match(self, match: Match) -> Match:
        """A match with the model's own element, where one element is all that the table's is."""
        own = self.way.back.ids.get((match.old if self.side == "old" else match.new) or "")
        if own is None:
            return match
        name = fact_phrase(self.model, own) if match.kind == "fact" else self.model.name_of(own)
        if self.side == "old":
            return replace(match, old=own, old_name=name)
        return replace(match, new=own, new_name=name)

    def onwards(self, to_database: Translation) -> Translation:
        """The way from the model to the database, given the way from its tables."""
        ids = {a: to_database.ids[b] for a, b in self.way.ids.items() if b in to_database.ids}
        return Translation(self.model, to_database.target, ids)

    def restated(self, found: Findings, way: Translation, progress: Progress) -> Findings:
        """The findings on the tables as findings on the model, from which `way` leads on."""
        result = Findings([], list(found.undecided), [*found.notes, *self._notes])
        untyped = self._untyped()
        inwards = RuleCheck(way.back, self.side, result, progress)
        typed = Findings()
        check_data_types(RuleCheck(way.back, self.side, typed, progress))
        with_own_ids = {each.constraints: each for each in typed.differences if each.shown}
        for each in found.differences:
            own = each.subjects.get(self.side, ())
            if each.constraints[:1] and each.constraints[0].startswith("domain:"):
                if untyped.issuperset(own):
                    continue
                if each.allowed_by == self.side and each.constraints in with_own_ids:
                    result.differences.append(with_own_ids.pop(each.constraints))
                    continue
            elif each.allowed_by == self.side and each.carried:
                rules = [way.target.constraint.get(key) for key in each.constraints]
                if all(rule and way.back.rule(rule) and inwards.check(rule) for rule in rules):
                    continue
            result.differences.append(self._of_the_model(each))
        self._check_the_rest(RuleCheck(way, OTHER[self.side], result, progress))
        return result

    def _untyped(self) -> set[str]:
        """The tables' elements whose data type the mapping had to make up."""
        found: set[str] = set()
        for own, read in self._tables():
            for field in (field for field in read.fields if field.kind == "value"):
                held = own.value_types.get(field.columns[0], "")
                if (
                    held not in self.model.types
                    or data_type_of(self.model, held).kind == "unspecified"
                ):
                    found |= {field.fact, field.player}
        return found

    def _of_the_model(self, found: Difference) -> Difference:
        side, other = self.side, OTHER[self.side]
        subjects = {**found.subjects, side: self.way.back.all_of(found.subjects.get(side, ()))}
        edits = {other: found.edits[other]} if other in found.edits else {}
        found = replace(found, subjects=subjects, edits=edits)
        if found.allowed_by == side:  # the rows are those of tables that the model does not have
            return replace(found, shown=None, population=None, carried=None)
        origins = [o for key in found.constraints for o in self.mapping.origins.get(key, ())]
        made = dict.fromkeys(rule for o in origins for rule in self._made.get(_place(o), ()))
        rules = [self.model.constraint[key] for key in made if key in self.model.constraint]
        if not rules:
            back = self.way.back.ids
            return replace(found, constraints=tuple(back.get(c, c) for c in found.constraints))
        return replace(
            found,
            rule=" ".join(verbalize_constraint(self.model, rule, brief=True) for rule in rules),
            constraints=tuple(rule.id for rule in rules),
            edits=edits | {side: Edit(remove=tuple(rule.id for rule in rules))},
        )

    def _check_the_rest(self, check: RuleCheck) -> None:
        """The rules that the mapping cannot declare. The database may have them all the same."""
        model, found = self.model, check.found
        allows_as_much = not found.undecided and all(
            each.allowed_by == check.side for each in found.differences
        )
        for unchecked in self._design.unchecked:
            rule = model.constraint.get(unchecked.id)
            if rule is None or rule.deontic:
                # A fact type that is not stored has no rows to forbid.
                is_idle = unchecked.id in model.facts.keys() - self._design.mapping.facts.keys()
                said = found.notes if rule or is_idle else found.undecided
                said.append(f"Tables do not enforce this: {unchecked.sentence}")
            elif not check.check(rule.but(implied=False) if is_implied(rule) else rule):
                told = self._told_by_the_model(rule, check) if allows_as_much else None
                found.differences.append(
                    Difference(
                        told.sentence if told else _NOT_ENFORCED,
                        None if why_unenforceable(model, rule) else check.side,
                        unchecked.sentence,
                        (rule.id,),
                        told.question if told else None,
                        subjects={self.side: tuple(span(model, rule))},
                        edits={self.side: Edit(remove=(rule.id,))},
                    )
                )

    def _told_by_the_model(self, rule: Constraint, check: RuleCheck) -> Difference | None:
        """An example against a rule that no table has any part of, from the model without it."""
        if why_unenforceable(self.model, rule) or self._design.mapping.origins.get(rule.id):
            return None
        rest = self.model.but(constraints=tuple(c for c in self.model.constraints if c != rule))
        questions = questions_against(rest, rule.but(id=""))
        return example_of(rest, check.side, questions, check.progress)


def _design_like(document: Document, database: Schema, dialect: Dialect) -> Design:
    """A subtype, or a type with only an identifier, gets a table if the database has one."""
    model = document.schema
    names = {spelling(each.name) for each in database.object_types if each.kind == "entity"}
    tabled = {t.id for t in model.object_types if t.kind == "entity" and spelling(t.name) in names}
    separate = {*document.separate, *filter(model.supertypes, tabled)}
    design = design_tables(model, dialect, separate)
    bare = {
        each
        for each in tabled - design.mapping.entities.keys()
        if not model.supertypes(each) and not model.types[each].objectifies
    }
    if not bare:
        return design
    types = tuple(t.but(independent=True) if t.id in bare else t for t in model.object_types)
    return design_tables(model.but(object_types=types), dialect, separate)


def _as_read(table: Table, dialect: Dialect) -> Table:
    """A copy with the filters of its keys parsed. The mapping only writes them."""
    copy = table.copy()
    copy.constraints = [
        replace(rule, where=parse_condition(rule.where.sql, dialect))
        if isinstance(rule, Key) and rule.where
        else rule
        for rule in table.constraints
    ]
    return copy


def _place(origin: Origin) -> tuple[str, str, frozenset[str]]:
    """What an origin has in common with the same one in another reading of the tables."""
    rule = origin.rule
    if isinstance(rule, str):
        return origin.table, rule, frozenset(origin.columns)
    return origin.table, type(rule).__name__, frozenset(columns_of(rule))
