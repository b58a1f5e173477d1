import pytest

from ormcore.enforcement import enforceable
from ormcore.findings.check import check
from ormcore.schema.constraints import Conditional, Has, ValueComparison, ValueRange
from support.build import Build


def visits(kind, *values):
    build = Build().entity("Visit", "nr").value("When", kind, among=values)
    return build.fact("on", "Visit", "When", unique="0", mandatory="0")


@pytest.mark.parametrize(
    ("kind", "bounds"),
    [("date", ("spring", "autumn")), ("date", ("3/4/2020", "5/6/2020")), ("integer", ("a", "z"))],
)
def test_a_bound_that_cannot_be_read_is_left_out_with_the_cause_and_empties_nothing(kind, bounds):
    schema = visits(kind, bounds).done()
    enforced, (left_out,) = enforceable(schema)
    assert left_out.constraint == "When.values" not in enforced.constraint
    assert bounds[0] in left_out.reason
    (finding,) = check(schema).findings
    assert finding.kind == "undecided" and finding.message.endswith(left_out.reason)


def test_a_definition_with_such_a_bound_is_left_out_too():
    late = Has(subject="on.0", value_role="on.1", ranges=(ValueRange(low="soon"),))
    build = visits("date").subtype("Late", "Visit")
    schema = build.add(
        Conditional, id="d", where=Has(subject="Late"), then=late, both_ways=True
    ).done()
    assert [rule.constraint for rule in enforceable(schema)[1]] == ["d"]


@pytest.mark.parametrize(("closes", "size"), [(("9 AM", "11 AM"), 0), (("9 AM", "2 PM"), None)])
def test_proofs_use_bounds_as_they_are_read(closes, size):
    build = Build().value("Time", "time").fact("open", "Time", "Time", unique="01")
    build.among("open.0", ("1 PM", "3 PM")).among("open.1", closes)
    report = check(build.add(ValueComparison, roles=("open.0", "open.1"), operator="<").done())
    assert (report.sizes["open"] == 0) == (size == 0)


def test_a_constraint_that_lists_no_value_is_unfinished_and_no_error():
    assert [finding.kind for finding in check(visits("text").among("When").done()).findings] == [
        "undecided"
    ]
