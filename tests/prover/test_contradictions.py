"""Each kind of schema that cannot work, beside a near twin that can."""

import pytest

from ormcore.findings.check import check
from ormcore.prover.proofs import Prover
from ormcore.schema.constraints import (
    Cardinality,
    CountRange,
    Frequency,
    Mandatory,
    Ring,
    ValueComparison,
)
from support.brute_force import examples_of, populations
from support.build import Build


def between(build, subject, low, high=None):
    ranges = (CountRange(low=low, high=high),)
    return build.add(Cardinality, id=f"{subject}.count", subject=subject, ranges=ranges)


def two_types():
    return Build().entity("A").entity("B")


def one_to_one_into_a_small_domain(broken, colours=2):
    build = Build().entity("Desk").value("Colour", "integer", size=colours)
    build.fact("has", "Desk", "Colour", unique="0 1", mandatory="0")
    return between(build, "Desk", colours + broken), "Desk"


def frequency_beyond_the_opposite_domain(broken, days=2):
    build = Build().entity("Nurse").value("Day", "integer", size=days).fact("works", "Nurse", "Day")
    return build.add(Frequency, roles=("works.0",), low=days + broken), "works"


def cycle_that_must_grow(broken):
    build = two_types().fact("f", "A", "B", unique="1", mandatory="0")
    build.fact("g", "B", "A", unique="0 1" if broken else "0", mandatory="0")
    return build.add(Frequency, roles=("f.0",), low=2), "A"


def more_than_the_identifier_tells_apart(broken, rows=2):
    build = Build().entity("Seat").value("Row", "integer", size=rows).value("Nr", "integer", size=2)
    build.fact("in", "Seat", "Row", unique="0", mandatory="0")
    build.fact("has", "Seat", "Nr", unique="0", mandatory="0").identify("Seat", "in.1", "has.1")
    return between(build, "Seat", 2 * rows + broken), "Seat"


def subtype_values_outside_the_supertypes(broken):
    build = Build().value("Age", "integer", among=[("1", "3")]).subtype("Old", "Age")
    return build.among("Old", ("4" if broken else "3", "9")), "Old"


def role_and_type_values_leave_too_few(broken):
    build = Build().entity("A").value("N", "integer", among=[("1", "3")]).fact("f", "A", "N")
    build.among("f.1", ("3" if broken else "2", "9"))
    return build.add(Frequency, roles=("f.0",), low=2), "f"


def squeezed_by(kind):
    def squeezed(broken):
        build = Build().entity("A").fact("f", "A").fact("g", "A").compare(kind, "f.0", "g.0")
        return between(between(build, "f.0", 2 + broken), "g.0", 0, 2), "f"

    squeezed.__name__ = f"squeezed_by_{kind}"
    return squeezed


def exclusion_against_mandatory(broken):
    build = two_types().fact("f", "A", "B", mandatory="0" * broken).fact("g", "A", "B")
    return build.compare("exclusion", "f.0", "g.0"), "g"


def exclusion_against_subset(broken):
    build = two_types().fact("f", "A", "B").fact("g", "A", "B").fact("h", "A", "B")
    build.compare("subset", "f.0 f.1", "g.0 g.1")
    return build.compare("exclusion", "f.0 f.1", "g.0 g.1" if broken else "h.0 h.1"), "f"


def acyclic_with_a_mandatory_role(broken):
    build = Build().entity("A").fact("f", "A", "A", mandatory="0")
    kind = "acyclic" if broken else "asymmetric"
    return build.add(Ring, roles=("f.0", "f.1"), properties=(kind,)), "A"


def common_subtype_of_exclusive_ones(broken):
    build = Build().entity("P").subtype("M", "P").subtype("F", "P").subtype("S", "P")
    build.subtype("Both", "M", "F" if broken else "S")
    return build.compare("exclusion", "M<P", "F<P"), "Both"


def exclusive_subtypes_overflow_their_supertype(broken):
    build = Build().entity("P").subtype("M", "P").subtype("F", "P")
    build.compare("exclusion", "M<P", "F<P")
    return between(between(between(build, "M", 2), "F", 1 + broken), "P", 0, 3), "M"


def comparison_against_values(broken):
    build = Build().value("N", "integer").fact("f", "N", "N").among("f.0", ("2", "3"))
    build.among("f.1", ("1", "2" if broken else "3"))
    return build.add(ValueComparison, roles=("f.0", "f.1"), operator="<"), "f"


KINDS = [
    one_to_one_into_a_small_domain,
    frequency_beyond_the_opposite_domain,
    cycle_that_must_grow,
    more_than_the_identifier_tells_apart,
    subtype_values_outside_the_supertypes,
    role_and_type_values_leave_too_few,
    squeezed_by("subset"),
    squeezed_by("equality"),
    exclusion_against_mandatory,
    exclusion_against_subset,
    acyclic_with_a_mandatory_role,
    common_subtype_of_exclusive_ones,
    exclusive_subtypes_overflow_their_supertype,
    comparison_against_values,
]


def errors(schema):
    return [each for each in check(schema).findings if each.kind == "empty"]


