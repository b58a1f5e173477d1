"""Random edits to the public models, written back and held against NORMA's own XML schema."""

import os
from dataclasses import replace
from itertools import islice
from random import Random

import pytest
from lxml import etree

from ormcore.formats.load import load, load_bytes
from ormcore.formats.norma.write_back import write_back
from ormcore.formats.xml import parse_xml, serialise_like
from ormcore.language.constraints import verbalize_constraint
from ormcore.review.fixes.proposals import respond
from ormcore.schema.comparison import meaning_of
from ormcore.schema.constraints import sequences_of
from ormcore.schema.edits.constraints import toggle_uniqueness
from ormcore.schema.identification import is_reference_fact
from ormcore.schema.joins import join_of, join_rows
from ormcore.schema.population import Population
from ormcore.values.domains.ranges import canonical_ranges
from support.norma_edits import randomly_edited, randomly_restructured, with_own_ids
from support.norma_rules import complaints, coupling_faults, loader_faults, objectification_faults
from support.shared import SHARED, needs_shared, shared_models
from support.sheets import Sheets

pytestmark = needs_shared
ROUNDS = int(os.environ.get("ORMGRID_FUZZ_ROUNDS", 1))


def ids(root):
    return set(root.xpath("//@id"))


def dangling(root):
    return set(root.xpath("//@ref")) - ids(root)


def meanings(schema):
    return {
        rule.id: (meaning_of(schema, rule, canonical_ranges), getattr(rule, "implied", False))
        for rule in schema.constraints
    }


def joined_rows(schema, constraint, random):
    """The rows of a constraint's joins over arbitrary facts, which no normal form has a part in."""
    keys = tuple("abc")
    instances = dict.fromkeys(schema.types, keys)
    facts = {
        fact.id: tuple(tuple(random.choices(keys, k=len(fact.roles))) for _ in keys)
        for fact in schema.fact_types
    }
    population = Population(instances, facts, dict.fromkeys(schema.facts, keys))
    return [set(join_rows(population, join_of(schema, s))) for s in sequences_of(constraint)]


@pytest.mark.parametrize("seed", range(ROUNDS))
@pytest.mark.parametrize("path", shared_models())
def test_the_copy_is_valid_and_reads_back_as_the_edited_schema(path, seed):
    document = load(path)
    early = b"2006-04/ORMCore" not in path.read_bytes()
    edited = randomly_edited(document.schema, Random(f"{path.name}{seed}"), 20, early)
    result = write_back(replace(document, schema=edited))

    assert result.left_out == ()
    again = with_own_ids(load_bytes(result.data, path).schema, edited)
    hidden = edited.types.keys() - again.types.keys()  # implied types that nothing uses any more
    shown = tuple(subject for subject in edited.object_types if subject.id not in hidden)
    assert again.but(constraints=()) == edited.but(constraints=(), object_types=shown)
    assert meanings(again) == meanings(edited)
    for key in edited.constraint.keys() - document.schema.constraint.keys():
        rows = [joined_rows(s, s.constraint[key], Random(key)) for s in (again, edited)]
        assert rows[0] == rows[1]
    source, copy = etree.fromstring(path.read_bytes()), etree.fromstring(result.data)
    assert complaints(copy) <= complaints(source)
    assert coupling_faults(copy) == set()
    assert objectification_faults(copy) <= objectification_faults(source)
    assert dangling(copy) <= dangling(source)
    assert not (ids(source) - ids(copy)) & set(copy.xpath("//@*"))


