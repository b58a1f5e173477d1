import sqlite3
from contextlib import closing

import pytest

from ormcore.atomic import WriteError
from ormcore.formats.document.bundled import bundled_models
from ormcore.formats.overwrite import SQL_HEADER, unused_path, write_export
from support.documents import orders_file, pets_file
from support.shared import SHARED, needs_shared

DUMP = "-- MariaDB dump\n/*!40101 SET NAMES utf8 */;\nDROP TABLE a; create table `a` (b int);"
MODELS = {
    "a newer document": b'{"ormgrid": 99}',
    "a document in conflict": b'<<<<<<< ours\n{\n "ormgrid": 1,\n=======\n',
    "FBM": b'<?xml version="1.0"?>\n<Model XSDVersionNr="1.7"><ORMModel/>',
    "NORMA in UTF-16": '<ormRoot:ORMModel xmlns:ormRoot="x">'.encode("utf-16"),
    "Ossie": b"# Flights\nversion: 1\nontology:\n  - concept: A\n",
    "Ossie as JSON": b'{"name": "a", "ontology": []}',
    "a semantic model": b"semantic_model:\n- name: a\n",
    "a dump": DUMP.encode(),
    "SQL Server": "USE [a]\r\nGO\r\nCREATE TABLE [dbo].[b] (c int)".encode("utf-16"),
    "an unlogged table": b"CREATE UNLOGGED TABLE a (b int);",
    "someone's migration": b"ALTER TABLE a ADD UNIQUE (b);",
    "someone's data": b"BEGIN;\nINSERT INTO a VALUES (1);",
}


def assert_kept(path):
    before = path.read_bytes()
    with pytest.raises(WriteError, match="no export replaces"):
        write_export(path, b"a table")
    assert path.read_bytes() == before


@pytest.mark.parametrize("content", MODELS.values(), ids=MODELS)
def test_a_model_is_told_by_its_content(tmp_path, content):
    (tmp_path / "grid.txt").write_bytes(content)
    assert_kept(tmp_path / "grid.txt")


def test_real_files_are_kept_under_any_name_and_behind_a_link(tmp_path):
    with closing(sqlite3.connect(tmp_path / "shop")) as database:
        database.execute("CREATE TABLE a (b)")
    (tmp_path / "link.html").symlink_to(orders_file(tmp_path))
    renamed = pets_file(tmp_path).rename(tmp_path / "pets.json")
    for path in (tmp_path / "shop", tmp_path / "link.html", renamed):
        assert_kept(path)


@needs_shared
def test_every_shared_model_is_kept_under_another_name(tmp_path):
    models = [path for path in SHARED.rglob("*") if path.suffix in (".orm", ".fbm", ".yaml")]
    assert models
    for model in models:
        (tmp_path / "grid.txt").write_bytes(model.read_bytes())
        assert_kept(tmp_path / "grid.txt")


def test_a_model_too_damaged_to_recognise_is_told_by_its_name(tmp_path):
    (tmp_path / "Club.ORM").write_text("<?xml vers")
    assert_kept(tmp_path / "Club.ORM")


def test_no_export_poses_as_a_document_or_joins_the_examples(tmp_path):
    for path in (tmp_path / "new.ormgrid", bundled_models()[0].with_suffix(".txt")):
        with pytest.raises(WriteError):
            write_export(path, b"a table")
        assert not path.exists()


@pytest.mark.parametrize(
    "earlier",
    [
        "",
        "Customer | Order\nAnn | 1001\n",
        '{"format": 1, "grids": [{"instances": {"ontology": []}}]}',
        "<!DOCTYPE html>\n<p>\nCreate Table</p>",
        f"{SQL_HEADER} from shop.sql\nINSERT INTO a VALUES (1);",
    ],
)
def test_an_earlier_export_is_replaced(tmp_path, earlier):
    (tmp_path / "out.sql").write_text(earlier)
    write_export(tmp_path / "out.sql", b"new")
    assert (tmp_path / "out.sql").read_bytes() == b"new"


def test_an_unused_path_is_numbered(tmp_path):
    for expected in ("a.orm", "a-2.orm", "a-3.orm"):
        unused_path(tmp_path / "a.orm").touch()
        assert (tmp_path / expected).exists()
