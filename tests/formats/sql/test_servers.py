"""A server's schema opens from its URL, as its dump does."""

from pathlib import Path

import pytest

from ormcore import Model
from ormcore.data.sources.urls import PasswordNeeded
from ormcore.errors import InputError
from ormcore.formats.document.reload import reload_source
from ormcore.formats.document.writer import save_document
from ormcore.formats.load import load
from ormcore.formats.locations import model_location
from ormgrid.cli.main import main
from support.data import location_of

AWKWARD = {
    "postgresql": r'''
        CREATE SCHEMA sales;
        CREATE TYPE sales.mood AS ENUM ('ok', 'it''s \ bad');
        CREATE DOMAIN amount AS numeric(8, 2) NOT NULL CHECK (VALUE >= 0);
        CREATE TABLE sales."Odd ""One""" (
            id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, mood sales.mood, due amount,
            code text COLLATE "C", twice numeric GENERATED ALWAYS AS (due * 2) STORED, gone date,
            dropped int, during int4range, EXCLUDE USING gist (during WITH &&));
        ALTER TABLE sales."Odd ""One""" DROP dropped;
        COMMENT ON TABLE sales."Odd ""One""" IS 'it''s; odd';
        CREATE UNIQUE INDEX ON sales."Odd ""One""" (code) WHERE gone IS NULL;
        CREATE UNIQUE INDEX ON sales."Odd ""One""" (lower(code));
        CREATE TABLE event (id int, at date, odd int REFERENCES sales."Odd ""One""",
            PRIMARY KEY (id, at), CHECK (id > 0)) PARTITION BY RANGE (at);
        CREATE TABLE event_1 PARTITION OF event FOR VALUES FROM ('2020-01-01') TO ('2021-01-01');
        CREATE TABLE animal (id serial PRIMARY KEY, legs int CHECK (legs >= 0));
        CREATE TABLE dog (breed text NOT NULL) INHERITS (animal);
        CREATE VIEW pets AS SELECT * FROM dog;''',
    "mysql": """
        CREATE TABLE `Odd ``One` (id int AUTO_INCREMENT PRIMARY KEY, mood enum('ok', 'it''s bad'),
            low int, high int, UNIQUE (low, high), CHECK (low < high)) COMMENT 'it''s; odd';
        CREATE TABLE event (id int PRIMARY KEY, odd int NOT NULL,
            FOREIGN KEY (odd) REFERENCES `Odd ``One` (id));
        CREATE VIEW pets AS SELECT * FROM event;""",
}


@pytest.fixture
def server(engine):
    if engine.name == "sqlite":
        pytest.skip("it is no server")
    return engine


@pytest.mark.parametrize("script", ["usual", "awkward"])
def test_a_server_gives_the_schema_of_its_dump(server, script, tmp_path):
    usual = Path(__file__).with_name("schemas") / f"{server.dialect}.sql"
    server.run(usual.read_text(encoding="utf-8") if script == "usual" else AWKWARD[server.dialect])
    (dump := tmp_path / "dump.sql").write_bytes(server.dump())
    read, dumped = load(model_location(location_of(server))), load(dump)
    assert read.schema.but(name="") == dumped.schema.but(name="")
    assert len(read.schema.constraints) > 8
    assert [note for note in read.notes if note.unread] == []
    assert (read.source.format, read.data) == ("server", None)


def test_a_password_is_needed_and_never_kept(server, tmp_path, capsys):
    server.run("CREATE TABLE member (id int PRIMARY KEY, card int UNIQUE);")
    if server.name != "postgresql":  # the private PostgreSQL trusts everybody
        server.run("DROP USER IF EXISTS eve@localhost;")
        server.run("CREATE USER eve@localhost IDENTIFIED BY 'SECRET';")
        server.run("GRANT SELECT ON test.* TO eve@localhost;")
        with pytest.raises(PasswordNeeded):
            Model(location_of(server, "eve"))
        assert "Member" in Model(location_of(server, "eve"), password="SECRET").type_names()
    url = location_of(server, "tester:SECRET" if server.name == "postgresql" else "eve:SECRET")
    saved = tmp_path / "shop.ormgrid"
    assert main(["convert", url, "-o", str(saved)]) == 0
    for command in ("check", "verbalize", "questions", "ddl", "testdata", "migration"):
        assert main([command, url]) == 0
    assert main(["examples", url, "--root", "Nothing"]) == 2
    assert "SECRET" not in "".join(capsys.readouterr()) + saved.read_text(encoding="utf-8")