@pytest.mark.parametrize("seed", range(ROUNDS))
@pytest.mark.parametrize("path", shared_models("[an]*/*.orm"))
def test_edits_to_types_and_fact_types_are_carried_and_move_no_shape(path, seed):
    document = load(path)
    edited = randomly_restructured(document.schema, Random(f"{path.name}{seed}"), 12)
    result = write_back(replace(document, schema=edited))
    source, copy = etree.fromstring(path.read_bytes()), etree.fromstring(result.data)
    assert dangling(copy) <= dangling(source)
    if b"2006-04/ORMCore" not in path.read_bytes():
        return
    assert complaints(copy) <= complaints(source)
    assert loader_faults(copy) <= loader_faults(source)
    formal = b"<orm:PathedRole" in path.read_bytes()  # what such a rule goes through is kept
    assert formal or result.left_out == ()
    old, new = (
        {
            shape.get("id"): shape.get("AbsoluteBounds")
            for shape in root.xpath("//*[@AbsoluteBounds]")
        }
        for root in (source, copy)
    )
    assert all(new[key] == old[key] for key in old.keys() & new.keys())
    again = load_bytes(result.data, path).schema
    for fact in again.facts.keys() - document.schema.facts.keys() if old else ():
        assert (
            is_reference_fact(again, fact)
            or copy.find(f".//{{*}}Subject[@ref='{fact}']") is not None
        )


@pytest.mark.parametrize("path", shared_models())
def test_xml_that_is_not_edited_is_written_byte_for_byte(path):
    data = path.read_bytes()
    assert serialise_like(parse_xml(data, ""), data) == data


@pytest.mark.parametrize("path", shared_models("activefacts/*.orm"))
def test_every_constraint_of_a_real_model_can_be_written_anew(path):
    document = load(path)
    schema = document.schema
    identifiers = {subject.identifier for subject in schema.object_types}
    edited = schema.with_constraints(
        constraint if constraint.id in identifiers else constraint.but(id=f"new{number}")
        for number, constraint in enumerate(schema.constraints)
    )
    result = write_back(replace(document, schema=edited))
    unaries = (fact.role_ids[0] for fact in edited.fact_types if len(fact.roles) == 1)
    dots = [dot for role in unaries for dot in edited.mandatory_on(role) if not dot.implied]
    assert sorted(result.left_out) == sorted(  # today's NORMA deletes these from an old file too
        f"New constraint: {verbalize_constraint(edited, dot)}" for dot in dots
    )
    source, copy = etree.fromstring(path.read_bytes()), etree.fromstring(result.data)
    assert complaints(copy) <= complaints(source)
    assert coupling_faults(copy) == set()
    couplings = (
        len(root.findall(".//{*}ExclusiveOrMandatoryConstraint")) for root in (source, copy)
    )
    assert next(couplings) <= next(couplings)


@pytest.mark.parametrize("path", shared_models("activefacts/*.orm"))
def test_no_implied_type_outlives_the_spanning_key_of_its_binary(path):
    document = load(path)
    schema = document.schema
    for fact in schema.fact_types:
        if len(fact.roles) == 2 and schema.keys(fact.id) == [frozenset(fact.role_ids)]:
            schema = toggle_uniqueness(schema, fact.role_ids[:1])
    copy = etree.fromstring(write_back(replace(document, schema=schema)).data)
    assert objectification_faults(copy) <= objectification_faults(etree.parse(path).getroot())


def contradicted(document, random, count):
    """The schema after a review in which some answers go against it, with their first edits."""
    for _ in range(count):
        review = Sheets(document)
        waiting = list(islice(review.open_exhibits(random.choice(review.types)), 6))
        for shown in random.sample(waiting, min(1, len(waiting))):
            parts = [part.id for part in shown.parts]
            response = respond(document, shown, shown.standing != "allowed", parts)
            for proposal in response.proposals[:1]:
                document = replace(document, schema=proposal.schema)
    return document.schema


@pytest.mark.parametrize("seed", range(ROUNDS))
@pytest.mark.parametrize("name", ["Blog", "CinemaBookings", "CompanyDirectorEmployee"])
def test_the_edits_of_a_review_are_all_carried(name, seed):
    path = SHARED / "models" / "activefacts" / f"{name}.orm"
    document = load(path)
    result = write_back(replace(document, schema=contradicted(document, Random(seed), 10)))
    assert (len(result.carried) > 5, result.left_out) == (True, ())
    assert complaints(etree.fromstring(result.data)) <= complaints(etree.parse(path).getroot())
