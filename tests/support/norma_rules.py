"""What NORMA expects of a file beyond its XML schema, checked on the XML alone."""

import re
from collections import Counter
from functools import cache

from lxml import etree

from support.shared import SHARED


def _by_id(root):
    return {element.get("id"): element for element in root.iter("{*}*") if element.get("id")}


def _roles(constraint):
    return [role.get("ref") for role in constraint.iterfind(".//{*}RoleSequence/{*}Role")]


def _link_counts(root):
    return Counter(link.get("ref") for link in root.iter("{*}ImpliedByObjectification"))


def objectification_faults(root):
    """The fact types whose implied objectification NORMA's loader would add, drop or show."""
    known = _by_id(root)
    nestings = {nesting.get("ref"): nesting for nesting in root.iter("{*}NestedPredicate")}
    keys = [key for key in root.iter("{*}UniquenessConstraint") if key.get("IsInternal") == "true"]
    faults, linked = set(), _link_counts(root)
    covered = {key: set(_roles(key)) for key in keys if key.get("Modality") != "Deontic"}
    for fact in root.iterfind(".//{*}Facts/{*}Fact"):
        roles = {role.get("id") for role in fact.iterfind("{*}FactRoles/{*}Role")}
        spanning = [key for key in covered if covered[key] == roles]
        derived = fact.find(".//{*}FactTypeDerivationPath[@id]")
        wide = len(roles) > 2 or (len(roles) == 2 and bool(spanning))
        nesting = nestings.get(fact.get("id"))
        if nesting is None or nesting.get("IsImplied") != "true":
            faults |= {fact.get("id")} if nesting is None and wide and derived is None else set()
            continue
        nested = nesting.getparent()
        identifier = nested.find("{*}PreferredIdentifier")
        spans = identifier is not None and known[identifier.get("ref")] in spanning
        links = linked[nesting.get("id")]
        if not wide or spans != (nested.get("IsIndependent") == "true") or links != len(roles):
            faults.add(fact.get("id"))
    return faults


def coupling_faults(root):
    """The halves of an exclusive-or that do not name each other, or that differ in their roles."""
    known = _by_id(root)
    names = ("{*}ExclusiveOrMandatoryConstraint", "{*}ExclusiveOrExclusionConstraint")
    pairs = {(named.getparent().get("id"), named.get("ref")) for named in root.iter(*names)}
    return {a for a, b in pairs if (b, a) not in pairs or _roles(known[a]) != _roles(known[b])}


def shapes(root, subject):
    """The name of the diagram, the kind and the bounds of each shape of an element."""
    found = (named.getparent() for named in root.iterfind(f".//{{*}}Subject[@ref='{subject}']"))
    return [
        (
            shape.getparent().getparent().get("Name"),
            etree.QName(shape).localname,
            [float(number) for number in shape.get("AbsoluteBounds").split(",")],
        )
        for shape in found
    ]


def loader_faults(root):
    """What NORMA's loader would refuse, repair or flag, where a file states a thing at two ends."""
    known, faults = _by_id(root), set()
    faults |= {f"dangling {key}" for key in root.xpath("//@ref") if key not in known}
    plays = {
        (player.get("ref"), player.getparent().get("id"))
        for player in root.iterfind(".//{*}FactRoles/*/{*}RolePlayer")
    }
    listed = {
        (role.getparent().getparent().get("id"), role.get("ref"))
        for role in root.iterfind(".//{*}PlayedRoles/*")
    }
    faults |= {f"played at one end {pair}" for pair in plays ^ listed}
    own, claimed = (
        {(each.getparent().get("id"), each.get("ref"))[::way] for each in root.iter(f"{{*}}{tag}")}
        for tag, way in (("PreferredIdentifier", 1), ("PreferredIdentifierFor", -1))
    )
    faults |= {f"identifier at one end {pair}" for pair in own ^ claimed}
    linked = _link_counts(root)
    for nesting in root.iter("{*}NestedPredicate"):
        roles = known[nesting.get("ref")].findall("{*}FactRoles/*")
        booleans = [known.get(role[0].get("ref")) for role in roles if len(role)]
        count = len(roles) - sum(b.get("IsImplicitBooleanValue") == "true" for b in booleans)
        links = linked[nesting.get("id")]
        played = nesting.getparent().findall("{*}PlayedRoles/*")
        if links != count or (nesting.get("IsImplied") == "true" and len(played) > count):
            faults.add(f"links of {nesting.getparent().get('Name')}")
    for constraint in root.iterfind(".//{*}Constraints/*"):
        faults |= set() if _roles(constraint) else {f"no roles in {constraint.get('Name')}"}
    for path in (".//{*}Objects/*", ".//{*}Constraints/*"):
        names = Counter(element.get("Name") for element in root.iterfind(path))
        faults |= {f"duplicate name {name}" for name, count in names.items() if count > 1}
    return faults | objectification_faults(root) | coupling_faults(root)


@cache
def _xsd():
    return etree.XMLSchema(file=str(SHARED / "formats" / "ORM2Core.xsd"))


def complaints(root):
    """What NORMA's own XML schema has against a file's model."""
    _xsd().validate(etree.fromstring(etree.tostring(next(root.iter("{*}ORMModel")))))
    return Counter(re.sub(r"'_[^']*'", "an id", error.message) for error in _xsd().error_log)
