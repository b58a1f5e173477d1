"""The script that fits the weights of the questions on ORM models."""

import runpy
import tomllib
from pathlib import Path

from support.build import Build

FIT = runpy.run_path(str(Path(__file__).parents[3] / "packaging" / "fit_questions.py"))


def exclusive_subtypes():
    build = Build().entity("Pet", "nr").subtype("Cat", "Pet").subtype("Dog", "Pet")
    return FIT["draft_of"](build.compare("exclusion", "Cat<Pet", "Dog<Pet").done())


def test_the_shape_that_reveals_a_rule_gains_weight_and_the_others_lose():
    weights, starts = FIT["fit"]([exclusive_subtypes()] * 4), FIT["STARTS"]
    assert weights["in several subtypes"] > starts["in several subtypes"]
    assert weights["in no subtype"] < starts["in no subtype"]
    assert weights["an optional name"] == FIT["STATED"]["an optional name"]


def test_a_feature_of_few_models_keeps_its_start():
    weights = FIT["fit"]([exclusive_subtypes()] * 3)
    assert weights["in several subtypes"] == FIT["STARTS"]["in several subtypes"]


def test_only_the_table_of_questions_is_rewritten(tmp_path):
    path = tmp_path / "weights.toml"
    path.write_text("[question]\nold = 1.0\n\n[unique]\nbase = -2.0\n")
    FIT["write"]({"base": -3.0, "a cue": 0.5}, path)
    assert tomllib.loads(path.read_text()) == {
        "question": {"base": -3.0, "a cue": 0.5},
        "unique": {"base": -2.0},
    }
