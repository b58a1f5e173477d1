"""Wide and long constraints take work in proportion to their size, and z3 can be stopped."""

import cProfile
import signal
from itertools import combinations

import pytest
import z3

from ormcore.errors import Cancelled
from ormcore.findings.check import check
from ormcore.prover.rules.size_search import SizeSearch
from ormcore.prover.smt import prover as smt_prover
from ormcore.prover.smt import script, session
from ormcore.prover.smt.script import Script, SmtBudget, any_of
from ormcore.prover.smt.session import Session
from ormcore.schema.constraints import (
    Cardinality,
    CountRange,
    Frequency,
    Mandatory,
    ValueComparison,
)
from support.build import Build


@pytest.fixture
def no_quick_sizes(monkeypatch):
    monkeypatch.setattr(SizeSearch, "can_meet", lambda search, demands: False)


def partition(count):
    build = Build().entity("Top", "nr", "integer").value("Note")
    for at in range(count):
        build.subtype(f"S{at}", "Top").fact(f"f{at}", f"S{at}", "Note", unique="0", mandatory="0")
    arrows = [arrow.id for arrow in build.subtypings]
    return build.compare("exclusion", *arrows).add(Mandatory, roles=tuple(arrows))


def long_list(count):
    codes = [f"c{at}" for at in range(count * 50)]
    build = Build().entity("Item", "nr", "integer").entity("Code", "code", among=codes)
    build.fact("f", "Item", "Code", unique="0").fact("g", "Item", "Code", unique="0")
    build.among("f.1", *codes[::2]).among("g.1", *codes[::3])
    return build.add(ValueComparison, roles=("f.1", "g.1"), operator="<")


def nested_frequencies(count):
    build = Build().entity("T0", "name")
    for at in range(count):
        build.entity(f"T{at + 1}", "name")
        build.fact(f"f{at}", f"T{at}", f"T{at + 1}", unique="1", mandatory="01")
        build.add(Frequency, roles=(f"f{at}.0",), low=8, high=15)
    return build


@pytest.mark.parametrize("make", [partition, long_list])
def test_twice_the_schema_takes_about_twice_the_calls_and_has_no_finding(make):
    def calls(count):
        schema, profile = make(count).done(), cProfile.Profile()
        assert profile.runcall(check, schema).findings == ()
        return sum(entry.callcount for entry in profile.getstats())

    calls(5)  # loads the modules
    assert calls(100) < 2.6 * calls(50)


def test_nested_frequencies_have_no_finding_and_need_no_solver(monkeypatch):
    monkeypatch.delattr(session, "Session")
    assert check(nested_frequencies(30).done()).findings == ()


def test_a_clash_in_a_wide_exclusion_names_only_its_pair():
    (finding,) = check(partition(100).subtype("Both", "S7", "S93").done()).findings
    assert (finding.kind, finding.subject) == ("empty", "Both")
    assert finding.message.endswith("no Top is both an S7 and an S93.")


def test_subtypes_that_one_cause_empties_are_one_finding():
    report = check(partition(30).add(Mandatory, roles=("S0<Top",)).done())
    assert [finding.subject for finding in report.findings if finding.kind == "empty"] == ["S1"]
    assert (report.sizes["S0"], report.sizes["S29"]) == (None, 0)


def test_subtypes_that_do_not_all_fit_at_once_are_each_possible():
    build = partition(30).add(Cardinality, subject="Top", ranges=(CountRange(high=5),))
    assert {finding.kind for finding in check(build.done()).findings} <= {"capped"}


def test_a_long_list_still_bounds_a_comparison():
    build = Build().value("N", "integer").fact("f", "N", "N", unique="01")
    build.among("f.0", *map(str, range(200, 400))).among("f.1", *map(str, range(201)))
    report = check(build.add(ValueComparison, roles=("f.0", "f.1"), operator="<").done())
    assert report.sizes["f"] == 0


def test_where_the_script_grows_too_large_the_result_is_undecided(no_quick_sizes, monkeypatch):
    monkeypatch.setattr(script, "_MOST_CHARACTERS", 1)
    assert {finding.kind for finding in check(partition(3).done()).findings} == {"undecided"}


def endless(progress):
    """Sixteen pigeons in fifteen holes, which z3 would work on for days."""
    problem = Script()
    sits = [[problem.fresh("Bool") for _ in range(15)] for _ in range(16)]
    for pigeon in sits:
        problem.state(any_of(pigeon))
    for hole in zip(*sits, strict=True):
        for first, second in combinations(hole, 2):
            problem.state(f"(not (and {first} {second}))")
    goal = problem.goal("true")
    return list(Session(z3.Context(), problem, SmtBudget(0), progress).unreachable([goal]))


@pytest.mark.parametrize("stop", [Cancelled, KeyboardInterrupt])
def test_z3_stops_in_mid_search(stop):
    calls = []

    def progress(step):
        calls.append(step)
        if len(calls) == 3 and stop is Cancelled:
            raise Cancelled
        if len(calls) == 3:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(stop):
        endless(progress)
    assert len(calls) == 3


def test_where_memory_ends_the_result_is_undecided(no_quick_sizes, monkeypatch):
    monkeypatch.setattr(session, "_MOST_MEGABYTES", 1)
    assert {finding.kind for finding in check(partition(30).done()).findings} == {"undecided"}


def test_a_problem_that_is_too_hard_is_given_up_as_a_whole(no_quick_sizes, monkeypatch):
    monkeypatch.setattr(smt_prover, "_COUNTING", SmtBudget(1, failures=2))
    check_once, questions = Session._check, []
    monkeypatch.setattr(Session, "_check", lambda s, on: questions.append(on) or check_once(s, on))
    assert {finding.kind for finding in check(partition(30).done()).findings} == {"undecided"}
    assert len(questions) == 2
