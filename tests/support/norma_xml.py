"""Small NORMA files for tests. A type's id is its name, and the roles of "f" are "f.0", "f.1"."""

from pathlib import Path

from ormcore.formats.load import load_bytes

CORE = "http://schemas.neumont.edu/ORM/{}/ORMCore"


def tag(name, *content, **attributes):
    written = "".join(f' {key}="{value}"' for key, value in attributes.items())
    inside = "\n".join(content)
    if not inside:
        return f"<{name}{written} />"
    return (
        f"<{name}{written}>{inside}</{name}>"
        if "<" not in inside
        else f"<{name}{written}>\n{inside}\n</{name}>"
    )


def refs(holder, name, ids, *more, **attributes):
    return tag(holder, *(tag(name, ref=each) for each in ids), *more, **attributes)


def role(key, player, *content, kind="Role"):
    return tag(kind, tag("RolePlayer", ref=player) if player else "", *content, id=key)


def reading(text, roles):
    readings = tag("Readings", tag("Reading", tag("Data", text)))
    return tag("ReadingOrders", tag("ReadingOrder", readings, refs("RoleSequence", "Role", roles)))


def values(*ranges, name="ValueConstraint", id="values", **attributes):
    """A range is a single value, or the attributes of a ValueRange."""
    spelt = [{"MinValue": r, "MaxValue": r} if isinstance(r, str) else r for r in ranges]
    listed = tag("ValueRanges", *(tag("ValueRange", **each) for each in spelt))
    return tag("ValueRestriction", tag(name, listed, id=id, Name=id, **attributes))


def pathed(*roles, **attributes):
    """ ">f.0" enters a fact type and "f.1" stays in it. The step's id is "at-f.0"."""
    steps = (
        tag(
            "PathedRole",
            id=f"at-{each.lstrip('>')}",
            ref=each.lstrip(">").rstrip("'"),
            **{"Purpose": "PostInnerJoin" if each[0] == ">" else "SameFactType"} | attributes,
        )
        for each in roles
    )
    return tag("PathedRoles", *steps)


def joined(root, projections, *path, **attributes):
    """The content of a role sequence with a join path. `projections` maps roles to path steps."""
    lead = tag("RolePath", tag("RootObjectType", id="at-root", ref=root), *path, **attributes)
    projected = (
        tag(
            "ConstraintRoleProjection",
            refs("ProjectedFrom", "PathedRole", [f"at-{at}"]),
            ref=f"in-{key}",
        )
        for key, at in projections.items()
    )
    projection = tag("JoinPathProjections", tag("JoinPathProjection", *projected))
    rule = tag("JoinRule", tag("JoinPath", tag("PathComponents", lead), projection))
    return "\n".join([*(tag("Role", id=f"in-{key}", ref=key) for key in projections), rule])


