"""NORMA's exclusive-or: an exclusion and a mandatory constraint that name each other."""

from ormcore.formats.norma.source import id_of
from ormcore.formats.norma.writing.markup import add, remove
from ormcore.formats.norma.writing.target import TargetFile
from ormcore.formats.xml import children
from ormcore.schema.constraints import subjects_of
from ormcore.schema.model import Schema

_TO_MANDATORY, _TO_EXCLUSION = "ExclusiveOrMandatoryConstraint", "ExclusiveOrExclusionConstraint"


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
