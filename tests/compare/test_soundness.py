"""The checker's view of comparisons, on random schemas and on samples of the public models."""

from dataclasses import replace
from itertools import chain, islice
from random import Random

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from ormcore.checker import breaches
from ormcore.compare.witnesses import faults_of
from ormcore.enforcement import enforceable
from ormcore.formats.load import load
from ormcore.formats.sentences.writer import write_sentences
from support import versions
from support.brute_force import sampled_populations
from support.history import missed_additions
from support.shared import MODELS, SHARED, needs_shared
from support.strategies import conditional_schemas, joined_schemas, schemas

SAMPLES = ["Warehousing", "Orienteering", "CompanyDirectorEmployee"]


@settings(max_examples=60)
@given(schemas(max_facts=2) | conditional_schemas() | joined_schemas(), st.data())
def test_a_lost_rule_has_a_confirmed_example_wherever_it_matters(whole, data):
    whole, naming = enforceable(whole)[0], {subject.identifier for subject in whole.object_types}
    rules = [rule for rule in whole.constraints if rule.id not in naming]
    assume(rules)
    rule = data.draw(st.sampled_from(rules[::-1]))
    loose = whole.with_constraints(other for other in whole.constraints if other is not rule)
    copy, ids = versions.disguised(loose, data.draw(st.randoms(use_true_random=False)))
    given = {key: ids[key] for key in (*loose.types, *loose.roles)}
    outcome = versions.between(whole, copy, given)
    for found in outcome.differences:
        assert (found.group, found.constraints) == ("allowed", (rule.id,))
        assert versions.is_confirmed(found, whole, copy, ids)
    if any(breaches(loose, each, rule) for each in sampled_populations(loose, 6, most=2)):
        assert outcome.differences


def model(name):
    return load(MODELS / "activefacts" / f"{name}.orm").schema


@needs_shared
@pytest.mark.parametrize("name", SAMPLES)
def test_a_model_is_the_same_as_its_copy_and_its_text(name):
    schema = model(name)
    text = versions.read(write_sentences(schema).text).schema
    for other in (schema, versions.disguised(schema, Random(0))[0], text):
        assert versions.between(schema, other).verdict == "same"


@needs_shared
@pytest.mark.parametrize("name", SAMPLES)
def test_a_changed_rule_has_a_confirmed_example_unless_it_is_proved_idle(name):
    schema, random, shown = model(name), Random(0), 0
    ways = (versions.without_a_rule, versions.with_a_wrong_rule)
    for _, changed in chain(*(islice(way(schema, random), 5) for way in ways)):
        outcome = versions.between(schema, changed)
        examples = [each for each in outcome.differences if each.population]
        assert examples or outcome.verdict == "same"
        assert all(versions.is_confirmed(each, schema, changed) for each in examples)
        shown += bool(examples)
    assert shown >= 5


def thinned(population):
    """The population less one row, and less one instance with all its rows, in each way."""
    facts, objects = population.facts, population.objects
    for fact in facts.keys() - objects.keys():
        for row in facts[fact]:
            yield replace(population, facts={**facts, fact: tuple({*facts[fact]} - {row})})
    for key in {key for keys in population.instances.values() for key in keys}:
        yield replace(
            population,
            instances={t: tuple({*keys} - {key}) for t, keys in population.instances.items()},
            facts={f: tuple(row for row in rows if key not in row) for f, rows in facts.items()},
        )


@needs_shared
@pytest.mark.parametrize("name", [*SAMPLES, "Insurance", "OilSupply"])
def test_nothing_can_be_taken_out_of_an_example(name):
    schema, random = model(name), Random(1)
    ways = (versions.without_a_rule, versions.with_a_wrong_rule)
    for _, changed in chain(*(islice(way(schema, random), 6) for way in ways)):
        for found in (d for d in versions.between(schema, changed).differences if d.carried):
            allows = schema if found.allowed_by == "old" else changed
            assert found.shown.example.population.facts == found.population.facts
            for less in thinned(found.population):
                assert faults_of(allows, less) or not breaches(allows, less, found.carried)


@needs_shared
def test_renames_are_matched_without_ids():
    right = []
    for schema in map(model, SAMPLES):
        changed, chosen = versions.renamed(schema, Random(0))
        copy, ids = versions.disguised(changed, Random(0))
        found = {match.old: match.new for match in versions.between(schema, copy).matches}
        right += [found[key] == ids[key] for key in chosen]
    assert sum(right) >= 0.9 * len(right) > 20


@needs_shared
def test_the_rules_that_a_real_schema_gained_are_newly_forbidden():
    old, new = (SHARED / "schemas" / f"catarse.{when}.sql" for when in ("old", "new"))
    missed, added = missed_additions(old, new)
    assert added and not missed
