"""Merges a mistyped object type into the right one, in a schema and in the work done on it."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from ormcore.document import DataLink, DiagramPage, Document
from ormcore.errors import EditError
from ormcore.formats.document.reload import grid_losses
from ormcore.frozen import with_texts
from ormcore.grid_edits import with_schema
from ormcore.language.losses import losses
from ormcore.language.readings import fact_phrase
from ormcore.review.situations import applies
from ormcore.schema.constraints import Constraint, subjects_of
from ormcore.schema.constraints.canonical import with_ids
from ormcore.schema.edits.consequences import restructured
from ormcore.schema.edits.constraints import add_constraint
from ormcore.schema.edits.deletion import delete_fact_type, delete_type
from ormcore.schema.edits.implied import is_implied
from ormcore.schema.edits.object_types import own_reference
from ormcore.schema.elements import DataType, FactType, ObjectType
from ormcore.schema.model import Schema

Value = TypeVar("Value")
_REFERENCES = {
    "about", "element", "player", "predicate", "sheet", "subject", "subjects", "subtype",
    "supertype", "target", "type", "types",
}  # fmt: skip


def merged(document: Document, wrong: str, right: str) -> tuple[Document, list[str]]:
    """The document in which one type has taken the place of another, and what that loses."""
    before = document.schema
    gone, kept = before.types[wrong], before.types[right]
    if right in before.lineage(wrong) or wrong in before.lineage(right):
        raise EditError(f"One of {gone.name} and {kept.name} is a subtype of the other.")
    if gone.objectifies:
        raise EditError(f"{gone.name} objectifies a fact type, so it cannot be merged.")
    reference = own_reference(before, wrong)
    if reference and reference.type == right:
        raise EditError(f"{kept.name} identifies {gone.name}, so the two cannot be merged.")
    schema = delete_type(before, reference.type) if reference else before
    ids = {wrong: right} | _twin_arrows(before, wrong, right)
    redirected = restructured(before, _redirected(schema, wrong, ids))
    schema = _without_twin_facts(before, redirected)
    grids = tuple(
        spec.but(name=kept.name) if spec.name == gone.name else spec
        for spec in _renamed(document.grids, ids)
    )
    answers = _renamed(document.answers, ids)
    twins = (arrow for arrow in before.subtypings if arrow.id in ids)  # these live on in others
    lost = _own_losses(gone, schema.types[right])
    lost += losses(before, redirected.but(subtypings=(*schema.subtypings, *twins)), wrong)
    lost += [
        f"“{fact_phrase(before, fact)}”, whose rules go to “{fact_phrase(redirected, fact)}”"
        for fact in redirected.facts
        if fact not in schema.facts
    ]
    lost += [loss for spec in grids for loss in grid_losses(before, schema, spec)]
    lapsed = [
        new
        for old, new in zip(document.answers, answers, strict=True)
        if applies(before, old.situation) and not applies(schema, new.situation)
    ]
    lost += [f"Your answer on “{answer.sentence}”" for answer in lapsed]
    separate = tuple(dict.fromkeys(ids.get(each, each) for each in document.separate))
    pages = tuple(_page_in(schema, page) for page in _renamed(document.pages, ids))
    data = document.data and _data_in(schema, document.data, wrong, right)
    after = replace(
        document, grids=grids, answers=answers, separate=separate, pages=pages, data=data
    )
    return with_schema(after, schema), lost


def _page_in(schema: Schema, page: DiagramPage) -> DiagramPage:
    """A page that had both types now has the right one twice, so that its lines stay short."""
    known = {*schema.types, *schema.facts, *schema.constraint}
    return page.but(positions=tuple(each for each in page.positions if each.element in known))


def _data_in(schema: Schema, data: DataLink, wrong: str, right: str) -> DataLink:
    """The right type takes over the table that was chosen for the other, unless it has its own."""
    chosen = {match.element for match in data.matches}
    matches = (
        match.but(element=right)
        if match.element == wrong and match.table and right not in chosen
        else match
        for match in data.matches
    )
    known = {*schema.types, *schema.facts, *schema.roles, *schema.subtyping}
    return data.but(matches=tuple(match for match in matches if match.element in known))


def _twin_arrows(schema: Schema, wrong: str, right: str) -> dict[str, str]:
    """For each subtype arrow of the one type that the other has as well, the other's."""
    arrows = {(arrow.subtype, arrow.supertype): arrow.id for arrow in schema.subtypings}
    twins = {
        key: arrows.get((right, upper) if lower == wrong else (lower, right))
        for (lower, upper), key in arrows.items()
        if wrong in (lower, upper)
    }
    return {key: twin for key, twin in twins.items() if twin}


