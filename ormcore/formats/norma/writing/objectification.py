"""NORMA's implied objectifications, which follow from the keys of a fact type.

A fact type has one if it has more than two roles or an alethic key on both, unless it is fully
derived. The type is independent if its identifier spans the fact type. NORMA's loader turns one
that breaks these rules into a visible type.
"""

from ormcore.formats.norma.notes import is_partial
from ormcore.formats.norma.source import NESTING, id_of, name_of
from ormcore.formats.norma.writing.constraints import add_constraint_element
from ormcore.formats.norma.writing.markup import add, ensure, set_flag
from ormcore.formats.norma.writing.properties import write_identifier
from ormcore.formats.norma.writing.target import TargetFile, ids_within
from ormcore.formats.xml import Element, child, children, flag, tag_of
from ormcore.schema.elements import FactType
from ormcore.schema.model import Schema

_LINK_READINGS = (("{0} is involved in {1}", 1), ("{0} involves {1}", -1))


def update_objectification(target: TargetFile, schema: Schema, fact: FactType) -> None:
    """Adds, removes or corrects the implied objectification of a fact type after a key changed."""
    keys = [key for key in schema.uniqueness_of(fact.id) if not key.deontic]
    spans = {key.id: len(set(key.roles)) == len(fact.roles) for key in keys}
    wide = len(fact.roles) > 2 or (len(fact.roles) == 2 and any(spans.values()))
    required = wide and not _is_fully_derived(target.facts[fact.id])
    links = (n for owner in target.objects.values() for n in children(owner, NESTING))
    nesting = next((link for link in links if link.get("ref") == fact.id), None)
    if nesting is None and required and "2006-04" in target.model.tag:  # else the loader adds it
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
        _remove(target, element, nesting, fact)


def _is_fully_derived(fact: Element) -> bool:
    rule = child(fact, "DerivationRule")
    paths = [] if rule is None or is_partial(rule) else children(rule, "FactTypeDerivationPath")
    return any(not flag(path, "ExternalDerivation") for path in paths)


def _remove(target: TargetFile, element: Element, nesting: Element, fact: FactType) -> None:
    """Removes an implied type with its links and instances, unless a rule has a path through it."""
    link_roles = [role for role, linked in target.table.link.items() if linked in fact.role_ids]
    links = [list(target.roles[role].iterancestors())[1] for role in link_roles]
    own = ids_within([element, *links])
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
    used = {use.get("ref") for use in children(element, "Instances", "*", "RoleInstances", "*")}
    uses = (u for role in fact.role_ids for u in children(target.roles[role], "RoleInstances", "*"))
    target.remove([element, *links, *constraints, *(use for use in uses if id_of(use) in used)])


def _add(target: TargetFile, fact: FactType) -> Element:
    """Adds an implied type with a link to each role, and returns its <NestedPredicate>."""
    key, name = target.new_id(), target.new_name(fact.name, numbered=False)
    element = add(ensure(target.model, "Objects"), "ObjectifiedType", id=key, Name=name)
    target.objects[key], played = element, add(element, "PlayedRoles")
    nesting = add(element, "NestedPredicate", id=target.new_id(), ref=fact.id, IsImplied="true")
    for role in fact.roles:
        link_id, proxy, far = (target.new_id() for _ in range(3))
        player = name_of(target.objects[role.player]) if role.player else ""
        link = add(ensure(target.model, "Facts"), "ImpliedFact", id=link_id)
        link.set("_Name", f"{player}IsInvolvedIn{name}")
        target.facts[link_id], roles = link, add(link, "FactRoles")
        add(add(roles, "RoleProxy", id=proxy), "Role", ref=role.id)
        add(add(roles, "Role", id=far, _IsMandatory="true", Name=""), "RolePlayer", ref=key)
        add(played, "Role", ref=far)
        _add_readings(target, link, (proxy, far))
        for scope, kind in (("Simple", "Mandatory"), ("Internal", "Uniqueness")):
            constraint = add_constraint_element(
                target, f"{kind}Constraint", target.new_id(), link_id
            )
            constraint.set("Name", target.new_name(scope + tag_of(constraint)))
            constraint.set(f"Is{scope}", "true")
            add(add(constraint, "RoleSequence"), "Role", id=target.new_id(), ref=far)
        add(link, "ImpliedByObjectification", ref=id_of(nesting))
    return nesting


def _add_readings(target: TargetFile, link: Element, roles: tuple[str, str]) -> None:
    orders = add(link, "ReadingOrders")
    for text, direction in _LINK_READINGS:
        order = add(orders, "ReadingOrder", id=target.new_id())
        add(add(add(order, "Readings"), "Reading", id=target.new_id()), "Data").text = text
        sequence = add(order, "RoleSequence")
        for role in roles[::direction]:
            add(sequence, "Role", ref=role)
