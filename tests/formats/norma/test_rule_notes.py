from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import assume, given, seed
from hypothesis import strategies as st
from lxml import etree

from ormcore.formats.load import load, load_bytes
from ormcore.formats.norma.write_back import write_back
from ormcore.formats.norma.writing.adaptation import guid
from ormcore.schema.constraints import Conditional, Has, Not, ValueRange, definition
from ormcore.schema.constraints.conditions import all_of, any_of, negation
from ormcore.schema.constraints.wellformedness import why_senseless
from ormcore.schema.edits.constraints import remove_constraint, replace_constraint
from support.norma_xml import library

XSD = Path(__file__).parents[4] / "shared/formats/ORM2Core.xsd"
CAFE = Has(subject="visits.0", value_role="visits.1")
BORROWS = Has(subject="borrows.0")
AT_ZOE = CAFE.but(ranges=(ValueRange(low="Zoë", high="Zoë"),))
RULE = Conditional(id=guid("rule"), about="Member", where=AT_ZOE, then=BORROWS)

listed = st.text(min_size=1, max_size=6).map(
    lambda t: CAFE.but(ranges=(ValueRange(low=t, high=t),))
)
conditions = st.recursive(
    st.sampled_from([AT_ZOE, BORROWS, Has(subject="visits.0"), Has(subject="Adult")]) | listed,
    lambda inner: (
        inner.map(negation)
        | st.lists(inner, min_size=2, max_size=3).map(all_of)
        | st.lists(inner, min_size=2, max_size=3).map(any_of)
    ),
    max_leaves=4,
)
about = {"id": st.just(""), "about": st.just("Member"), "deontic": st.booleans()}
rules = (
    st.builds(Conditional, **about, where=conditions, then=conditions, both_ways=st.booleans())
    | st.builds(Conditional, **about, where=conditions, unique=st.sampled_from([(), (CAFE,)]))
    | st.builds(definition, st.just("Child"), conditions)
)


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    path = tmp_path_factory.mktemp("notes") / "model.orm"

    def write(edit, data=None):
        path.write_bytes(data or library().text().encode())
        document = load(path)
        result = write_back(replace(document, schema=edit(document.schema)))
        assert result.left_out == ()
        return result.data

    return write


def adding(*rules):
    return lambda schema: schema.with_constraints((*schema.constraints, *rules))


def read(data):
    document = load_bytes(data, Path("model.orm"))
    found = {c.id: c for c in document.schema.constraints if c.kind == "conditional"}
    return found, [note.message for note in document.notes if "left out" in note.message]


@seed(1)
@given(st.lists(rules, min_size=1, max_size=3, unique_by=lambda rule: rule.defines or rule))
def test_rules_read_back_as_they_were_and_can_be_removed(copy, stated):
    stated = {guid(f"r{at}"): rule.but(id=guid(f"r{at}")) for at, rule in enumerate(stated)}
    assume(not any(why_senseless(library().schema(), rule) for rule in stated.values()))
    data = copy(adding(*stated.values()))
    assert read(data) == (stated, [])
    del stated[first := guid("r0")]
    assert read(copy(lambda schema: remove_constraint(schema, first), data)) == (stated, [])


def test_a_changed_rule_has_one_note_that_starts_with_its_sentence(copy):
    changed = RULE.but(then=Not(part=BORROWS))
    data = copy(lambda schema: replace_constraint(schema, changed), copy(adding(RULE)))
    (note,) = etree.fromstring(data).iter("{*}ModelNote")
    assert note[0].text.startswith(
        "If a Member visits Café 'Zoë' then that Member borrows no Book."
    )
    assert read(data) == ({RULE.id: changed}, [])


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("then that Member", "then no Member", "edited or damaged"),
        ('"subject":"borrows.0"', '"subject":"visits.0"', "edited or damaged"),
        ("ormgrid rule 1", "", "edited or damaged"),
        ("}</", "} unless ill</", "edited or damaged"),
        ('="visits.0"', '="other"', "no longer in the model"),
    ],
)
def test_an_edited_note_gives_a_message_and_no_rule(copy, old, new, cause):
    found, (message,) = read(copy(adding(RULE)).replace(old.encode(), new.encode()))
    assert not found and cause in message and "If a Member visits" in message


def test_renaming_and_other_line_ends_keep_the_rule(copy):
    data = copy(adding(RULE)).replace(b'Name="Member"', b'Name="Reader"')
    assert read(data.replace(b"\nNORMA", b"&#13;\nNORMA")) == ({RULE.id: RULE}, [])


@pytest.mark.skipif(not XSD.exists(), reason="needs the shared formats")
def test_the_notes_are_valid_for_norma(copy):
    xsd = etree.XMLSchema(etree.parse(XSD))

    def faults(data):
        xsd.validate(next(etree.fromstring(data).iter("{*}ORMModel")))
        return sorted(error.message for error in xsd.error_log)

    denial = definition("Child", Not(part=BORROWS), "child")
    assert faults(copy(adding(RULE, denial))) == faults(library().text().encode())
