"""Nothing of a script but the structure of its tables is kept or shown."""

import json

import pytest

from ormcore.errors import InputError
from ormcore.formats.document.writer import document_bytes
from ormcore.formats.load import load
from ormcore.formats.sql.testdata.generate import generate_test_data
from ormcore.relational.stored import read_mapping
from support.sql import read

TABLE = "CREATE TABLE a (id int PRIMARY KEY, b varchar(9));\n"
TWO_REFERENCES = "FOREIGN KEY (x) REFERENCES p (id), FOREIGN KEY (y) REFERENCES p (id)"
STATEMENTS = {
    "postgresql": [
        "CREATE SUBSCRIPTION s CONNECTION 'password=HUSH' PUBLICATION p",
        "HUSH 'HUSH'",
        "1\tHUSH\tHUSH",
        "\\i /home/HUSH.sql",
        "\\copy a from stdin\n1\tHUSH;\nCREATE TABLE HUSH (x int);\n\\.",
        "IMPORT FOREIGN SCHEMA HUSH FROM SERVER HUSH INTO x",
        "CREATE TABLE t (x int /* HUSH */, -- HUSH\n y int) WITH (k = 'HUSH') TABLESPACE HUSH",
        "CREATE TABLE t (x int UNIQUE USING INDEX TABLESPACE HUSH, y int ODD 'HUSH' NOT NULL)",
        "CREATE TABLE t (x int, CONSTRAINT c ODD ('HUSH'), UNIQUE (x) ODD 'HUSH')",
        "CREATE TABLE t (x int, 'HUSH' 'HUSH', ) HUSH)",
        "CREATE TABLE t (x int4range, EXCLUDE USING gist (x WITH &&) WITH (k = 'HUSH'))",
        "CREATE FOREIGN TABLE t (x int OPTIONS (k 'HUSH')) SERVER HUSH OPTIONS (password 'HUSH')",
        "CREATE TABLE t AS SELECT 'HUSH' AS x, upper('HUSH'), id FROM a WHERE b = 'HUSH'",
        "CREATE TABLE t AS SELECT * FROM dblink('password=HUSH', 'HUSH') AS d(x int)",
        "CREATE TABLE t AS SELECT ) 'HUSH' (",
        "CREATE TABLE t AS EXECUTE p('HUSH')",
        "SELECT 'HUSH' AS x INTO t",
        "ALTER TABLE a ALTER b TYPE text USING encrypt(b, 'HUSH')",
        "ALTER TABLE a ADD c int, OWNER TO HUSH, OPTIONS (SET k 'HUSH'), ALTER b OPTIONS (HUSH)",
        "ALTER TABLE a ADD c int, ODD 'HUSH', ALTER b SET (k = 'HUSH')",
        "CREATE UNIQUE INDEX i ON a (b) WITH (k = 'HUSH') TABLESPACE HUSH WHERE id > 0",
        "CREATE TYPE t (INPUT = HUSH)",
        "CREATE TRIGGER t BEFORE INSERT ON a FOR EACH ROW EXECUTE FUNCTION f('HUSH')",
        "CREATE RULE r AS ON INSERT TO a DO ALSO SELECT 'HUSH'",
        "CREATE VIEW v AS SELECT 'HUSH' AS x; CREATE TABLE t AS TABLE v",
        "COMMENT ON COLUMN elsewhere.x IS 'HUSH'",
        "SET search_path = public, HUSH",
        "ALTER TABLE a ADD c text DEFAULT 'HUSH'::text; ALTER TABLE a ALTER c DROP DEFAULT",
        "ALTER TABLE a ALTER b SET DEFAULT E'HUSH'; ALTER TABLE a ALTER b SET DEFAULT 'new'",
        "CREATE TABLE t (x text DEFAULT 'it''s HUSH'); DROP TABLE t",
        "DO $$ BEGIN CREATE ROLE r PASSWORD 'HUSH'; ALTER TABLE a ADD c int; ODD 'HUSH'; END $$",
    ],
    "mysql": [
        "CREATE TABLE t (x int) ENGINE=FEDERATED CONNECTION='mysql://u:HUSH@h/d/t'",
        "CREATE TABLE t (x int) COMMENT='mysql://u:HUSH@h/d/t' ENGINE=FEDERATED",
        "CREATE TABLE t (x int) /*!50100 TABLESPACE HUSH */ PASSWORD 'HUSH' # HUSH\n",
        "CREATE TABLE t (x int, KEY (x) COMMENT 'HUSH', UNIQUE (x) COMMENT 'HUSH')",
        "CREATE TABLE t (x int ENGINE_ATTRIBUTE 'HUSH', y int /* HUSH */ SPECIAL='HUSH')",
        "CREATE TABLE t (x int) PARTITION BY LIST (x) (PARTITION p VALUES IN (1) COMMENT 'HUSH')",
        "CREATE TABLE t DATA DIRECTORY='/HUSH' SELECT 'HUSH', 'HUSH' AS x",
        "ALTER TABLE a ADD c int, CONNECTION='HUSH', ADD INDEX (b) COMMENT 'HUSH'",
        "CREATE DEFINER=HUSH@h TRIGGER t BEFORE INSERT ON a FOR EACH ROW SET NEW.b = 'HUSH'",
        "PREPARE s FROM 'HUSH'",
        'ALTER TABLE a ADD c char(9) DEFAULT "HUSH"; ALTER TABLE a DROP c',
        "ALTER TABLE a ADD c text DEFAULT (_utf8mb4'HUSH'); ALTER TABLE a MODIFY c text",
        "INSERT INTO a SELECT 2, 'HUSH'",
    ],
    "sqlite": [
        "CREATE TRIGGER t AFTER INSERT ON a BEGIN UPDATE a SET b = 'HUSH'; END",
        "CREATE VIRTUAL TABLE v USING csv(filename='HUSH')",
        "CREATE INDEX i ON a (b) WHERE b = 'HUSH'",
        "ATTACH 'HUSH' AS x KEY 'HUSH'",
    ],
    "sqlserver": [
        "CREATE TABLE t (x int ENCRYPTED WITH (COLUMN_ENCRYPTION_KEY = HUSH) NULL) ON [HUSH]",
        "CREATE EXTERNAL TABLE t (x int) WITH (LOCATION = 'HUSH')",
        "CREATE MASTER KEY ENCRYPTION BY PASSWORD = 'HUSH'",
        "EXEC sp_addlinkedsrvlogin 'HUSH', 'CREATE TABLE HUSH'",
        "GO\nCREATE VIEW v AS SELECT b, 'HUSH' AS h FROM a\nGO\nCREATE UNIQUE INDEX i ON v (b)",
        "SELECT * INTO t FROM OPENROWSET('x', 'Pwd=HUSH', 'HUSH')",
    ],
}


