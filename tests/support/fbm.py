"""Small FBM exchange files for tests. The roles of fact type "f" are "f.0", "f.1"."""

from pathlib import Path

from ormcore.formats.load import load_bytes


def tag(name, *inner, **attributes):
    stated = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f"<{name}{stated}>{''.join(inner)}</{name}>\n"


def strings(name, *texts):
    return tag(name, *(tag("string", each) for each in texts))


def value(name, data_type="TextVariableLength", *inner, **attributes):
    return tag("ValueType", *inner, Id=name, Name=name, DataType=data_type, **attributes)


def entity(name, *inner, **attributes):
    return tag("EntityType", *inner, Id=name, Name=name, **attributes)


def fact(name, players, *inner, **attributes):
    """Players are words; one that ends in ! plays a mandatory role."""
    roles, parts = [], []
    for at, player in enumerate(players.split()):
        mandatory = str(player.endswith("!")).lower()
        role = {"Id": f"{name}.{at}", "SequenceNr": at + 1, "Mandatory": mandatory}
        roles.append(tag("Role", **role, JoinedObjectTypeId=player.rstrip("!")))
        text = tag("PredicatePartText", "" if at else name)
        parts.append(tag("PredicatePart", text, SequenceNr=at + 1, Role_Id=f"{name}.{at}"))
    readings = tag("FactTypeReadings", tag("FactTypeReading", tag("PredicateParts", *parts)))
    return tag(
        "FactType", tag("RoleGroup", *roles), readings, *inner, Id=name, Name=name, **attributes
    )


def argument(number, roles, path=""):
    def references(listed):
        return (tag("RoleReference", RoleId=each) for each in listed.split())

    route = tag("JoinPath", tag("RolePath", *references(path or roles)), JoinPathError="None")
    return tag("RoleConstraintArgument", tag("Role", *references(roles)), route, SequenceNr=number)


def constraint(name, kind, roles, *inner, **attributes):
    listed = (tag("RoleConstraintRole", RoleId=each) for each in roles.split())
    members = tag("RoleConstraintRoles", *listed)
    kind += "Constraint"
    return tag(
        "RoleConstraint", members, *inner, Id=name, Name=name, RoleConstraintType=kind, **attributes
    )


def model(*elements):
    def section(name):
        return tag(f"{name}s", *(each for each in elements if each.startswith(f"<{name} ")))

    names = ("ValueType", "EntityType", "FactType", "RoleConstraint", "ModelNote", "Synonym")
    return tag("Model", tag("ORMModel", *map(section, names), Name="Test"))


def read(*elements):
    return load_bytes(model(*elements).encode(), Path("test.fbm"))


def people():
    """Person(.name), who may be a Boss, and three fact types."""
    arrow = tag("SubtypeRelationship", ParentEntityTypeId="Person", SubtypingFactTypeId="is")
    return (
        value("Name"),
        value("Age", "NumericUnsignedTinyInteger", strings("ValueConstraint", "0", "[18..65)")),
        entity("Person", ReferenceMode=".name", ReferenceSchemeRoleConstraintId="id"),
        entity("Boss", tag("SubtypeRelationships", arrow)),
        fact("is", "Boss! Person", IsSubtypeRelationshipFactType="true"),
        fact("named", "Person! Name"),
        fact("aged", "Person Age"),
        fact("likes", "Person Person"),
        constraint("id", "InternalUniqueness", "named.1", IsPreferredUniqueness="true"),
        constraint("u1", "InternalUniqueness", "named.0"),
        constraint("u2", "InternalUniqueness", "is.1"),
    )