def _redirected(schema: Schema, wrong: str, ids: Mapping[str, str]) -> Schema:
    """The right type keeps what it says of itself, and takes from the other what it leaves open."""
    gone, kept = schema.types[wrong], schema.types[ids[wrong]]
    kept = kept.but(note="\n".join(filter(None, (kept.note, gone.note))))
    if kept.kind == gone.kind and kept.data_type == DataType():
        kept = kept.but(data_type=gone.data_type)
    has_same_values = kept.kind == gone.kind and gone.data_type in (kept.data_type, DataType())
    if has_same_values:
        kept = kept.but(examples=[*dict.fromkeys(kept.examples + gone.examples)])
    # Two lists of values, counts or definitions would both hold, and might allow nothing.
    taken = {rule.kind for rule in schema.constraints if _is_of(rule, kept.id)}
    taken.update(["value"] * (not has_same_values), ["conditional"] * bool(kept.derivation))
    staying = (r for r in schema.constraints if not (_is_of(r, wrong) and r.kind in taken))
    rules = (
        rule.but(roles=[*dict.fromkeys(rule.roles)]) if rule.kind == "mandatory" else rule
        for rule in (with_ids(each, ids) for each in staying)
    )
    rest = schema.but(
        object_types=[kept if t.id == kept.id else t for t in schema.object_types if t.id != wrong],
        subtypings=[arrow for arrow in schema.subtypings if arrow.id not in ids],
        constraints=(),
    )
    return _renamed(rest, ids).with_constraints(rules)


def _is_of(rule: Constraint, type_id: str) -> bool:
    if rule.kind == "conditional":
        return rule.defines == type_id
    return rule.kind in ("value", "cardinality") and subjects_of(rule) == (type_id,)


def _own_losses(gone: ObjectType, kept: ObjectType) -> list[str]:
    differing = {
        "data type": gone.data_type not in (kept.data_type, DataType()),
        "example values": not set(gone.examples) <= set(kept.examples),
        "derivation rule": gone.derivation is not None,
    }
    return [f"The {what} of {gone.name}" for what, differs in differing.items() if differs]


def _without_twin_facts(before: Schema, schema: Schema) -> Schema:
    """A fact type that now reads like an older one gives that its rules, if it has nothing else."""

    def wording(fact: FactType) -> object:
        places = {role: at for at, role in enumerate(fact.role_ids)}
        readings = [(each.text, [*map(places.get, each.roles)]) for each in fact.readings[:1]]
        return [role.player for role in fact.roles], readings

    moved = [f for f in schema.fact_types if f.roles != before.facts[f.id].roles]
    others = [fact for fact in schema.fact_types if fact not in moved]
    for fact in moved:
        twin = next((other for other in others if wording(other) == wording(fact)), None)
        if twin is None or fact.note or fact.derivation or fact.readings[1:]:
            continue
        if fact.id in schema.objectifier or any(r.fact == fact.id for r in schema.sample.facts):
            continue
        ids = dict(zip((fact.id, *fact.role_ids), (twin.id, *twin.role_ids), strict=True))
        rules = [rule for rule in schema.constraints if not is_implied(rule)]
        schema = delete_fact_type(schema, fact.id)
        for rule in (rule for rule in rules if rule.id not in schema.constraint):
            with suppress(EditError):  # the twin says as much already
                schema = add_constraint(schema, with_ids(rule, ids))
    return schema


def _renamed(value: Value, ids: Mapping[str, str]) -> Value:
    """A stored value that refers to other types, at any depth."""
    return with_texts(value, ids, _REFERENCES)