@pytest.mark.parametrize("kind", KINDS)
def test_the_contradiction_is_one_finding_that_needs_each_of_its_constraints(kind):
    build, subject = kind(True)
    schema = build.done()
    (finding,) = errors(schema)
    assert subject in [each.subject for each in (finding, *finding.consequences)]
    for spared in set(finding.constraints) & set(schema.constraint):
        rest = tuple(each for each in schema.constraints if each.id != spared)
        assert check(schema.but(constraints=rest)).sizes[finding.subject] != 0, spared


@pytest.mark.parametrize("kind", KINDS)
def test_its_near_twin_has_a_population_and_no_error(kind):
    build, subject = kind(False)
    schema = build.done()
    assert errors(schema) == []
    assert examples_of(schema, [subject], populations(schema, most=4, max_rows=4))


@pytest.mark.parametrize(
    "kind",
    [
        one_to_one_into_a_small_domain,
        frequency_beyond_the_opposite_domain,
        more_than_the_identifier_tells_apart,
    ],
)
def test_a_bound_of_a_million_takes_the_steps_of_a_bound_of_fifty(kind):
    def outcome(broken, size):
        steps = []
        report = check(kind(broken, size)[0].done(), steps.append)
        return len(steps) - steps.count("Solving…"), [
            each.kind for each in report.findings if each.kind == "empty"
        ]

    assert outcome(True, 10**6) == outcome(True, 50) != outcome(False, 50)
    assert outcome(False, 10**6) == outcome(False, 50)


def test_a_cycle_that_shrinks_slowly_is_found_at_once():
    build = (
        two_types()
        .fact("f", "A", "B", mandatory="0")
        .fact("g", "B", "A", unique="0 1", mandatory="0")
    )
    build.add(Frequency, roles=("f.0",), low=10**6 + 1).add(Frequency, roles=("f.1",), high=10**6)
    (finding,) = errors(between(build, "A", 0, 10**15).done())
    assert {"A", "B"} <= {each.subject for each in finding.consequences}


def test_no_type_is_both_a_cause_and_a_consequence():
    build = two_types().fact("f", "B", "A").fact("g", "B", "A", "A", mandatory="12")
    build.add(Ring, roles=("g.2", "g.1"), properties=("acyclic",)).add(
        Mandatory, roles=("f.0", "g.0")
    )
    (finding,) = errors(build.done())
    assert sorted(each.subject for each in (finding, *finding.consequences)) == ["A", "B", "f", "g"]


def test_an_unreachable_minimum_does_not_hide_the_rest_of_the_schema():
    build, _ = one_to_one_into_a_small_domain(True)
    build.entity("A").fact("f", "A", "A", mandatory="0").entity("Fine")
    report = check(build.add(Ring, roles=("f.0", "f.1"), properties=("acyclic",)).done())
    desk, ring = (each for each in report.findings if each.kind == "empty")
    assert (desk.subject, ring.subject) == ("Desk", "f")
    assert desk.message.endswith("the schema has no population at all.")
    assert report.sizes["Fine"] is None


def all_empty(build):
    (finding,) = errors(build.done())
    return {each.subject for each in (finding, *finding.consequences)}


@pytest.mark.parametrize(("low", "size"), [("5", 0), ("4", 1)])
def test_a_subtype_has_the_values_that_all_its_supertypes_share(low, size):
    build = Build().value("N", "integer").subtype("Low", "N").subtype("High", "N")
    build.among("Low", ("0", "4")).among("High", (low, "9")).subtype("Mid", "Low", "High")
    assert check(build.done()).sizes["Mid"] == size


def test_an_external_frequency_needs_enough_instances_to_count():
    def rooms(low):
        build = two_types().entity("Room").fact("on", "Room", "A", unique="0", mandatory="0")
        build.fact("in", "Room", "B", unique="0", mandatory="0")
        return between(build, "Room", 0, 2).add(Frequency, roles=("on.1", "in.1"), low=low)

    assert all_empty(rooms(3)) == {"Room", "on", "in"}
    assert errors(rooms(2).done()) == []


def test_what_the_solver_finds_empty_empties_its_mandatory_players():
    build = Build().entity("Shop").value("Hour", "integer").subtype("Kiosk", "Shop")
    for fact, hours in (("opens", ("12", "23")), ("closes", ("1", "12"))):
        build.fact(fact, "Shop", "Hour", unique="0", mandatory="0").among(f"{fact}.1", hours)
    build.add(ValueComparison, roles=("opens.1", "closes.1"), operator="<")
    assert all_empty(build) == {"Shop", "Kiosk", "opens", "closes"}


def test_a_repeat_that_is_both_required_and_impossible_leaves_no_fact():
    build = two_types().fact("f", "A", "B", unique="01").fact("g", "A", "B", unique="0")
    build.compare("subset", "f.0 f.1", "g.0 g.1", id="within")
    prover = Prover(build.add(Frequency, id="twice", roles=("f.0",), low=2).done())
    proof = prover.rule_out_instance("f", solve=False)
    assert set(proof.constraints) == {"within", "g.u0", "twice"}
    assert prover.rule_out_instance("g", solve=True) is None


def test_two_frequencies_that_disagree_are_not_called_a_cycle():
    build = two_types().fact("f", "A", "B").add(Frequency, roles=("f.0",), high=2)
    (finding,) = errors(build.add(Frequency, roles=("f.0",), low=3).done())
    assert "cycle" not in finding.message
