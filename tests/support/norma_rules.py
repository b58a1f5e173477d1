"""What NORMA expects of a file beyond its XML schema, checked on the XML alone."""

from lxml import etree


def _by_id(root):
    return {element.get("id"): element for element in root.iter("{*}*") if element.get("id")}


def _roles(constraint):
    return [role.get("ref") for role in constraint.iterfind(".//{*}RoleSequence/{*}Role")]


def objectification_faults(root):
    """The fact types whose implied objectification NORMA's loader would add, drop or show."""
    known = _by_id(root)
    nestings = {nesting.get("ref"): nesting for nesting in root.iter("{*}NestedPredicate")}
    keys = [key for key in root.iter("{*}UniquenessConstraint") if key.get("IsInternal") == "true"]
    faults = set()
    for fact in root.iterfind(".//{*}Facts/{*}Fact"):
        roles = {role.get("id") for role in fact.iterfind("{*}FactRoles/{*}Role")}
        spanning = [k for k in keys if set(_roles(k)) == roles and k.get("Modality") != "Deontic"]
        derived = fact.find(".//{*}FactTypeDerivationPath[@id]")
        wide = len(roles) > 2 or (len(roles) == 2 and bool(spanning))
        nesting = nestings.get(fact.get("id"))
        if nesting is None or nesting.get("IsImplied") != "true":
            faults |= {fact.get("id")} if nesting is None and wide and derived is None else set()
            continue
        nested = nesting.getparent()
        identifier = nested.find("{*}PreferredIdentifier")
        spans = identifier is not None and known[identifier.get("ref")] in spanning
        links = root.findall(f".//{{*}}ImpliedByObjectification[@ref='{nesting.get('id')}']")
        if not wide or spans != (nested.get("IsIndependent") == "true") or len(links) != len(roles):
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