@pytest.mark.parametrize(
    ("dialect", "statement"), [(d, s) for d, statements in STATEMENTS.items() for s in statements]
)
def test_a_secret_reaches_no_document_and_no_message(dialect, statement, tmp_path, caplog):
    document = read(f"{TABLE}{statement};", dialect)
    assert b"hush" not in document_bytes(document, tmp_path / "a.ormgrid").lower()
    assert read_mapping(document).schema == document.schema
    try:
        read(statement, dialect)
    except InputError as error:
        assert "hush" not in str(error).lower()
    assert "HUSH" not in caplog.text


def test_a_default_that_is_still_there_is_kept_beside_one_that_has_gone():
    script = "CREATE TABLE t (x text DEFAULT 'old', y text DEFAULT 'it''s'); ALTER TABLE t DROP x;"
    assert read(script).source.statements[0] == (
        "CREATE TABLE t (x text DEFAULT '', y text DEFAULT 'it''s')"
    )


def test_an_unread_statement_is_named_by_its_kind_and_line():
    (note,) = read(f"{TABLE}\ncreate external table x password 'HUSH';").notes
    assert note.subject == "line 3"
    assert note.message.startswith("A CREATE EXTERNAL TABLE statement was not read")


def test_a_document_of_version_2_loses_its_secrets_and_no_table(tmp_path):
    path = tmp_path / "a.ormgrid"
    stored = json.loads(
        document_bytes(read("CREATE TABLE a (id int) COMMENT 'u:HUSH@h'", "mysql"), path)
    )
    stored["ormgrid"] = 2
    stored["source"]["statements"] = [
        "CREATE TABLE a (id int) COMMENT 'u:HUSH@h' ENGINE=FEDERATED CONNECTION='HUSH'",
        "ALTER TRIGGER HUSH ON a",
    ]
    starts = ("CHANGE MASTER TO MASTER_PASSWORD='HUSH'", "CREATE TABLE t AS SELECT 'HUSH'")
    causes = (
        "ormgrid does not know this kind of statement",
        "“HUSH” was not expected where it stands",
    )
    stored["notes"] = [
        {"subject": "line 2", "message": f"“{start}…” was not read as MySQL or MariaDB: {cause}."}
        for start, cause in zip(starts, causes, strict=True)
    ]
    path.write_text(json.dumps(stored))
    document = load(path)
    assert b"HUSH" not in document_bytes(document, path)
    assert "HUSH" not in repr(generate_test_data(document))
    assert list(read_mapping(document).tables) == ["a"]
    assert [note.unread for note in document.notes] == [True, True]
    assert [note.message.partition(" was not")[0] for note in document.notes] == [
        "A statement",
        "A CREATE TABLE statement",
    ]


@pytest.mark.parametrize("comment", ["'password ''HUSH'''", r"'u:\'HUSH\\\n'", "\"a 'HUSH'\""])
@pytest.mark.parametrize(
    "columns", ["id int", "x int, y int, PRIMARY KEY (x, y), " + TWO_REFERENCES]
)
def test_version_2_loses_a_connection_string_however_it_was_quoted(tmp_path, columns, comment):
    path = tmp_path / "a.ormgrid"
    tables = [
        "CREATE TABLE p (id int PRIMARY KEY) COMMENT 'It''s ours' AUTO_INCREMENT=5",
        f"CREATE TABLE a ({columns}) COMMENT {comment}",
    ]
    stored = json.loads(document_bytes(read(";".join(tables), "mysql"), path))
    assert "HUSH" in json.dumps(stored["schema"])
    stored["ormgrid"] = 2
    stored["source"]["statements"] = [tables[0], tables[1] + " ENGINE=SPIDER"]
    path.write_text(json.dumps(stored))
    document = load(path)
    assert b"HUSH" not in document_bytes(document, path)
    assert document.schema.types["p"].note == "It's ours"
