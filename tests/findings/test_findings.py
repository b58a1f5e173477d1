import pytest

from ormcore.findings.check import check
from ormcore.formats.load import load
from ormcore.prover.smt import prover as smt_prover
from ormcore.prover.smt.script import SmtBudget
from ormcore.schema.constraints import Cardinality, CountRange, OpaqueConstraint, Ring
from ormcore.schema.elements import Derivation
from support.build import Build, orders
from support.shared import MODELS, needs_shared, shared_models


def found(build, kind):
    return [each for each in check(build.done()).findings if each.kind == kind]


def desks(**colour):
    build = Build().entity("Desk", "nr", "integer").entity("Colour", "name", **colour)
    return build.fact("has", "Desk", "Colour", unique="0 1", mandatory="0")


def test_a_sound_schema_has_no_findings():
    assert check(orders()).findings == ()


def test_a_cap_is_told_in_the_modellers_words():
    (finding,) = found(desks(among=["red", "green"]).subtype("Corner Desk", "Desk"), "capped")
    assert finding.message == (
        "At most 2 Desks: each Desk has its own Colour, and Colour has 2 values."
    )
    assert (finding.subject, finding.examine) == ("Desk", ("has",))
    assert [each.subject for each in finding.consequences] == ["Corner Desk"]


def test_values_on_the_role_of_a_reference_mode_are_those_of_its_entity():
    (finding,) = found(desks().among("Colour_ref.1", "red", "green"), "capped")
    assert finding.message.endswith("its own Colour, and Colour has 2 values.")


def test_a_person_has_their_own_and_large_numbers_are_grouped():
    build = Build().entity("Person").value("Pin", "integer", size=10**6)
    build.fact("has", "Person", "Pin", unique="0 1", mandatory="0")
    build.add(Cardinality, subject="Person", ranges=(CountRange(low=10**6),))
    assert found(build, "forced")[0].message.endswith(
        "That would leave too few Persons: there are at least 1,000,000 Persons; "
        "each Person has their own Pin; and Pin has 1,000,000 values."
    )


def test_a_wide_data_type_is_no_cap():
    build = desks(kind="integer")
    colour = build.types["Colour_name"]
    build.types["Colour_name"] = colour.but(data_type=colour.data_type.but(bits=16))
    report = check(build.done())
    assert (report.sizes["Desk"], report.findings) == (2**16, ())


def test_a_type_is_not_capped_by_its_own_identifier_or_cardinality():
    build = Build().entity("Colour", "name", among=["red", "green"]).entity("Boss", "name")
    assert not found(build.add(Cardinality, subject="Boss", ranges=(CountRange(high=1),)), "capped")


@pytest.mark.parametrize(("total", "forced"), [("01", ["f", "g"]), ("0", [])])
def test_two_total_functions_onto_each_other_are_one_to_one(total, forced):
    build = Build().entity("A", "nr").entity("B", "nr")
    build.fact("f", "A", "B", unique="0", mandatory="01")
    findings = found(build.fact("g", "B", "A", unique="0", mandatory=total), "forced")
    assert [each.subject for f in findings for each in (f, *f.consequences)] == forced
    assert [set(each.examine) for each in findings] == [{"f", "g"}] * bool(forced)


def test_the_cases_of_an_empty_fact_type_are_not_reported_too():
    build = Build().entity("A", "nr").fact("f", "A", "A", unique="01")
    build.add(Ring, roles=("f.0", "f.1"), properties=("symmetric", "asymmetric"))
    assert [each.kind for each in check(build.done()).findings] == ["empty"]


def test_a_deontic_constraint_rules_nothing_out():
    build = Build().entity("A", "nr").fact("f", "A", "A", unique="01", mandatory="0")
    build.add(Ring, roles=("f.0", "f.1"), properties=("acyclic",), deontic=True)
    assert check(build.done()).findings == ()


def test_what_is_left_out_is_undecided():
    build = Build().entity("A", "nr", derivation=Derivation(id="rule"))
    build.add(OpaqueConstraint, id="odd", subjects=("A",), text="A is prime")
    assert [each.constraints for each in found(build, "undecided")] == [("odd",), ("rule",)]


def test_running_out_of_budget_is_undecided_and_never_an_error(monkeypatch):
    monkeypatch.setattr(smt_prover, "_SHALLOW", SmtBudget(1))
    build = Build().entity("A", "nr").fact("f", "A", "A", unique="01")
    report = check(build.add(Ring, roles=("f.0", "f.1"), properties=("transitive",)).done())
    assert [(each.kind, each.subject) for each in report.findings] == [("undecided", "f")]


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (Build().entity("A"), "A has no identifier"),
        (Build().value("A", "unspecified"), "A has no data type"),
        (Build().value("A").fact("f", "A", "", unique="0"), "without a player"),
        (Build().value("A").fact("f", "A", "A"), "no uniqueness constraint"),
        (Build().value("A").fact("f", "A", "A", "A", unique="0"), "not elementary"),
    ],
)
def test_each_gap_is_incomplete(build, words):
    (finding,) = found(build, "incomplete")
    assert words in finding.message


def test_a_missing_reading_is_incomplete():
    build = Build().value("A").fact("f", "A")
    build.facts[0] = build.facts[0].but(readings=())
    assert [each.message for each in found(build, "incomplete")] == [
        "The fact type f has no reading."
    ]


@needs_shared
@pytest.mark.parametrize("path", shared_models("activefacts/*.orm"))
def test_only_the_faulty_public_models_have_errors(path):
    faulty = {
        "Metamodel": ["Derivation", "ComponentBelongsToMapping"],
        "Monogamy": ["GirlIsGoingOutWithBoy"],
    }
    report = check(load(path).schema)
    errors = [report.schema.name_of(f.subject) for f in report.findings if f.kind == "empty"]
    assert errors == faulty.get(path.stem, [])


@needs_shared
def test_the_check_ends_on_the_other_public_models():
    files = (each for each in MODELS.glob("[fno]*/*") if each.suffix in (".orm", ".fbm", ".yaml"))
    for path in sorted(files):
        schema = load(path).schema
        assert set(check(schema).sizes) == {*schema.types, *schema.facts}, path


def test_a_unary_that_is_said_to_hold_of_one_is_not_stricter_than_it_looks():
    build = Build().entity("Card", "nr").fact("default", "Card", unique="0")
    build.add(Cardinality, subject="default.0", ranges=(CountRange(high=1),))
    assert found(build, "forced") == []