def test_rows_change_nothing_and_a_reload_brings_new_columns(server):
    number = "serial" if server.dialect == "postgresql" else "int AUTO_INCREMENT"
    server.run(f"CREATE TABLE member (id {number} PRIMARY KEY, card int);")
    url = model_location(location_of(server))
    before = load(url)
    server.run("INSERT INTO member (card) VALUES (7), (8);")
    assert load(url) == before
    server.run("ALTER TABLE member ADD city varchar(9);")
    assert "member/city" in reload_source(before, url)[0].schema.facts


def test_a_saved_document_does_not_contact_its_server(server, tmp_path, monkeypatch):
    server.run("CREATE TABLE member (id int PRIMARY KEY, card int);")
    save_document(load(model_location(location_of(server))), saved := tmp_path / "a.ormgrid")
    contacts = []
    monkeypatch.setattr("psycopg.connect", lambda *a, **k: contacts.append(a))
    monkeypatch.setattr("pymysql.connect", lambda *a, **k: contacts.append(k))
    for command in ("check", "questions", "migration", "testdata"):
        assert main([command, str(saved)]) == 0
    assert contacts == []


def test_an_empty_database_is_refused(server):
    with pytest.raises(InputError, match="defines no table"):
        Model(location_of(server))


def test_a_url_that_went_through_a_path_still_hides_its_password():
    assert (
        str(model_location(Path("postgresql://ann:SECRET@db/shop"))) == "postgresql://ann@db/shop"
    )


def test_a_terminal_is_asked_again_after_a_wrong_password(server, monkeypatch, capsys):
    if server.name != "mariadb":
        pytest.skip("one server is enough")
    server.run("CREATE TABLE member (id int PRIMARY KEY); DROP USER IF EXISTS eve@localhost;")
    server.run("CREATE USER eve@localhost IDENTIFIED BY 'SECRET';")
    server.run("GRANT SELECT ON test.* TO eve@localhost;")
    typed = ["SECRET", "wrong"]
    monkeypatch.setattr("sys.stdin.isatty", lambda: True)
    monkeypatch.setattr("termios.tcgetattr", lambda stream: [])
    monkeypatch.setattr("ormgrid.cli.servers.on_interrupt", lambda callback: None)
    monkeypatch.setattr("ormgrid.cli.servers.getpass", lambda prompt: typed.pop())
    assert (main(["verbalize", location_of(server, "eve")]), typed) == (0, [])
    assert "Member is an entity type" in capsys.readouterr().out


def test_a_table_with_privileges_on_some_columns_is_left_out_with_a_note(server):
    if server.dialect != "mysql":
        pytest.skip("it shows all definitions to everybody")
    server.run("CREATE TABLE member (id int PRIMARY KEY); CREATE TABLE pay (id int, card int);")
    server.run("CREATE USER ida@localhost; GRANT SELECT ON member TO ida@localhost;")
    server.run("GRANT SELECT (id) ON pay TO ida@localhost;")
    document = load(model_location(location_of(server, "ida")))
    assert [t.name for t in document.schema.object_types if t.kind == "entity"] == ["Member"]
    assert [note.subject for note in document.notes if note.unread] == ["pay"]


def test_the_time_limit_holds_for_reading_the_schema(server, monkeypatch, capsys):
    if server.name != "postgresql":
        pytest.skip("one server is enough")
    monkeypatch.setattr("ormcore.formats.sql.server._POSTGRESQL", "SELECT pg_sleep(20)")
    assert main(["check", location_of(server), "--timeout", "1"]) == 2
    assert "limit of 1 s" in capsys.readouterr().err
