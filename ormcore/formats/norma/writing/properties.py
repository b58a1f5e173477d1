"""What NORMA records about a constraint elsewhere: on types, on roles, and on its partner.

An exclusive-or is an exclusion and a mandatory constraint that name each other.
"""

from ormcore.formats.norma.source import NESTING, ModelFile, id_of
from ormcore.formats.norma.writing.markup import add, remove, set_flag
from ormcore.formats.norma.writing.target import TargetFile
from ormcore.formats.xml import Element, children
from ormcore.schema.constraints import subjects_of
from ormcore.schema.elements import FactType
from ormcore.schema.model import Schema

_TO_MANDATORY, _TO_EXCLUSION = "ExclusiveOrMandatoryConstraint", "ExclusiveOrExclusionConstraint"
_AFTER_IDENTIFIER = (*NESTING.split("|"), "Instances", "Extensions")


def write_identifier(source: ModelFile, type_id: str, key: str | None, mode: str = "") -> None:
    """Makes a uniqueness constraint of the file the preferred identifier of a type, or none."""
    element = source.objects[type_id]
    claims = source.model.iter("{*}PreferredIdentifierFor")
    stale = [claim for claim in claims if claim.get("ref") == type_id]
    for reference in (*stale, *children(element, "PreferredIdentifier")):
        remove(reference)
    if key is not None:
        add(element, "PreferredIdentifier", _AFTER_IDENTIFIER, ref=key)
        add(source.constraints[key], "PreferredIdentifierFor", ("Extensions",), ref=type_id)
    if mode or element.get("_ReferenceMode"):
        set_flag(element, "_ReferenceMode", mode)


def write_role_summaries(source: ModelFile, schema: Schema, fact: FactType) -> None:
    """NORMA derives these attributes and ignores them when it reads, but other tools use them."""
    for role, opposite in zip(fact.role_ids, fact.role_ids[::-1], strict=True):
        element = source.roles[role]
        _refresh(element, "_IsMandatory", str(_is_required(schema, role)).lower())
        if len(fact.roles) == 2:
            _refresh(element, "_Multiplicity", _multiplicity(schema, opposite))


def _refresh(element: Element, attribute: str, value: str) -> None:
    if attribute in element.attrib:
        element.set(attribute, value)


def _is_required(schema: Schema, role: str) -> bool:
    return any(not constraint.implied for constraint in schema.mandatory_on(role))


def _multiplicity(schema: Schema, role: str) -> str:
    """How many facts an instance has in which it plays this role."""
    keys = schema.uniqueness_of(schema.fact_of[role].id)
    if not keys:
        return "Unspecified"
    if any(key.roles == (role,) and not key.deontic for key in keys):
        return "ExactlyOne" if _is_required(schema, role) else "ZeroToOne"
    return "OneToMany" if _is_required(schema, role) else "ZeroToMany"


def coupled(target: TargetFile) -> dict[str, str]:
    """For each exclusion that is half of an exclusive-or, the other half."""
    return {
        id_of(element): partner.get("ref", "")
        for element in target.constraints.values()
        for partner in children(element, _TO_MANDATORY)
    }


def update_couplings(target: TargetFile, schema: Schema, changed: set[str]) -> None:
    """Couples the changed constraints that now have the same roles, and parts those that do not."""
    written = [
        constraint for constraint in schema.constraints if constraint.id in target.constraints
    ]
    mandatories = {
        (mandatory.roles, mandatory.deontic): mandatory.id
        for mandatory in written
        if mandatory.kind == "mandatory" and not mandatory.implied
    }
    due = {
        exclusion.id: partner
        for exclusion in written
        if exclusion.kind == "exclusion" and not target.is_early
        if all(len(sequence.roles) == 1 and not sequence.path for sequence in exclusion.sequences)
        if (partner := mandatories.pop((subjects_of(exclusion), exclusion.deontic), None))
    }
    for pair in coupled(target).items():
        if pair not in due.items() and changed.intersection(pair):
            for key in filter(target.constraints.__contains__, pair):
                for reference in list(
                    children(target.constraints[key], _TO_MANDATORY + "|" + _TO_EXCLUSION)
                ):
                    remove(reference)
    taken = {key for pair in coupled(target).items() for key in pair}
    for exclusion, mandatory in due.items():
        if changed & {exclusion, mandatory} and not taken & {exclusion, mandatory}:
            add(target.constraints[exclusion], _TO_MANDATORY, ("Extensions",), ref=mandatory)
            add(target.constraints[mandatory], _TO_EXCLUSION, ("Extensions",), ref=exclusion)
