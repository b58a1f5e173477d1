"""Objectifications with their link fact types, and the implied ones that follow from keys.

A fact type has an implied one if it has more than two roles or an alethic key on both, unless it is
fully derived. The type is independent if its identifier spans the fact type. NORMA's loader turns
one that breaks these rules into a visible type.
"""

from ormcore.formats.norma.notes import is_partial
from ormcore.formats.norma.source import NESTING, id_of, name_of
from ormcore.formats.norma.writing.facts import add_role, add_simple_constraint, write_readings
from ormcore.formats.norma.writing.markup import add, place, set_flag
from ormcore.formats.norma.writing.properties import write_identifier
from ormcore.formats.norma.writing.target import IN_TYPE, TargetFile, ids_within
from ormcore.formats.xml import Element, child, children, flag
from ormcore.schema.elements import FactType, Reading
from ormcore.schema.model import Schema

_LINK_READINGS = (("{0} is involved in {1}", 1), ("{0} involves {1}", -1))


def update_objectification(target: TargetFile, schema: Schema, fact: FactType) -> None:
    """Adds, removes or corrects the implied objectification of a fact type after a key changed."""
    keys = [key for key in schema.uniqueness_of(fact.id) if not key.deontic]
    spans = {key.id: len(set(key.roles)) == len(fact.roles) for key in keys}
    wide = len(fact.roles) > 2 or (len(fact.roles) == 2 and any(spans.values()))
    required = wide and not _is_fully_derived(target.facts[fact.id])
    owner = target.objects.get(target.objectifiers.get(fact.id, ""))
    nesting = None if owner is None else child(owner, NESTING)
    if nesting is None and required and target.takes_structure:  # else the loader adds it
        nesting = _add(target, fact)
    if nesting is None or not flag(nesting, "IsImplied"):
        return
    element = next(nesting.iterancestors())
    shown = schema.types.get(id_of(element))
    if shown:  # a constraint goes through its links, so it stays, if need be as a visible type
        if not required or (spans.get(shown.identifier or "") and not shown.independent):
            set_flag(nesting, "IsImplied", None)
    elif required:
        stated = target.target_at(element, "PreferredIdentifier", target.constraints, "constraint")
        identifier = stated if stated in spans else next(iter(spans), None)
        if identifier != stated:
            write_identifier(target, id_of(element), identifier)
        set_flag(element, "IsIndependent", "true" if spans.get(identifier or "") else None)
    else:
        _remove(target, element, nesting)


def _is_fully_derived(fact: Element) -> bool:
    rule = child(fact, "DerivationRule")
    paths = [] if rule is None or is_partial(rule) else children(rule, "FactTypeDerivationPath")
    return any(not flag(path, "ExternalDerivation") for path in paths)


def parts_of_nesting(target: TargetFile, element: Element) -> list[Element]:
    """The link fact types and the sample instances that a type has because it objectifies."""
    key = id_of(element)
    links = [target.fact_with(r) for r in target.table.link if target.table.player[r] == key]
    used = {use.get("ref") for use in children(element, "Instances", "*", "RoleInstances", "*")}
    roles = (target.roles.get(role) for role in target.table.of_fact.get(target.nested[key], ()))
    uses = (u for role in roles if role is not None for u in children(role, "RoleInstances", "*"))
    return [*links, *children(element, "Instances"), *(use for use in uses if id_of(use) in used)]


def _remove(target: TargetFile, element: Element, nesting: Element) -> None:
    """Removes an implied type with its links and instances, unless a rule has a path through it."""
    parts = [element, *parts_of_nesting(target, element)]
    own = ids_within(parts)
    if any(
        step.get("ref") in own for step in target.model.iter("{*}PathedRole", "{*}RootObjectType")
    ):
        set_flag(nesting, "IsImplied", None)
        return
    constraints = [
        constraint
        for constraint in target.constraints.values()
        if any(role.get("ref") in own for role in constraint.iter("{*}Role"))
    ]
    target.remove(parts + constraints)


def _add(target: TargetFile, fact: FactType) -> Element:
    """Adds an implied type with a link to each role, and returns its <NestedPredicate>."""
    key, name = target.new_id(), target.new_name(fact.name, numbered=False)
    target.objects[key] = add(target.section("Objects"), "ObjectifiedType", id=key, Name=name)
    nesting = objectify(target, key, fact, explicit=False)
    nesting.set("IsImplied", "true")
    return nesting


def objectify(target: TargetFile, key: str, fact: FactType, explicit: bool) -> Element:
    """Has a type of the file objectify a fact type, and returns its <NestedPredicate>."""
    element = target.objects[key]
    if (nesting := child(element, NESTING)) is not None:
        if explicit and flag(nesting, "IsImplied"):
            set_flag(nesting, "IsImplied", None)
        return nesting
    nesting = place(element, "NestedPredicate", IN_TYPE, id=target.new_id(), ref=fact.id)
    target.nested[key], target.objectifiers[fact.id] = fact.id, key
    for role in fact.roles:
        link_id, proxy, far = (target.new_id() for _ in range(3))
        player = name_of(target.objects[role.player]) if role.player else ""
        name = f"{player}IsInvolvedIn{name_of(element)}"
        link = add(target.section("Facts"), "ImpliedFact", id=link_id, _Name=name)
        target.facts[link_id], roles = link, add(link, "FactRoles")
        target.roles[proxy] = add(roles, "RoleProxy", id=proxy)
        add(target.roles[proxy], "Role", ref=role.id)
        add_role(target, roles, "Role", far, key, mandatory=True)
        readings = [Reading(roles=(proxy, far)[::way], text=text) for text, way in _LINK_READINGS]
        write_readings(target, link, (), readings)
        for kind in ("Mandatory", "Uniqueness"):
            add_simple_constraint(target, link_id, kind, far)
        add(link, "ImpliedByObjectification", ref=id_of(nesting))
    return nesting
