from ormcore.schema.elements import SampleFact, SampleInstance
from support.norma_xml import Orm, load_text, refs, tag


def uses(kind, **instances):
    return tag("RoleInstances", *(tag(kind, id=key, ref=to) for key, to in instances.items()))


def instance(kind, key, used, *more):
    return tag(f"{kind}Instance", refs("RoleInstances", f"{kind}RoleInstance", used), *more, id=key)


def populated():
    def value(key, text, *more):
        return tag("Instances", tag("ValueTypeInstance", tag("Value", text), *more, id=key))

    child = tag("EntityTypeSubtypeInstance", tag("SupertypeInstance", ref="ann"), id="ann-child")
    ann = instance("EntityType", "ann", ["named"])
    birth = instance("EntityType", "birth", [], tag("ObjectifiedInstance", ref="row"))
    rows = tag(
        "Instances",
        instance("FactType", "row", ["who", "when"]),
        instance("FactType", "half", ["who"]),
    )
    players = {
        0: uses("FactTypeRoleInstance", who="ann-child"),
        1: uses("FactTypeRoleInstance", when="day"),
    }
    return (
        Orm()
        .value("Name", value("name", "Ann"))
        .value(
            "Date",
            value("day", "3 Feb 2015"),
            data="DateTemporal",
        )
        .entity("Person", tag("PreferredIdentifier", ref="has.u1"), tag("Instances", ann))
        .entity("Child", tag("Instances", child))
        .entity(
            "Birth",
            tag("NestedPredicate", ref="born"),
            tag("Instances", birth),
            kind="ObjectifiedType",
        )
        .subtype("Child", "Person")
        .fact(
            "has",
            "Person",
            "Name",
            unique="0 1",
            inside={1: uses("EntityTypeRoleInstance", named="name")},
        )
        .fact("born", "Child", "Date", unique="0", inside=players, more=[rows])
    )


def test_instances_have_one_key_in_all_their_types_and_canonical_values():
    assert populated().schema().sample.instances == (
        SampleInstance(key="name", types=("Name",), value="Ann"),
        SampleInstance(key="day", types=("Date",), value="2015-02-03"),
        SampleInstance(key="ann", types=("Person", "Child")),
        SampleInstance(key="birth", types=("Birth",)),
    )


def test_identifying_facts_are_rows_and_half_filled_rows_are_listed():
    assert populated().schema().sample.facts == (
        SampleFact(fact="has", row=("ann", "name")),
        SampleFact(fact="born", row=("ann", "day"), object="birth"),
    )
    assert populated().notes() == ["born: Sample rows with an empty cell are left out: 1."]


def test_the_newest_format_names_the_parts_of_a_sample_differently():
    text = populated().text()
    for old, new in {
        "Value>": "LexicalValue>",
        "SupertypeInstance": "SupertypeEntity",
        "ObjectifiedInstance": "ObjectifiedFact",
        "FactTypeRoleInstance": "RoleInstance",
        "FactTypeInstance": "Fact",
    }.items():
        text = text.replace(old, new)
    assert load_text(text).schema.sample == populated().schema().sample
