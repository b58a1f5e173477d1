"""Writing fact types with their roles and readings, and subtype arrows."""

from collections.abc import Sequence

from ormcore.formats.norma.source import name_of
from ormcore.formats.norma.writing.constraints import add_constraint_element
from ormcore.formats.norma.writing.markup import add, ensure, place, set_flag, set_text
from ormcore.formats.norma.writing.target import IN_FACT, IN_TYPE, TargetFile
from ormcore.formats.norma.writing.texts import write_note
from ormcore.formats.xml import Element, child, children, tag_of, text_at
from ormcore.schema.elements import FactType, Reading, Subtyping
from ormcore.schema.model import grouped_by_key


def write_fact(target: TargetFile, old: FactType | None, new: FactType) -> None:
    """Adds a fact type, or writes what has changed in one that keeps its roles."""
    if old is None:
        target.facts[new.id] = add(target.section("Facts"), "Fact", id=new.id)
        holder = add(target.facts[new.id], "FactRoles")
        for role in new.roles:
            add_role(target, holder, "Role", role.id, "")
        old = FactType(id=new.id, name="", roles=[r.but(player="", name="") for r in new.roles])
    element = target.facts[new.id]
    if old.name != new.name:
        set_flag(element, "Name" if "Name" in element.attrib else "_Name", new.name)
    for was, role in zip(old.roles, new.roles, strict=True):
        if was.name != role.name:
            set_flag(target.roles[role.id], "Name", role.name)
        if was.player != role.player:
            _write_player(target, role.id, was.player, role.player)
    if old.readings != new.readings:
        write_readings(target, element, old.readings, new.readings)
    if old.note != new.note:
        write_note(target, element, new.note)


def add_role(
    target: TargetFile, holder: Element, tag: str, key: str, player: str, mandatory: bool = False
) -> None:
    """Adds a role to the roles of a fact type."""
    summary = {"_IsMandatory": str(mandatory).lower(), "_Multiplicity": "Unspecified"}
    target.roles[key] = add(holder, tag, (), id=key, **summary, Name="")
    _write_player(target, key, "", player)


def _write_player(target: TargetFile, role: str, old: str, new: str) -> None:
    """NORMA states a player at both ends. The sample's instances of the old one go."""
    element = target.roles[role]
    listed = children(target.objects[old], "PlayedRoles", "*") if old in target.objects else []
    stale = [entry for entry in listed if entry.get("ref") == role]
    target.remove(stale + children(element, "RolePlayer|RoleInstances"))
    if new:
        add(element, "RolePlayer", [tag_of(each) for each in children(element, "*")], ref=new)
        played = child(target.objects[new], "PlayedRoles")
        played = place(target.objects[new], "PlayedRoles", IN_TYPE) if played is None else played
        add(played, tag_of(element), ref=role)


def write_readings(
    target: TargetFile, fact: Element, old: Sequence[Reading], new: Sequence[Reading]
) -> None:
    """Writes readings in place of others. An order of roles keeps its element, and so its shape."""
    holder = child(fact, "ReadingOrders")
    holder = place(fact, "ReadingOrders", IN_FACT) if holder is None else holder
    orders = {
        tuple(role.get("ref", "") for role in children(order, "RoleSequence", "*")): order
        for order in children(holder, "ReadingOrder")
    }
    had, due = (grouped_by_key((r.roles, r.text) for r in each) for each in (old, new))
    for roles in due | had:
        if had.get(roles) == due.get(roles):
            continue
        if roles not in orders:
            orders[roles] = add(holder, "ReadingOrder", id=target.new_id())
            add(orders[roles], "Readings")
            sequence = add(orders[roles], "RoleSequence")
            for role in roles:
                add(sequence, "Role", ref=role)
        readings = ensure(orders[roles], "Readings", ("RoleSequence",))
        _write_texts(target, readings, had.get(roles, []), due.get(roles, []))
        if len(readings) == 0:
            target.remove([orders[roles]])


def _write_texts(target: TargetFile, holder: Element, old: list[str], new: list[str]) -> None:
    known = [(e, " ".join(text_at(e, "Data").split())) for e in children(holder, "Reading")]
    known = [(element, text) for element, text in known if text in old]
    for at, text in enumerate(new):
        element, was = known[at] if at < len(known) else (None, "")
        element = add(holder, "Reading", id=target.new_id()) if element is None else element
        if text != was:
            target.remove(children(element, "ExpandedData"))
            set_text(ensure(element, "Data"), text)
    target.remove([element for element, _ in known[len(new) :]])


def write_arrow(target: TargetFile, arrow: Subtyping) -> None:
    """Adds a subtype arrow as NORMA's one-to-one fact type, or says whether it identifies."""
    if arrow.id not in target.roles:
        key, lower = target.new_id(), target.new_id()
        names = (name_of(target.objects[end]) for end in (arrow.subtype, arrow.supertype))
        name = "IsASubtypeOf".join(names).replace(" ", "")
        target.facts[key] = add(target.section("Facts"), "SubtypeFact", id=key, _Name=name)
        holder = add(target.facts[key], "FactRoles")
        add_role(target, holder, "SubtypeMetaRole", lower, arrow.subtype, mandatory=True)
        add_role(target, holder, "SupertypeMetaRole", arrow.id, arrow.supertype)
        add_simple_constraint(target, key, "Mandatory", lower)
        for role in (lower, arrow.id):
            add_simple_constraint(target, key, "Uniqueness", role)
    fact = target.fact_with(arrow.id)
    set_flag(fact, "IsPrimary", None)
    set_flag(fact, "PreferredIdentificationPath", "true" if arrow.identifies else None)


def add_simple_constraint(target: TargetFile, fact: str, kind: str, role: str) -> None:
    """Adds the dot or the bar that NORMA keeps on a role of a link or of a subtype arrow."""
    scope = "Simple" if kind == "Mandatory" else "Internal"
    constraint = add_constraint_element(target, f"{kind}Constraint", target.new_id(), fact)
    constraint.set("Name", target.new_name(scope + tag_of(constraint)))
    constraint.set(f"Is{scope}", "true")
    add(add(constraint, "RoleSequence"), "Role", id=target.new_id(), ref=role)
