"""What the prover concludes from conditional rules is held against brute force."""

from hypothesis import given, settings
from hypothesis import strategies as st

from ormcore.enforcement import enforceable
from ormcore.findings.check import check
from ormcore.prover.proofs import Prover
from ormcore.schema.cases import Case, all_cases, significant_cases
from ormcore.schema.constraints import Conditional, Has, Mandatory
from ormcore.schema.constraints.conditions import all_of, any_of
from support.brute_force import examples_of, sampled_populations
from support.build import Build
from support.conditions import has, ruled, table
from support.strategies import RANGES, conditional_schemas

PLAIN = [Has(subject=subject) for subject in ("f.0", "u.0", "r.0", "r.1", "A", "B", "B<P")]
conditions = st.sampled_from(PLAIN) | st.builds(
    lambda ranges: Has(subject="f.0", value_role="f.1", ranges=ranges),
    st.lists(st.sampled_from(RANGES), min_size=1, max_size=2).map(tuple),
)
alternatives = st.lists(st.lists(conditions, min_size=1, max_size=2), min_size=1, max_size=2)
EXTRAS = [
    lambda build: build.compare("exclusion", "A<P", "B<P"),
    lambda build: build.add(Mandatory, roles=("A<P", "B<P")),
    lambda build: build.add(Mandatory, roles=("f.0",)),
    lambda build: build.compare("exclusion", "u.0", "f.0"),
    lambda build: build.compare("subset", "u.0", "A<P"),
    lambda build: build.among("f.1", ("2", "3")),
    lambda build: build.subtype("Both", "A", "B"),
]


@st.composite
def defined_schemas(draw):
    build = Build().entity("P").value("N", draw(st.sampled_from(["integer", "decimal", "text"])))
    build.subtype("A", "P").subtype("B", "P").fact("u", "P").fact("r", "P", "P", unique="0")
    build.fact("f", "P", "N", unique=draw(st.sampled_from(["0", "01"])))
    for subtype in "AB":
        build.add(
            Conditional,
            where=Has(subject=subtype),
            then=any_of(map(all_of, draw(alternatives))),
            both_ways=True,
        )
    for extra in draw(st.lists(st.sampled_from(EXTRAS), max_size=3, unique=True)):
        extra(build)
    return enforceable(build.done())[0]


@given(defined_schemas())
def test_what_definitions_rule_out_never_occurs(schema):
    goals = [*schema.types, *schema.facts, *significant_cases(schema)]
    ruled_out = [goal for goal, proof in Prover(schema).rule_out_all(goals).items() if proof]
    assert not examples_of(schema, ruled_out, sampled_populations(schema, 40, most=2))


@settings(max_examples=20)
@given(conditional_schemas())
def test_what_conditional_rules_rule_out_never_occurs(schema):
    schema = enforceable(schema)[0]
    goals = [*schema.types, *schema.facts, *all_cases(schema)]
    ruled_out = [goal for goal, proof in Prover(schema).rule_out_all(goals).items() if proof]
    assert not examples_of(schema, ruled_out, sampled_populations(schema, 40, most=2))


def test_a_key_among_some_instances_limits_no_size():
    sizes = Prover(ruled(_two_parcels(), where=has("status", "active"), unique=(has("parcel"),)))
    assert sizes.theory.bounds.sizes["Parcel"] == 2 and "Lease" not in sizes.theory.bounds.sizes


def _two_parcels(*statuses):
    build = table("Lease", parcel="ref", status=list(statuses or ("active", "over")))
    return build.among("Parcel_id", ("1", "2"))


def test_a_key_whose_condition_always_holds_is_proved_to_forbid_a_repeat():
    schema = ruled(_two_parcels("active"), where=has("status", "active"), unique=(has("parcel"),))
    proof = Prover(schema).rule_out(Case("parcel", "repeat", ("parcel.1",)), solve=True)
    assert {"rule", "Status.values", "status.m0"} <= set(proof.constraints)


def test_the_check_finds_a_condition_that_can_never_be_met():
    build = table("Parcel", status=["packed", "sent"], sent_date="date?")
    (finding,) = check(ruled(build, where=has("status", "lost"), then=has("sent_date"))).findings
    assert finding.kind == "forced" and "Some Parcel has Status 'lost'" in finding.message
