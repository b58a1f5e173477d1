import re

from support.norma_xml import Orm, library, load_text, refs, role, tag, values

NEWEST = {
    "Objects": "DomainObjectTypes",
    "Facts": "DomainFactTypes",
    "Fact": "FactType",
    "SubtypeFact": "SubtypingFactType",
    "ImpliedFact": "ImpliedFactType",
    "FactRoles": "Roles",
    "SubtypeMetaRole": "SubtypeRole",
    "SupertypeMetaRole": "SupertypeRole",
    "NestedPredicate": "Objectification",
}


def renamed(text, names):
    return re.sub(r"(</?)(\w+)", lambda found: found[1] + names.get(found[2], found[2]), text)


def test_a_bare_model_reads_like_a_wrapped_one():
    assert load_text(library().model()).schema == library().schema()


def test_the_2026_format_reads_like_its_predecessor():
    document = load_text(renamed(library().text(), NEWEST).replace("2006-04", "2026-07"))
    assert (document.schema, document.notes) == (library().schema(), ())


def inline(kind, key, *roles):
    listed = tag(f"{kind}Constraint", refs("RoleSequence", "Role", roles), id=key)
    return tag("InternalConstraints", listed)


def test_the_2006_01_format_has_inline_constraints_and_no_proxies():
    orm = Orm("2006-01").entity("Person").entity("Town")
    orm.fact(
        "visits",
        "Person",
        "Town",
        more=[inline("InternalUniqueness", "key", "visits.0", "visits.1")],
    )
    orm.fact("rules", "Person", "Town", more=[inline("SimpleMandatory", "dot", "rules.1")])
    orm.objectify("Visit", "visits", "outer", 0)
    for at, player in enumerate(["Person", "Town"]):
        orm.link(f"link{at}", "Visit", role(f"copy{at}", player))
    orm.constraint("ImpliedEquality", "tie", "visits.0 visits.1", "copy0 copy1")
    orm.constraint("ImpliedExternalUniqueness", "outer", "copy0 copy1")
    orm.constraint("DisjunctiveMandatory", "either", "copy0 rules.0")
    document = load_text(renamed(orm.text(), {"Constraints": "ExternalConstraints"}))

    assert {each.id: (each.kind, each.roles) for each in document.schema.constraints} == {
        "key": ("uniqueness", ("visits.0", "visits.1")),
        "dot": ("mandatory", ("rules.1",)),
        "either": ("mandatory", ("visits.0", "rules.0")),
    }
    assert (document.schema.types["Visit"].identifier, document.notes) == ("key", ())


def test_the_first_format_has_plain_subtype_roles_and_other_value_constraints():
    orm = (
        Orm().value("Code", values("A")).entity("Person").entity("Child").subtype("Child", "Person")
    )
    first = {
        "ValueRestriction": "ValueConstraint",
        "ValueConstraint": "ValueRangeDefinition",
        "SubtypeMetaRole": "Role",
        "SupertypeMetaRole": "Role",
    }
    assert load_text(renamed(orm.text(), first).replace("2006-04/", "")).schema == orm.schema()
