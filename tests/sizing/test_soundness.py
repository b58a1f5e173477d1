"""On random small schemas, brute force finds no population for anything that is ruled out."""

from itertools import chain, islice

from hypothesis import event, given

from ormcore.schema.cases import significant_cases
from ormcore.schema.view import enforceable
from ormcore.sizing.findings import check
from ormcore.sizing.proofs import Prover
from support.brute_force import examples_of, populations, sampled_populations
from support.strategies import schemas

crowded = schemas(max_types=3, max_facts=3, max_extras=5)


def some_populations(schema):
    tiny = islice(populations(schema, most=1, max_rows=1), 40)
    return list(
        chain(tiny, sampled_populations(schema, 25, most=2), sampled_populations(schema, 25))
    )


def prove(prover, goal):
    if isinstance(goal, str):
        return prover.rule_out_instance(goal, solve=True)
    return prover.rule_out(goal, solve=True)


def only(schema, core):
    """The schema with just the constraints of a core, and those that say what names a thing."""
    kept = {*core, *(each.identifier for each in schema.object_types)}
    return schema.but(constraints=tuple(each for each in schema.constraints if each.id in kept))


@given(crowded)
def test_what_is_ruled_out_never_occurs_even_under_its_core_alone(schema):
    schema = enforceable(schema)[0]
    prover, goals = Prover(schema), [*schema.types, *schema.facts, *significant_cases(schema)]
    proofs = {goal: proof for goal in goals if (proof := prove(prover, goal))}
    event(f"proofs: {min(len(proofs), 5)}")
    assert not examples_of(schema, proofs, some_populations(schema))
    for core in list(dict.fromkeys(proof.constraints for proof in proofs.values()))[:3]:
        ruled_out = [goal for goal, proof in proofs.items() if proof.constraints == core]
        weaker = only(schema, core)
        ruled_out = [g for g in ruled_out if getattr(g, "fact", "") not in schema.constraint]
        assert not examples_of(weaker, ruled_out, sampled_populations(weaker, 20))
    assert all(proof.constraints and proof.reason.endswith(".") for proof in proofs.values())


@given(crowded)
def test_no_population_exceeds_a_reported_size(schema):
    report = check(schema)
    empty = [e.subject for f in report.findings if f.kind == "empty" for e in (f, *f.consequences)]
    assert sorted(empty) == sorted(each for each, size in report.sizes.items() if size == 0)
    assert all(report.why(each) for each, size in report.sizes.items() if size is not None)
    for population in some_populations(enforceable(schema)[0]):
        for subject, members in (population.instances | population.facts).items():
            assert report.sizes[subject] is None or len(members) <= report.sizes[subject]
