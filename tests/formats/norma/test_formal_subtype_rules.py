import pytest

from ormcore.language.constraints import verbalize_constraint
from ormcore.schema.subtype_rules import definition_of
from support.norma_xml import Orm, pathed, refs, tag, values

ROOT = tag("RootObjectType", id="root", ref="Person")


def limited(path, *ranges):
    """The path with a condition on the values of its last step."""
    before, _, after = path.rpartition(" />")
    limit = values(*ranges, name="PathedRoleConditionValueConstraint", id=f"limit{len(path)}")
    return f"{before}>{limit}</PathedRole>{after}"


def compared(*comparisons):
    """Conditions on Age, such as ("LessThan", "20")."""

    def operand(function, side, source):
        return tag("Input", tag("Parameter", ref=f"{function}.{side}"), tag("Source", source))

    calculations = (
        tag(
            "CalculatedValue",
            tag("Function", ref=function),
            tag(
                "Inputs",
                operand(function, "right", tag("Constant", tag("Value", constant))),
                operand(function, "left", tag("PathedRole", ref="at-has.1")),
            ),
            id=f"{function}.call",
        )
        for function, constant in comparisons
    )
    calls = [f"{function}.call" for function, _ in comparisons]
    return tag("CalculatedValues", *calculations) + refs("Conditions", "CalculatedCondition", calls)


def branches(*paths):
    return tag("SubPaths", *(tag("SubPath", path) for path in paths))


def loaded(*content, split="And", **attributes):
    lead = tag("RolePath", ROOT, *content, SplitCombinationOperator=split)
    path = tag("SubtypeDerivationPath", tag("PathComponents", lead), id="rule", **attributes)
    orm = Orm().entity("Person", mode="name").entity("Sex", mode="code").entity("Pupil")
    orm.entity("Member", tag("SubtypeDerivationRule", path)).old_unary("smokes", "Person")
    orm.subtype("Member", "Person").subtype("Pupil", "Person")
    orm.value("Age", data="UnsignedTinyIntegerNumeric").fact("has", "Person", "Age", unique="0")
    functions = (
        tag(
            "Function",
            tag("Parameters", *(tag("Parameter", id=f"{f}.{side}") for side in ("left", "right"))),
            id=f,
            Name=f,
        )
        for f in ("LessThan", "GreaterThanOrEqual", "Like")
    )
    orm.sections.append(tag("Functions", *functions))
    return orm.fact("sexed", "Person", "Sex", unique="0", text="{0} is of {1}").load()


AGE, SMOKES = pathed(">has.0", "has.1"), pathed(">smokes.0")
SEX = pathed(">sexed.0", "sexed.1")


@pytest.mark.parametrize(
    ("content", "split", "words"),
    [
        ([SMOKES], "And", "smokes"),
        ([limited(SEX, "F")], "And", "is of Sex 'F'"),
        (
            [limited(pathed(">sexed.0", "sexed.1", ">Sex_ref.0", "Sex_ref.1"), "F")],
            "And",
            "is of Sex 'F'",
        ),
        ([branches(SMOKES, AGE)], "And", "smokes and has some Age"),
        ([branches(SMOKES, AGE)], "Or", "smokes or has some Age"),
        ([pathed(">Pupil.super", "Pupil.sub", ">smokes.0")], "And", "is a Pupil and smokes"),
        (
            [AGE, compared(("GreaterThanOrEqual", "13"), ("LessThan", "20"))],
            "And",
            "has Age at least 13 and below 20",
        ),
    ],
)
def test_a_simple_path_defines_its_subtype(content, split, words):
    document = loaded(*content, split=split)
    schema = document.schema
    sentence = verbalize_constraint(schema, definition_of(schema, "Member"))
    assert sentence == f"Each Member is by definition a Person who {words}."
    assert schema.types["Member"].derivation is None
    assert [note.message for note in document.notes] == [f"Its rule is read as: {sentence}"]


@pytest.mark.parametrize(
    ("content", "attributes"),
    [
        ([SMOKES], {"DerivationCompleteness": "PartiallyDerived"}),
        ([pathed(">smokes.0", IsNegated="true")], {}),
        ([limited(pathed(">smokes.0", "smokes.1"), "False")], {}),
        ([branches(SMOKES, AGE)], {"split": "Xor"}),
        ([branches(SMOKES, AGE), compared(("LessThan", "20"))], {"split": "Or"}),
        ([AGE, compared(("Like", "2%"))], {}),
        ([pathed(">has.0", "has.1", ">has.1'", "has.0'")], {}),
        ([], {}),
    ],
)
def test_any_other_path_stays_a_rule_that_is_not_evaluated(content, attributes):
    schema = loaded(*content, **attributes).schema
    assert definition_of(schema, "Member") is None
    assert schema.types["Member"].derivation


def test_the_wording_of_a_partly_derived_subtype_is_no_definition():
    def member(**attributes):
        wording = tag("DerivationNote", tag("Body", "Each Member is a Person who smokes."))
        path = tag("SubtypeDerivationPath", tag("InformalRule", wording), id="rule", **attributes)
        orm = Orm().entity("Person").entity("Member", tag("SubtypeDerivationRule", path))
        schema = orm.subtype("Member", "Person").old_unary("smokes", "Person").schema()
        return definition_of(schema, "Member")

    assert member()
    assert not member(DerivationCompleteness="PartiallyDerived")
