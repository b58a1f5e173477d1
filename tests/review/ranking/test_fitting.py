"""The script that fits the weights."""

import runpy
from pathlib import Path

import pytest

FIT = runpy.run_path(str(Path(__file__).parents[3] / "packaging" / "fit_ranking.py"))


def history(tmp_path):
    barns = "CREATE TABLE barns (id int PRIMARY KEY);"
    old = "CREATE TABLE goats (id int PRIMARY KEY, barn_id int, tame boolean, age int, gone int);"
    new = """CREATE TABLE goats (
        id int PRIMARY KEY, barn_id int REFERENCES barns, tame boolean NOT NULL, age int);"""
    (tmp_path / "old.sql").write_text(barns + old)
    (tmp_path / "new.sql").write_text(barns + new)
    return [FIT["read_catalog"](tmp_path / name) for name in ("old.sql", "new.sql")]


def test_a_candidate_is_labelled_by_the_newer_schema(tmp_path):
    rows = list(FIT["samples"]("farm", *history(tmp_path)))
    added = {(row.rule.kind, *row.rule.columns) for row in rows if row.added}
    assert added == {("not null", "tame"), ("foreign key", "barn_id")}
    assert {column for row in rows for column in row.rule.columns} == {"barn_id", "tame", "age"}


def test_a_feature_of_added_rules_gains_weight(tmp_path):
    pytest.importorskip("sklearn")
    schemas = history(tmp_path)
    rows = [row for project in "abcdefgh" for row in FIT["samples"](project, *schemas)]
    weights = FIT["fit"]([row for row in rows if row.rule.kind == "not null"])
    assert weights["type boolean"] > 0 > weights["type integer"]
