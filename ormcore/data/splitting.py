"""The offer to make a type of some columns that repeat together, and the edit that does so."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from shlex import quote

from ormcore.data.headers import header_words, numbered_thing
from ormcore.document import DataMatch, Document
from ormcore.errors import EditError, OrmgridError
from ormcore.forest.spider import spider
from ormcore.grid_edits import with_schema
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.english import listing
from ormcore.schema.constraints import Constraint, Mandatory, Uniqueness, ValueConstraint
from ormcore.schema.edits.consequences import with_fact, with_type
from ormcore.schema.edits.constraints import add_constraint
from ormcore.schema.edits.deletion import delete_fact_type
from ormcore.schema.edits.fact_types import add_fact_type, set_player
from ormcore.schema.edits.identifiers import set_identifier
from ormcore.schema.edits.names import tidy, type_named
from ormcore.schema.edits.object_types import add_type, rename_type
from ormcore.schema.model import Schema

_NAMED = 6


@dataclass(frozen=True)
class Repeated:
    """A column that goes with another, and the rows that say otherwise."""

    role: str  # the one whose values it holds
    column: str
    against: int


@dataclass(frozen=True)
class Repeat:
    """An offer to make a type of some columns. It holds counts, and no value."""

    owner: str  # the type whose rows they are in
    name: str  # for the new type
    role: str  # the one whose values would identify it
    column: str
    others: tuple[Repeated, ...]
    rows: int
    instances: int
    joins: bool = False  # whether the type has been split off already, and only gets more columns

    @property
    def action(self) -> str:
        return f"Move to {self.name}" if self.joins else "Make It a Type"

    @property
    def observation(self) -> str:
        """What the rows show, with the near misses."""
        names = [other.column for other in self.others]
        more = [f"{len(names) - _NAMED} more"] * bool(names[_NAMED + 1 :])
        others = listing([*names[:_NAMED], *more] if more else names)
        seen = f"Rows with the same {self.column} repeat the same {others}"
        odd = [other for other in self.others if other.against]
        if len(odd) == 1:
            count = odd[0].against
            seen += f" ({count:,} of {self.rows:,} differ{'s' * (count == 1)} in {odd[0].column})"
        elif odd:
            most = max(other.against for other in odd)
            seen += f" ({len(odd)} of these differ, each in at most {most:,} of {self.rows:,} rows)"
        return f"{seen}."

    @property
    def question(self) -> str:
        if self.joins:
            return f"Move {'them' if self.others[1:] else 'it'} to {self.name}?"
        return f"Make {self.name} a type of its own?"

    @property
    def advice(self) -> str:
        """The offer, where there is no button for it."""
        how = f"The window offers to, and so does “ormgrid convert --split {quote(self.name)}”."
        return f"{self.observation} {self.question} {how}"


def split_off(document: Document, repeat: Repeat) -> tuple[Document, list[str]]:
    """The document with the offered type, and the rules that made no sense for it.

    The rows still match. Raises `EditError` if the name is taken or the offer is out of date.
    """
    before, link = document.schema, document.data
    matches = {each.element: each for each in link.matches} if link else {}
    roles = [repeat.role, *(other.role for other in repeat.others)]
    if link is None or not all(role in before.roles and role in matches for role in roles):
        raise EditError("These columns are no longer in the model as they were.")
    schema, thing, found = before, before.player[repeat.role], dict[str, DataMatch]()
    if not repeat.joins:
        schema, thing, far = _with_new_type(before, repeat)
        found = {each: matches[repeat.role].but(element=each) for each in (thing, far)}

    moved: set[str] = set()
    for other in repeat.others:
        schema, far, carried = _moved(schema, other.role, thing)
        found[far] = matches[other.role].but(element=far)
        moved |= carried
    gone = (c for c in before.constraints if c.id not in schema.constraint and c.id not in moved)
    losses = [verbalize_constraint(before, constraint) for constraint in gone]
    kept: list[DataMatch] = [*link.matches, *found.values()]
    after = replace(with_schema(document, schema), data=link.but(matches=tuple(kept)))
    return _shown(after, thing), losses


def _with_new_type(schema: Schema, repeat: Repeat) -> tuple[Schema, str, str]:
    """The schema in which a new type plays the column's role, that type, and its key's role."""
    values = schema.player[repeat.role]
    schema = add_type(_with_name_free(schema, repeat), repeat.name)
    thing = schema.object_types[-1].id
    schema = add_fact_type(schema, [thing, values], "{0} has {1}")
    far = schema.fact_types[-1].roles[1].id
    schema = _with_mode(set_identifier(schema, thing, [far]), thing, values, repeat.column)
    return set_player(schema, repeat.role, thing), thing, far


def _with_name_free(schema: Schema, repeat: Repeat) -> Schema:
    """A column may have the name, and so may a sheet of orders whose rows are their lines."""
    holder = type_named(schema, repeat.name)
    if holder is None or (holder.kind == "entity" and holder.id != repeat.owner):
        return schema
    is_text = holder.data_type.kind == "text"
    endings = ["Line", "Row"] if holder.kind == "entity" else ["Name"] * is_text + ["Nr", "Value"]
    names = (f"{holder.name} {ending}" for ending in endings)
    free = next((name for name in names if not type_named(schema, name)), holder.name)
    return rename_type(schema, holder.id, free)


def _with_mode(schema: Schema, thing: str, values: str, column: str) -> Schema:
    """The schema with a reference mode, as in Customer(.no), so that its grid has one column."""
    words, stem = header_words(column), numbered_thing(column)
    is_text = schema.types[values].data_type.kind == "text"
    mode = "name" if is_text else "nr"
    if stem is not None and len(words) > len(stem):
        mode = words[0] if words[0] == "id" else words[-1]
    return with_type(schema, schema.types[thing].but(reference_mode=mode))


def _moved(schema: Schema, far: str, thing: str) -> tuple[Schema, str, set[str]]:
    """The schema with a fact type said of the new type, its new far role, and the rules it took.

    It gets new ids, so that no answer about the old one comes to mean something else.
    """
    old = schema.fact_of[far]
    near = next(role for role in old.role_ids if role != far)
    forward = (reading.text for reading in old.readings if reading.roles == (near, far))
    rules = schema.constraints_on(near, far)
    after = add_fact_type(
        delete_fact_type(schema, old.id), [thing, schema.player[far]], next(forward, "{0} has {1}")
    )
    new_near, new_far = after.fact_types[-1].role_ids
    after = with_fact(after, after.fact_types[-1].but(note=old.note))
    carried: dict[str, Constraint] = {}
    for rule in rules:
        if isinstance(rule, Uniqueness | Mandatory) and rule.roles == (near,):
            carried[rule.id] = rule.but(id="", roles=(new_near,))
        elif isinstance(rule, ValueConstraint) and rule.subject == far:
            carried[rule.id] = rule.but(id="", subject=new_far)
    for rule in carried.values():
        after = add_constraint(after, rule)
    return _without_prefix(after, thing, schema.player[far]), new_far, set(carried)


def _without_prefix(schema: Schema, thing: str, values: str) -> Schema:
    """Customer has City, and no longer Customer City, unless that name is needed elsewhere."""
    subject = schema.types[values]
    short = tidy(re.sub(rf"(?i)\A{re.escape(schema.name_of(thing))}\s", "", subject.name))
    is_own = subject.kind == "value" and len(schema.roles_of(values)) == 1
    is_free = short[:1].isalpha() and not type_named(schema, short)
    return rename_type(schema, values, short) if is_own and is_free else schema


def _shown(document: Document, thing: str) -> Document:
    """The document whose grids show the moved columns again, now at the new type."""
    grids = []
    for spec in document.grids:
        tree = spec.tree
        for node in (node for node in spec.tree.nodes if node.type == thing):
            with suppress(OrmgridError):  # the grid is full
                tree = spider(document.schema, tree, node.id, 1)
        grids.append(spec.but(tree=tree))
    return replace(document, grids=tuple(grids))