class Orm:
    def __init__(self, version="2006-04"):
        self.version = version
        self.objects, self.facts, self.constraints, self.sections, self.beside = [], [], [], [], []
        self.data_types = {}

    def entity(self, name, *content, mode="", kind="EntityType", **attributes):
        """With a mode, also the value type "<name>_<mode>" and the fact type "<name>_ref"."""
        if mode:
            self.value(f"{name}_{mode}")
            self.fact(f"{name}_ref", name, f"{name}_{mode}", unique="0 1", mandatory="0")
            content = (tag("PreferredIdentifier", ref=f"{name}_ref.u1"), *content)
            attributes["_ReferenceMode"] = mode
        self.objects.append(tag(kind, *content, id=name, Name=name, **attributes))
        return self

    def value(self, name, *content, data="VariableLengthText", facets=(), **attributes):
        self.data_types[data] = tag(f"{data}DataType", id=data)
        use = tag("ConceptualDataType", ref=data, **dict(facets))
        return self.entity(name, use, *content, kind="ValueType", **attributes)

    def fact(
        self, name, *players, unique="", mandatory="", text=None, more=(), inside=(), **fields
    ):
        """unique="01 2" is two keys, "f.u01" and "f.u2". `inside` is role content by place."""
        ids = [f"{name}.{at}" for at in range(len(players))]
        roles = (role(ids[at], p, dict(inside).get(at, "")) for at, p in enumerate(players))
        text = f" {name} ".join(f"{{{at}}}" for at in range(len(ids))) if text is None else text
        readings = reading(text, ids[: max(text.count("{"), 1)]) if text else ""
        listed = []
        for kind, mark, keys in (
            ("Uniqueness", "IsInternal", unique),
            ("Mandatory", "IsSimple", mandatory),
        ):
            for key in keys.split():
                own = f"{name}.{kind[0].lower()}{key}"
                self.constraint(kind, own, " ".join(ids[int(at)] for at in key), **{mark: "true"})
                listed.append(tag(f"{kind}Constraint", ref=own))
        internal = tag("InternalConstraints", *listed) if listed else ""
        content = tag("FactRoles", *roles), readings, internal, *more
        self.facts.append(tag("Fact", *content, id=name, **{"_Name": name} | fields))
        return self

    def old_unary(self, name, player):
        """As a binary whose second role, "<name>.1", is played by an implicit boolean."""
        true = values("True", id=f"{name}.true")
        self.value(f"{name}?", true, data="TrueOrFalseLogical", IsImplicitBooleanValue="true")
        self.constraint("Mandatory", f"{name}.implied", f"{name}.1", IsImplied="true")
        return self.fact(name, player, f"{name}?", unique="0", text=f"{{0}} {name}")

    def objectify(self, name, fact, key, arity, implied=False):
        """The objectifying type plays "<name>.link0" and so on, opposite "<name>.proxy0"."""
        nested = tag("NestedPredicate", ref=fact, IsImplied=str(implied).lower())
        self.entity(name, tag("PreferredIdentifier", ref=key), nested, kind="ObjectifiedType")
        for at in range(arity):
            link = f"{name}.link{at}"
            proxy = refs("RoleProxy", "Role", [f"{fact}.{at}"], id=f"{name}.proxy{at}")
            self.link(link, name, proxy)
        return self

    def link(self, link, player, opposite):
        self.facts.append(
            tag("ImpliedFact", tag("FactRoles", opposite, role(link, player)), id=f"{link}.f")
        )
        self.constraint("Uniqueness", f"{link}.u", link, IsInternal="true")
        return self.constraint("Mandatory", f"{link}.m", link, IsSimple="true")

    def subtype(self, name, supertype, *more, **attributes):
        """The arrow's roles are "<name>.sub" and "<name>.super"."""
        lower = role(f"{name}.sub", name, kind="SubtypeMetaRole")
        upper = role(f"{name}.super", supertype, kind="SupertypeMetaRole")
        roles = tag("FactRoles", lower, upper)
        self.facts.append(tag("SubtypeFact", roles, *more, id=f"{name}.is", **attributes))
        self.constraint("Mandatory", f"{name}.m", f"{name}.sub", IsSimple="true")
        for end in ("sub", "super"):
            self.constraint("Uniqueness", f"{name}.u{end}", f"{name}.{end}", IsInternal="true")
        return self

    def constraint(self, kind, key, *sequences, more=(), **attributes):
        """A sequence is role ids with spaces between, or else its XML."""
        holders = [
            tag("RoleSequence", each) if "<" in each else refs("RoleSequence", "Role", each.split())
            for each in sequences
        ]
        content = [tag("RoleSequences", *holders)] if len(holders) > 1 else holders
        element = tag(f"{kind}Constraint", *content, *more, id=key, Name=key, **attributes)
        self.constraints.append(element)
        return self

    def model(self):
        parts = {"Objects": self.objects, "Facts": self.facts, "Constraints": self.constraints}
        parts["DataTypes"] = list(self.data_types.values())
        content = (tag(name, *each) for name, each in parts.items() if each)
        core = CORE.format(self.version)
        return tag("ORMModel", *content, *self.sections, xmlns=core, id="model", Name="Model")

    def text(self):
        root = tag("ORM2", self.model(), *self.beside, xmlns="urn:example:root")
        return f'<?xml version="1.0" encoding="utf-8"?>\n{root}\n'

    def load(self):
        return load_text(self.text())

    def schema(self):
        return self.load().schema

    def notes(self):
        return [f"{each.subject}: {each.message}" for each in self.load().notes]


def load_text(text):
    return load_bytes(text.encode(), Path("model.orm"))


def library():
    """A model with most of what NORMA can store."""
    on_loan = joined("Loan", {"Loan.link0": "root", "stands.1": "stands.1"},
                     pathed(">Loan.link1", "borrows.1", ">stands.0", "stands.1"))  # fmt: skip
    return (
        Orm()
        .entity("Member", mode="name", IsPersonal="true")
        .entity("Book", mode="title")
        .entity("Shelf", mode="code")
        .entity("Child")
        .entity("Adult")
        .value("Café", values("Zoë", "Åsa", id="cafes"))
        .value("Days", values({"MinValue": "1", "MaxValue": "28"}), data="SignedIntegerNumeric")
        .subtype("Child", "Member", PreferredIdentificationPath="true")
        .subtype("Adult", "Member", PreferredIdentificationPath="true")
        .fact("borrows", "Member", "Book", unique="01")
        .objectify("Loan", "borrows", "borrows.u01", 2)
        .fact("lasts", "Loan", "Days", unique="0", mandatory="0")
        .fact("stands", "Book", "Shelf", unique="0")
        .fact("empties", "Loan", "Shelf", unique="0")
        .fact("visits", "Member", "Café", unique="0")
        .fact("follows", "Book", "Book", unique="0")
        .old_unary("is_rare", "Book")
        .constraint("Mandatory", "implied", "visits.1", IsImplied="true")
        .constraint("Exclusion", "ages", "Child.super", "Adult.super")
        .constraint("Ring", "series", "follows.0 follows.1", Type="Acyclic")
        .constraint("Frequency", "few", "borrows.0", MinFrequency="1", MaxFrequency="3")
        .constraint("Subset", "shelved", "empties.0 empties.1", on_loan)
    )
