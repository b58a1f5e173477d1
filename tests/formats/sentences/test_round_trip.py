import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from ormcore.formats.load import load
from ormcore.formats.sentences.losses import losses
from ormcore.formats.sentences.reader import read_sentences
from ormcore.formats.sentences.writer import write_sentences
from ormcore.language.entry.entering import enter
from ormcore.language.outline import as_text, outline
from ormcore.schema.constraints import JoinPath, PathStep, RoleSequence, SetComparison
from ormcore.schema.constraints.wellformedness import why_senseless
from ormcore.schema.model import Schema
from support.conditions import RULED
from support.shared import needs_shared, shared_models
from support.strategies import conditional_schemas, joined_schemas, schemas
from support.typed import typed

UNSHRUNK = settings(phases=[Phase.generate])  # shrinking takes minutes, and the text is short


def sensible(schema):
    """Without senseless rules, and keys along the ring r, whose words do not tell the direction."""

    def is_unclear(rule):
        parts = rule.unique or () if rule.kind == "conditional" else ()
        return any(schema.player.get(p.subject) == schema.player[p.value_role] for p in parts)

    rules = (c for c in schema.constraints if not (why_senseless(schema, c) or is_unclear(c)))
    return schema.with_constraints(rules)


def assert_comes_back(schema):
    written = write_sentences(schema)
    read = read_sentences(written.text, "model.txt")
    assert (written.left_out, losses(schema, read)) == ((), ([], [])), written.text
    assert "Not carried" not in written.text
    return written.text, read


@UNSHRUNK
@given(st.one_of(schemas(), joined_schemas(), conditional_schemas()).map(sensible))
def test_any_schema_comes_back_through_text(schema):
    assert_comes_back(schema)


@UNSHRUNK
@given(schemas().map(sensible), st.randoms())
def test_the_text_does_not_depend_on_the_order_of_the_elements(schema, random):
    fields = ("object_types", "fact_types", "constraints")
    mixed = {name: random.sample(all_ := getattr(schema, name), len(all_)) for name in fields}
    assert write_sentences(schema.but(**mixed)).text == write_sentences(schema).text


@pytest.mark.parametrize("name", RULED)
def test_a_conditional_rule_comes_back(name):
    assert_comes_back(RULED[name])


@needs_shared
@pytest.mark.parametrize("path", shared_models("[an]*/*.orm") + shared_models("*/*.yaml"))
def test_a_public_model_loses_nothing_but_its_sample_and_the_names_of_constraints(path):
    schema = load(path).schema
    written = write_sentences(schema)
    assert all(each.startswith(("The sample", "The names of con")) for each in written.left_out)
    assert "Not carried" not in written.text


@needs_shared
@pytest.mark.parametrize("path", shared_models("*/C*.orm") + shared_models("norma/P*.orm"))
def test_the_verbalisation_of_a_public_model_can_be_pasted(path):
    schema = load(path).schema
    pasted = enter(Schema(), as_text(outline(schema))).schema
    said = [
        {line for part in outline(each) for line in part.sentences} for each in (schema, pasted)
    ]
    assert len(said[0] - said[1]) <= len(said[0]) // 20, said[0] - said[1]


def test_the_judge_sees_each_kind_of_loss():
    full = typed(
        "Person(.name) is parent of / is child of Person",
        "No Person is parent of themselves",
        "Note on Person: alive or not",
        "Adult is a Person",
        "Person has Age",
    )
    less = typed("Person(.name) is parent of Person", "Each Person is parent of some Person")
    lost, invented = losses(full, less)
    assert sorted(lost) == [
        "Each Adult is a Person.",
        "No Person is parent of themselves.",
        "The fact type “Person has Age”.",
        "The note of Person.",
        "The other readings of “Person is parent of Person”.",
        "The type Adult.",
        "The type Age.",
    ]
    assert [less.constraint[key].kind for key in invented] == ["mandatory"]


def test_a_name_that_somebody_gave_a_constraint_is_listed():
    schema = typed("Each Person likes exactly one Car")
    names = iter(["OneCarEach", "SimpleMandatoryConstraint12"])
    named = schema.with_constraints(rule.but(name=next(names)) for rule in schema.constraints)
    assert write_sentences(named).left_out == ("The names of constraints: OneCarEach.",)


@pytest.mark.parametrize("kind", ["subset", "equality", "exclusion"])
@pytest.mark.parametrize("way", [1, -1])
def test_a_join_that_gives_one_instance_twice_comes_back(kind, way):
    schema = typed("Person owns Car", "Person is parent of Person")
    owns, ring = schema.fact_types
    path = JoinPath(steps=[PathStep(predicate=owns.id, variables=(0, 1))], outputs=(0, 0))
    sides = (
        RoleSequence(roles=ring.role_ids),
        RoleSequence(roles=owns.role_ids[:1] * 2, path=path),
    )
    rule = SetComparison(id="c", kind=kind, sequences=sides[::way])
    text, _ = assert_comes_back(schema.with_constraints([*schema.constraints, rule]))
    assert "Person₁ is " in text


def test_what_would_be_misread_is_a_comment_and_is_listed():
    schema = typed("Person(.name) likes Car(.nr)", "Each Person owns at most one Car")
    owns = schema.fact_types[-1]
    twin = owns.but(readings=[owns.readings[0].but(text="{0} likes {1}")])
    written = write_sentences(schema.but(fact_types=(*schema.fact_types[:-1], twin)))
    assert "  # Not carried: Each Person likes at most one Car." in written.text.splitlines()
    assert "Each Person likes at most one Car." in written.left_out
    assert len(read_sentences(written.text, "model.txt").constraints) == 6  # of the two modes


@pytest.mark.parametrize("name", ["No Claim", "order line", "Each", "A", "Size (cm)", "顧客", "T1"])
@pytest.mark.parametrize("words", ["has", "is in/out of", "has at most 2", "is CEO or chair of"])
def test_awkward_names_and_readings_come_back(name, words):
    lines = (f'[{name}](.nr) "{words}" [T](.nr)', f'Each [{name}] "{words}" exactly one [T]')
    schema = typed(*lines)
    assert len(schema.constraints) == 8
    assert_comes_back(schema)
