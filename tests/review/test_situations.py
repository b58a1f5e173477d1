"""The situations that turn on values: each has a verdict, an example and a fix."""

from dataclasses import replace

import pytest

from ormcore.checker import breaches
from ormcore.document import Document
from ormcore.formats.document.writer import save_document
from ormcore.formats.load import load
from ormcore.review.answering import answered
from ormcore.review.answers import contradictions, with_answer
from ormcore.review.fixes.proposals import respond
from ormcore.review.sheets import Review
from ormcore.review.situations import applies
from ormcore.schema.constraints.conditions import Compares, Has, Not, ValueRange, all_of
from ormcore.schema.edits.constraints import add_constraint
from ormcore.schema.situation_kinds import Dangling, InstanceWhere, OutOfBounds, Twins

SCRIPT = """
CREATE TABLE depots (id int PRIMARY KEY);
CREATE TABLE crates (
  id int PRIMARY KEY, depot_id int NOT NULL, label text NOT NULL, price int NOT NULL,
  status text NOT NULL CHECK (status IN ('open', 'shipped', 'lost')),
  packed_on date, shipped_on date, deleted_on date
);"""


@pytest.fixture(scope="module")
def crates(tmp_path_factory):
    path = tmp_path_factory.mktemp("crates") / "crates.sql"
    path.write_text(SCRIPT)
    return Document(load(path).schema)


def column(name, *values):
    ranges = tuple(ValueRange(low=value, high=value) for value in values)
    return Has(subject=f"crates/{name}:0", value_role=f"crates/{name}:1", ranges=ranges)


def null(name):
    return Not(part=Has(subject=f"crates/{name}:0"))


def crate(*parts):
    return InstanceWhere(about="crates", where=all_of(parts))


def price(**bounds):
    return OutOfBounds(subject="crates/price:1", ranges=(ValueRange(**bounds),))


UNDATED = crate(column("status", "shipped"), null("shipped_on"))
DATED = crate(Not(part=column("status", "shipped")), Has(subject="crates/shipped_on:0"))
EARLY = crate(Compares(left=column("shipped_on"), operator="<", right=column("packed_on")))
SAME = Twins(about="crates", agree=(column("label"),))
LIVE = SAME.but(where=null("deleted_on"))
RECASED = SAME.but(but_for_case=True)
NO_DEPOT = Dangling(roles=("crates/depot_id:1",), target="depots")
EVERY = [UNDATED, DATED, EARLY, SAME, LIVE, RECASED, price(low="0"), NO_DEPOT]


def refused(document, situation):
    """The schema after "Can't happen" and the first edit that is offered."""
    shown = Review(document).exhibit_of(situation)
    response = respond(document, shown, False)
    return answered(document, shown, False, response.proposals[0])


def is_forbidden(schema, situation):
    return bool(contradictions(with_answer(Document(schema), situation, True, "It happens.")))


@pytest.mark.parametrize("situation", EVERY)
def test_cant_happen_leads_to_a_rule_that_agrees_with_the_answer(crates, situation, tmp_path):
    shown = Review(crates).exhibit_of(situation)
    assert shown.allowed and not is_forbidden(crates.schema, situation)
    assert len(contradictions(answered(crates, shown, False))) == 1
    after = refused(crates, situation)
    assert not contradictions(after) and is_forbidden(after.schema, situation)
    save_document(after, tmp_path / "crates.ormgrid")
    assert load(tmp_path / "crates.ormgrid").answers == after.answers


@pytest.mark.parametrize("situation", EVERY[:-1])
def test_the_example_breaks_that_rule_and_can_happen_takes_it_away(crates, situation):
    example = Review(crates).exhibit_of(situation).example
    assert any(breaches(example.view, example.population, situation.rule))
    strict = replace(refused(crates, situation), answers=())
    shown = Review(strict).exhibit_of(situation)
    assert shown.standing == "forbidden" and shown.example
    assert not is_forbidden(respond(strict, shown, True).proposals[0].schema, situation)


@pytest.mark.parametrize(
    ("stated", "asked", "forbidden"),
    [
        (SAME, LIVE, True),
        (LIVE, SAME, False),
        (SAME, RECASED, False),
        (RECASED, SAME, True),
        (UNDATED, DATED, False),
        (UNDATED, crate(column("status", "lost"), null("shipped_on")), False),
        (crate(column("status", "shipped", "lost"), null("shipped_on")), UNDATED, True),
        (price(low="1"), price(low="0"), True),
        (price(low="0"), price(low="0", low_open=True), False),
        (price(low="0"), price(low="0", high="100"), False),
    ],
)
def test_a_rule_forbids_what_follows_from_it_and_no_more(crates, stated, asked, forbidden):
    assert is_forbidden(refused(crates, stated).schema, asked) == forbidden


def test_can_happen_keeps_the_other_way_of_a_rule(crates):
    rule = UNDATED.rule.but(where=column("status", "shipped"), then=null("shipped_on").part)
    strict = Document(add_constraint(crates.schema, rule.but(both_ways=True)))
    [proposal] = respond(strict, Review(strict).exhibit_of(DATED), True).proposals
    assert is_forbidden(proposal.schema, UNDATED) and not is_forbidden(proposal.schema, DATED)


def test_a_reference_takes_the_place_of_the_plain_value(crates):
    schema = refused(crates, NO_DEPOT).schema
    assert schema.player["crates/depot_id:1"] == "depots"
    assert crates.schema.player["crates/depot_id:1"] not in schema.types


def test_an_id_does_not_depend_on_the_order_of_a_condition():
    assert crate(*reversed(UNDATED.where.parts)).id == UNDATED.id
    assert len({situation.id for situation in EVERY}) == len(EVERY)


@pytest.mark.parametrize(
    "situation",
    [
        UNDATED.but(about="depots"),
        UNDATED.but(about="crates/label:0"),
        SAME.but(agree=(Has(subject="crates"),)),
        NO_DEPOT.but(roles=("crates",)),
        NO_DEPOT.but(target="gone"),
        price(low="cheap"),
    ],
)
def test_a_situation_that_makes_no_sense_does_not_apply(crates, situation):
    assert not applies(crates.schema, situation)
