"""The findings that offer a fix: lists in one value, and duplicate or implied constraints."""

import pytest
from hypothesis import given

from ormcore.checker import violations
from ormcore.document import Document, ImportNote
from ormcore.enforcement import enforceable
from ormcore.errors import EditError
from ormcore.findings.check import check
from ormcore.findings.lint import redundant_findings, suspicious_findings
from ormcore.findings.problems import problems
from ormcore.schema.constraints import Frequency, Mandatory, Ring, Uniqueness, ValueComparison
from support.brute_force import sampled_populations
from support.build import Build, orders
from support.strategies import schemas


def sizes(*values, kind="text"):
    return Build().value("Size", kind, among=values).done()


def values_of(schema):
    return [allowed.low for allowed in schema.constraint["Size.values"].ranges]


def test_a_list_in_one_value_is_a_warning_whose_fix_splits_it():
    schema = sizes("S, M, L")
    (finding,) = check(schema).findings
    assert (finding.kind, finding.severity, finding.subject) == ("suspicious", "warning", "Size")
    assert "'S, M, L', which looks like a list" in finding.message
    fixed = finding.fix.applied_to(schema)
    assert (values_of(fixed), check(fixed).findings) == (["S", "M", "L"], ())
    with pytest.raises(EditError):
        finding.fix.applied_to(schema.with_constraints(()))


@pytest.mark.parametrize(
    ("values", "kind", "split"),
    [
        (["M;F"], "text", ["M", "F"]),
        (["{'S', 'M'}"], "text", ["S", "M"]),
        (["S/M/L"], "unspecified", ["S", "M", "L"]),
        (["XS", "S, M, L", "L"], "text", ["XS", "S", "M", "L"]),
        (["1, 2, 3"], "integer", ["1", "2", "3"]),
        (["Smith, Jo", "Lee"], "text", None),
        (["a, b, c", "d, e, f"], "text", None),
        (["Other", "Agriculture, forestry and fishing, mining"], "text", None),
        (["N/A"], "text", None),
        (["https://example.org/a/b"], "text", None),
        (["1,500"], "integer", None),
        (["3,5"], "decimal", None),
        (["31/12/2020"], "date", None),
    ],
)
def test_only_what_is_likely_a_list_is_split(values, kind, split):
    schema = sizes(*values, kind=kind)
    fixed = [values_of(finding.fix.applied_to(schema)) for finding in suspicious_findings(schema)]
    assert fixed == ([split] if split else [])


def pairs():
    build = Build().entity("A", "nr").value("N", "integer")
    for name in "fg":
        build.fact(name, "A", "A", unique="01")
    return build.fact("h", "A", "N", unique="0", mandatory="0").fact("k", "N", "N", unique="01")


def ring(build, roles, *properties, **fields):
    return build.add(Ring, roles=tuple(roles.split()), properties=properties, **fields)


def comparison(build, roles, operator, **fields):
    return build.add(ValueComparison, roles=tuple(roles.split()), operator=operator, **fields)


NEEDLESS = [
    pairs().add(Uniqueness, id="x", roles=("h.0",)),
    pairs().add(Uniqueness, id="x", roles=("h.1", "h.0")),
    pairs().add(Frequency, id="x", roles=("h.0",), high=3),
    pairs().add(Mandatory, id="x", roles=("h.0", "f.0")),
    pairs().add(Mandatory, id="x", roles=("h.0",), deontic=True),
    pairs().compare("subset", "f.0", "h.0", id="x"),
    pairs().compare("equality", "f.0", "g.0").compare("subset", "g.0", "f.0", id="x"),
    pairs().compare("subset", "f.0 f.1", "g.0 g.1").compare("subset", "f.1", "g.1", id="x"),
    pairs().compare("exclusion", "f.0", "g.0").compare("exclusion", "g.0 g.1", "f.0 f.1", id="x"),
    ring(ring(pairs(), "f.0 f.1", "acyclic"), "f.1 f.0", "irreflexive", id="x"),
    comparison(comparison(pairs(), "k.0 k.1", "<"), "k.1 k.0", ">=", id="x"),
]
NEEDED = [
    pairs().add(Frequency, roles=("f.0",), low=2).add(Frequency, roles=("f.0",), high=3),
    pairs().compare("subset", "f.0", "g.0").compare("subset", "g.0", "f.0"),
    pairs().compare("subset", "f.0 f.1", "g.0 g.1").compare("subset", "f.0", "g.1"),
    pairs().add(Mandatory, roles=("f.0",), deontic=True).add(Mandatory, roles=("f.0", "g.0")),
    ring(ring(pairs(), "f.0 f.1", "reflexive"), "f.1 f.0", "reflexive"),
    comparison(comparison(pairs(), "k.0 k.1", "<="), "k.1 k.0", "<="),
]


@pytest.mark.parametrize("build", NEEDLESS)
def test_a_duplicate_or_implied_constraint_is_a_note_whose_fix_removes_it(build):
    schema = build.done()
    (finding,) = redundant_findings(schema)
    assert (finding.severity, finding.constraints[0]) == ("note", "x")
    assert set(finding.fix.applied_to(schema).constraint) == set(schema.constraint) - {"x"}


@pytest.mark.parametrize("build", NEEDED)
def test_constraints_that_each_add_something_get_no_note(build):
    assert redundant_findings(build.done()) == []


def test_of_two_equal_keys_the_identifier_stays():
    schema = Build().add(Uniqueness, id="early", roles=("A_ref.1",)).entity("A", "nr").done()
    assert [finding.fix.constraint for finding in redundant_findings(schema)] == ["early"]


@given(schemas(max_types=2, max_facts=2, max_extras=6))
def test_without_its_redundant_constraints_a_schema_allows_nothing_more(drawn):
    schema = enforceable(drawn)[0]
    gone = {finding.fix.constraint for finding in redundant_findings(schema) if finding.fix}
    lean = schema.with_constraints(c for c in schema.constraints if c.id not in gone)
    for population in sampled_populations(lean, 15) if gone else ():
        assert not violations(schema, population)


def test_a_fault_of_the_source_file_is_a_warning_on_its_type():
    schema = orders()
    notes = (ImportNote(subject="Order", message="Lost.", fault=True),)
    (finding,) = problems(Document(schema, notes=notes), check(schema))
    assert (finding.kind, finding.severity, finding.subject) == ("incomplete", "warning", "Order")
