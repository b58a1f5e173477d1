"""An acyclic ring whose two roles lie in different fact types."""

from itertools import product

import pytest

from ormcore.prover.proofs import Prover
from ormcore.schema.constraints import Ring
from support.brute_force import examples_of, populations
from support.build import Build


def mentoring(gives, gets):
    """Each argument names the mandatory roles of its fact type: 0 is Lesson's, 1 is Person's."""
    build = Build().entity("Person").entity("Lesson")
    build.fact("gives", "Lesson", "Person", unique="0", mandatory=gives)
    build.fact("gets", "Lesson", "Person", unique="0", mandatory=gets)
    return build.add(Ring, id="ring", roles=("gives.1", "gets.1"), properties=("acyclic",)).done()


def test_someone_must_be_the_first_teacher():
    proof = Prover(mentoring(gives="0", gets="1")).rule_out_instance("Person", solve=False)
    assert set(proof.constraints) == {"ring", "gives.m0", "gets.m1"}


@pytest.mark.parametrize(("gives", "gets"), list(product(["", "0", "1", "01"], repeat=2)))
def test_person_is_empty_exactly_where_brute_force_finds_none(gives, gets):
    schema = mentoring(gives, gets)
    proof = Prover(schema).rule_out_instance("Person", solve=False)
    found = examples_of(schema, ["Person"], populations(schema, most=2, max_rows=2))
    assert bool(proof) != bool(found)
