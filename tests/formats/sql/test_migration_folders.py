"""A folder of migrations opens as the schema that they leave."""

import io
import sqlite3
from contextlib import closing

import pytest

from ormcore.atomic import WriteError
from ormcore.errors import InputError
from ormcore.formats.document.reload import reload_source
from ormcore.formats.document.sources import digest_of
from ormcore.formats.load import load, load_stream
from ormcore.formats.overwrite import write_export
from ormgrid.cli.main import main

# Any other order, or any down part, loses the last column.
FIRST = "CREATE TABLE member (id int PRIMARY KEY, a int);"
SECOND = "ALTER TABLE member RENAME COLUMN a TO b;"
THIRD = "ALTER TABLE member RENAME COLUMN b TO card -- without a semicolon"
DOWN = "DROP TABLE member;"
LAYOUTS = {
    "prisma": {
        "migrations/0_init/migration.sql": FIRST,
        "migrations/20260102030405_b/migration.sql": SECOND,
        "migrations/20260102030405_b/down.sql": DOWN,
        "migrations/20260202030405_c/migration.sql": THIRD,
    },
    "flyway": {
        "V1__a.sql": FIRST, "V1_9__b.sql": SECOND, "later/V1_10__c.sql": THIRD,
        "U1_10__c.sql": DOWN,
    },
    "flyway, repeatable": {"R__a.sql": THIRD, "V1.0__a.sql": FIRST, "V2__drop_down.sql": SECOND},
    "flyway, baseline": {
        "V1__old.sql": "CREATE TABLE old (id int);", "V2__old.sql": DOWN, "B2__all.sql": FIRST,
        "V3__b.sql": SECOND, "V10__c.sql": THIRD,
    },
    "diesel": {
        "00000000000000_setup/up.sql": FIRST, "00000000000000_setup/down.sql": DOWN,
        "20260101120000_b/up.sql": SECOND, "2026-02-01-120000_c/up.sql": THIRD,
        "2026-03-01-120000-0000_d/up.sql": "",
    },
    "golang-migrate": {
        "1_a.up.sql": FIRST, "9_2fa.up.sql": SECOND, "10_c.up.sql": THIRD, "10_c.down.sql": DOWN,
        "seed.csv": "id\n1\n",
    },
    "dbmate": {
        "20260101000000_a.sql": f"-- migrate:up\n{FIRST}\n-- migrate:down\n{DOWN}",
        "20260102000000_b.sql": f"-- migrate:up transaction:false\n{SECOND}\n-- migrate:down\n",
        "20260103000000_drop_down.sql": f"-- migrate:up\n{THIRD}\n\n-- migrate:down\n{DOWN}",
    },
}  # fmt: skip


def folder_of(tmp_path, files):
    for name, text in files.items():
        (path := tmp_path / "db" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return tmp_path / "db"


@pytest.mark.parametrize("layout", LAYOUTS)
def test_migrations_apply_in_their_order_without_down_parts(tmp_path, layout):
    document = load(folder_of(tmp_path, LAYOUTS[layout]))
    assert sorted(document.schema.facts) == ["member/card", "member/id"]
    assert document.source.format == "migrations"
    assert not any(note.unread for note in document.notes)


def test_prisma_names_the_dialect(tmp_path):
    files = LAYOUTS["prisma"] | {"migrations/migration_lock.toml": 'provider = "mysql"'}
    assert load(folder_of(tmp_path, files)).source.dialect == "mysql"


def test_what_is_not_read_has_its_file_and_line(tmp_path):
    files = {
        "V1__a.sql": FIRST.replace("member", "${schema}.member"),
        "V2__b.sql": "\n\nALTER TABLE nobody ADD a int;",
        "V3__c.java": "",
        "afterMigrate.sql": DOWN,
    }
    document = load(folder_of(tmp_path, files))
    assert {n.subject for n in document.notes if n.unread} == {"V2__b.sql, line 3", "V3__c.java"}
    assert any("afterMigrate.sql" in note.message for note in document.notes)
    assert "member/a" in document.schema.facts


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"V1__a.sql": FIRST, "V1.0__b.sql": SECOND}, "V1.0__b.sql and V1__a.sql have the same"),
        ({"pg/1_a.sql": FIRST, "my/1_a.sql": FIRST}, "in both my and pg"),
        ({"1_a.sql": b"\nCREATE TABLE caf\xe9 (a int);"}, r"1_a.sql: line 2: byte 0xE9"),
        ({"1_a.sql": "\n<<<<<<< a\n=======\n>>>>>>> b\n"}, "1_a.sql: line 2: it holds a merge"),
        ({"1_a.sql": "\nALTER TABLE a ADD b int;"}, "1_a.sql, line 2: no table could be read"),
        ({"schema.sql": FIRST}, "name its file"),
    ],
)
def test_an_unusable_folder_gets_the_place_and_the_cause(tmp_path, files, message):
    with pytest.raises(InputError, match=message):
        load(folder_of(tmp_path, files))


def test_a_new_migration_is_noticed_and_reloaded(tmp_path):
    document = load(folder := folder_of(tmp_path, LAYOUTS["golang-migrate"]))
    (folder / "README.md").write_text("Read me")
    assert digest_of(folder) == document.source.sha256
    (folder / "11_d.up.sql").write_text("ALTER TABLE member ADD city text;")
    assert digest_of(folder) != document.source.sha256
    assert "member/city" in reload_source(document, folder)[0].schema.facts


def test_no_export_replaces_a_migration_but_one_may_join_them(tmp_path, capsys):
    folder = folder_of(tmp_path, LAYOUTS["golang-migrate"])
    with pytest.raises(WriteError):
        write_export(folder / "1_a.up.sql", b"", load(folder), force=True)
    assert main(["migration", str(folder), "-o", str(folder / "11_d.up.sql")]) == 0
    assert "changed" not in capsys.readouterr().err


def test_a_stream_reads_as_the_file_of_its_name(tmp_path):
    with closing(sqlite3.connect(tmp_path / "a.db")) as database:
        database.executescript(f"{FIRST} INSERT INTO member VALUES (1, 2);")
    assert load(tmp_path / "a.db").data.path == str((tmp_path / "a.db").resolve())
    contents = {"in": FIRST.encode(), "db": (tmp_path / "a.db").read_bytes()}
    for name, data in (contents | {"member.csv": b"id,a\n1,2\n"}).items():
        document = load_stream(io.BytesIO(data), name)
        assert (sorted(document.schema.facts), document.data) == (["member/a", "member/id"], None)
