import os
import subprocess
import sys
from pathlib import Path

from ormcore.enforcement import enforceable
from ormcore.forest.umbrellas import types_in_tree
from ormcore.formats.load import load
from ormcore.grid_edits import new_grid
from ormcore.language.examples import verbalize_case
from ormcore.prover.explain.outline import checked_outline
from ormcore.prover.proofs import Prover
from ormcore.schema.cases import Case, significant_cases
from ormcore.schema.constraints import Frequency, Ring, Uniqueness
from ormcore.schema.view import restrict
from support.build import Build
from support.shared import MODELS, needs_shared


def rule_out(build, *case, solve=False):
    return Prover(build.done()).rule_out(Case(*case), solve)


def test_a_domain_that_is_too_small_is_the_reason():
    build = Build().entity("A").value("Flag", size=1).fact("f", "A", "Flag")
    proof = rule_out(build, "f", "repeat", ("f.0",))
    assert proof.constraints == ("domain:Flag",)
    assert proof.reason.endswith("but there can be only 1: Flag has 1 value.")


def test_the_core_leaves_out_what_the_first_argument_only_happened_to_use():
    build = Build().entity("A").value("B", size=1).value("C", size=0)
    build.fact("f", "A", "B").fact("g", "B", "C", unique="0 1", mandatory="0")
    assert set(rule_out(build, "f", "repeat", ("f.0",)).constraints) == {"domain:C", "g.m0"}


def test_a_subset_of_a_function_is_a_function():
    build = Build().entity("A").entity("B").entity("C").fact("f", "A", "B", "C")
    build.fact("g", "A", "B", unique="0").compare("subset", "f.0 f.1", "g.0 g.1", id="s")
    assert set(rule_out(build, "f", "repeat", ("f.0", "f.2")).constraints) == {"s", "g.u0"}
    assert rule_out(build, "f", "repeat", ("f.0", "f.1"), solve=True) is None


def test_a_derived_fact_type_cannot_repeat_what_is_already_unique():
    build = Build().entity("R").entity("B").value("N").fact("f", "R", "B", unique="0")
    build.fact("g", "R", "N", unique="0 1").add(Uniqueness, id="x", roles=("f.1", "g.1"))
    assert set(rule_out(build, "x", "repeat", ("g.1",)).constraints) == {"g.u1", "f.u0"}
    assert rule_out(build, "x", "repeat", ("f.1",), solve=True) is None


def test_a_greatest_count_needs_enough_values():
    build = Build().entity("A").value("B", size=2).fact("f", "A", "B")
    build.add(Frequency, roles=("f.0",), low=2, high=3)
    assert rule_out(build, "f", "greatest", ("f.0",), 3).constraints == ("domain:B",)
    assert rule_out(build, "f", "least", ("f.0",), 2, solve=True) is None


def test_a_least_count_fits_a_role_with_one_player():
    build = Build().value("A", size=1).entity("B").fact("f", "A", "B")
    build.add(Frequency, roles=("f.0",), low=2, high=3)
    assert rule_out(build, "f", "least", ("f.0",), 2, solve=True) is None


def test_the_solver_proves_what_the_rules_cannot():
    build = Build().entity("A").fact("f", "A", "A", unique="0 1")
    build.add(Ring, id="r", roles=("f.0", "f.1"), properties=("antisymmetric", "symmetric"))
    build.fact("g", "A", "A").compare("subset", "g.0 g.1", "f.0 f.1", id="s")
    build.add(Ring, id="i", roles=("g.0", "g.1"), properties=("irreflexive",))
    prover = Prover(build.done())
    assert prover.rule_out_instance("g", solve=False) is None
    assert set(prover.rule_out_instance("g", solve=True).constraints) == {"r", "s", "i"}


PROGRAM = """
import sys
from ormcore.schema.cases import significant_cases
from ormcore.prover.proofs import Prover
from support.build import Build
build = Build().entity("A").entity("B").fact("f", "A", "B", unique="0", mandatory="01")
schema = build.fact("g", "B", "A", unique="0", mandatory="01").done()
print([Prover(schema).rule_out(case, solve=False) for case in significant_cases(schema)])
sys.exit("z3" in sys.modules)
"""


def test_the_quick_rules_load_no_solver_and_ignore_the_hash_seed():
    def run(seed):
        environment = os.environ | {"PYTHONHASHSEED": seed}
        command, tests = [sys.executable, "-c", PROGRAM], Path(__file__).parents[1]
        return subprocess.run(command, cwd=tests, env=environment, capture_output=True, check=True)

    first = run("1").stdout
    assert first == run("2").stdout and first.count(b"Proof(") == 2


@needs_shared
def test_a_proof_may_follow_a_long_chain_of_mandatory_roles_into_a_join():
    (path,) = MODELS.glob("fbm/Test30*NORMACreated*.orm")
    schema = load(path).schema
    (seat,) = (each.id for each in schema.object_types if each.name == "Seat")
    view = enforceable(restrict(schema, types_in_tree(schema, new_grid(schema, seat).tree)))[0]
    cases = {verbalize_case(view, each): each for each in significant_cases(view)}
    assert len(Prover(view).rule_out(cases["Some Cinema contains no Row."], True).constraints) == 4


def test_a_repeat_is_called_possible_unless_it_is_ruled_out():
    def possibilities(size, impossible=()):
        schema = Build().entity("A").value("B", size=size).fact("f", "A", "B", unique="1").done()
        (section,) = checked_outline(schema, ["f"], impossible)
        return [line for line in section.sentences if line.startswith("It is possible")]

    assert len(possibilities(2)) == 1
    assert possibilities(1) == possibilities(2, [Case("f", "repeat", ("f.0",))]) == []
