"""Reading scripts and database files as people have them."""

import sqlite3
from contextlib import closing

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ormcore.errors import InputError
from ormcore.formats.load import load, load_bytes
from ormcore.relational.ddl import cursor
from ormcore.relational.dialects import TITLES
from ormcore.relational.stored import read_mapping
from support.sql import fact_names, own_script, read, rules

TWO_TABLES = "CREATE TABLE a (id int PRIMARY KEY);\n{}\nCREATE TABLE z (id int PRIMARY KEY);\n"


def entities(document):
    return [subject.name for subject in document.schema.object_types if subject.kind == "entity"]


def unread(document):
    return [note.subject for note in document.notes if note.unread]


@pytest.mark.parametrize("dialect", TITLES)
def test_the_dialect_is_told_from_the_content_and_all_is_read(dialect):
    document = read(own_script(dialect))
    assert (document.source.dialect, document.source.dialect_named) == (dialect, False)
    assert unread(document) == []
    assert len([note for note in document.notes if "skipped" in note.message]) == 1


def test_data_does_not_decide_the_dialect():
    script = "CREATE TABLE a (id serial, b text);\nINSERT INTO a VALUES (1, '`x` ENGINE=InnoDB');"
    assert read(script).source.dialect == "postgresql"


def test_a_named_dialect_is_used():
    script = "CREATE TABLE a (id int PRIMARY KEY, b int UNIQUE)"
    assert "At most one A has no B." in rules(read(script, "sqlserver").schema)
    assert "At most one A has no B." not in rules(read(script).schema)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends_change_nothing(encoding, line_end):
    script = own_script("sqlserver").replace("Licence", "Führerschein")
    assert read(script.replace("\n", line_end).encode(encoding)).schema == read(script).schema


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_another_encoding_is_refused_with_the_cause(encoding):
    script = TWO_TABLES.format("CREATE TABLE café (id int PRIMARY KEY);")
    with pytest.raises(InputError, match="save it as UTF-8"):
        read(script.encode(encoding))


def test_a_bad_byte_in_a_table_is_named_with_its_line():
    script = TWO_TABLES.format("CREATE TABLE b (\n  x text DEFAULT 'é');")
    with pytest.raises(InputError, match="line 3: byte 0xE9 is not valid UTF-8"):
        read(script.encode("cp1252"))


@pytest.mark.parametrize(
    "text",
    [
        b"-- \xe9",
        b"INSERT INTO a VALUES (_binary '\0\xff\xfe\\';\x80');",
        b"SET @x = '\xe9\0';",
        b"CREATE TRIGGER t BEFORE INSERT ON a FOR EACH ROW SET @x = '\xe9';",
        b"CREATE VIEW v AS SELECT '\xe9';",
        b"ALTER TABLE a CONNECTION = '\xe9';",
    ],
)
def test_bytes_outside_the_structure_need_not_be_text(text):
    document = read(TWO_TABLES.encode().replace(b"{}", text), "mysql")
    assert (entities(document), unread(document)) == (["A", "Z"], [])


def test_hard_spaces_count_as_spaces_outside_quotes():
    script = "CREATE UNIQUE INDEX ON a (x); CREATE TRIGGER t BEFORE INSERT ON a EXECUTE f();"
    script = f"CREATE TABLE a (x text CHECK (x='\xa0')); {script}"
    pasted, typed = read(script.replace(" ", "\xa0")), read(script)
    assert (pasted.schema, pasted.notes) == (typed.schema, typed.notes)
    assert pasted.schema.constraint[":value:x:values"].ranges[0].low == "\xa0"


@pytest.mark.parametrize(
    ("script", "dialect"),
    [
        ("CREATE TABLE a (id int PRIMARY KEY);", "postgresql"),
        ("CREATE TABLE a (id integer PRIMARY KEY);", "sqlite"),
        ("CREATE TABLE a (b int REFERENCES b); CREATE TABLE b (id int PRIMARY KEY);", "sqlite"),
        (
            "CREATE TABLE a (id integer PRIMARY KEY); ALTER TABLE a ALTER COLUMN id TYPE int;",
            "postgresql",
        ),
        ("CREATE TABLE [a] ([id] INTEGER, [name] NVARCHAR(9), [at] DATETIME);", "sqlite"),
        ("CREATE TABLE [a] ([id] int, [name] NVARCHAR(9));", "sqlserver"),
        ("CREATE TABLE `a` (`id` int(11) unsigned);", "mysql"),
        ("CREATE TABLE a (b int CHECK (b > 0)); ALTER TABLE a DROP CHECK a_chk_1;", "mysql"),
    ],
)
def test_a_script_with_few_clues_gets_the_likeliest_dialect(script, dialect):
    assert read(script).source.dialect == dialect


def test_a_dump_of_two_databases_keeps_their_tables_apart():
    table = "DROP TABLE IF EXISTS `a`;\nCREATE TABLE `a` (id int);\n"
    assert entities(read(f"USE `one`;\n{table}USE `two`;\n{table}")) == ["A", "Two A"]


@pytest.mark.parametrize(
    "statement",
    [
        "CREATE TABLE b (id int name text);",
        "CREATE TABLE b (id int, name text;",
        "CREATE TABLE b (id int, name text));",
        "CREATE TABLE b (id int, name text DEFAULT 'open);",
        "CREATE TABLE b (id int, PRIMARY KEY (nr));",
        "CREATE TABLE b AS SELECT * FROM nowhere;",
        "CREATE TABLE a (other int);",
        "SELECT * INTO b FROM nowhere;",
        "\\i other.sql",
        "CRAETE TABLE b (id int);",
        "ALTER TABLE a ADD x int, ADD UNIQUE (y);",
        "ALTER TABLE nowhere ADD UNIQUE (y);",
        "CREATE UNIQUE INDEX i ON a (y);",
        "DO $$ BEGIN IF now() > x THEN CREATE TABLE b (id int); END IF; END $$;",
    ],
)
def test_a_statement_that_cannot_be_read_costs_only_itself(statement):
    document = read(TWO_TABLES.format(statement) + "COMMENT ON TABLE z IS 'last';")
    assert unread(document) == ["line 2"]
    assert fact_names(document.schema) == ["A has A_id", "Z has Z_id"]


@pytest.mark.parametrize(
    ("dialect", "text"),
    [
        ("postgresql", "COPY a FROM stdin;\nCREATE TABLE no (x int); it's\n\\.\n\\unrestrict x"),
        ("postgresql", "INSERT INTO a VALUES ('\\', E'\\';\nCREATE TABLE no (x int);', $x$;'$x$);"),
        ("postgresql", "-- migrate:down\nDROP TABLE a;\n-- migrate:up"),
        ("postgresql", "/* a /* b */ CREATE TABLE no (x int); */"),
        ("postgresql", "CREATE FUNCTION f() RETURNS int BEGIN ATOMIC SELECT 1; SELECT 2; END;"),
        ("postgresql", "CREATE MATERIALIZED VIEW v AS SELECT 1 x;\nCREATE UNIQUE INDEX ON v (x);"),
        ("postgresql", "CREATE TABLE p PARTITION OF a DEFAULT;\nALTER TABLE p ADD UNIQUE (id);"),
        ("postgresql", "CREATE TEMP TABLE no (x int);\nCREATE TABLE b (x int);\nDROP TABLE b;"),
        ("mysql", "INSERT INTO a VALUES ('\\';\nCREATE TABLE no (x int);');"),
        (
            "mysql",
            "CREATE PROCEDURE p() BEGIN IF 1 THEN SELECT 1; END IF; CREATE TABLE no (x int); END;",
        ),
        ("mysql", "DELIMITER $$\nCREATE FUNCTION f() BEGIN RETURN 1; END$$\nDELIMITER ;"),
        ("sqlite", "CREATE VIRTUAL TABLE f USING fts5(x);\nCREATE TABLE 'f_data'(id INTEGER);"),
        ("sqlserver", "GO\nCREATE PROC p AS\nCREATE TABLE no (x int);\nGO 2\nPRINT 'done'"),
    ],
)
def test_what_is_no_table_is_passed_over(dialect, text):
    document = read(TWO_TABLES.format(text), dialect)
    assert (entities(document), unread(document)) == (["A", "Z"], [])


@pytest.mark.parametrize(
    ("dialect", "script"),
    [
        ("sqlserver", "CREATE TABLE a (x int NOT NULL, INDEX i UNIQUE NONCLUSTERED (x))"),
        ("sqlserver", "CREATE TABLE a (x int NOT NULL)\nEXEC(N'CREATE UNIQUE INDEX i ON a (x)');"),
        ("mysql", "CREATE TABLE a (x int NOT NULL);\n/*!50001 ALTER TABLE a ADD UNIQUE (x) */;"),
        (
            "postgresql",
            "CREATE TABLE a (x int PRIMARY KEY); BEGIN; ALTER TABLE a ADD y int; ROLLBACK;",
        ),
        (
            "postgresql",
            "CREATE TABLE b (x int PRIMARY KEY); CREATE TABLE a (x int PRIMARY KEY REFERENCES b);"
            "DROP TABLE b CASCADE;",
        ),
    ],
)
def test_less_usual_ways_to_a_key_are_followed(dialect, script):
    document = read(script, dialect)
    assert document.schema == read("CREATE TABLE a (x int PRIMARY KEY)").schema
    assert document.notes == ()


def test_a_missing_semicolon_loses_no_table():
    assert entities(read(TWO_TABLES.format("CREATE TABLE b (id int)"))) == ["A", "B", "Z"]


@pytest.mark.parametrize(
    ("dialect", "history"),
    [
        (
            "postgresql",
            """CREATE TABLE old (id int, mail text UNIQUE, age int CHECK (age > 0), gone int);
            ALTER TABLE old DROP CONSTRAINT old_mail_key, DROP COLUMN gone;
            ALTER TABLE old RENAME COLUMN age TO years;
            ALTER TABLE old RENAME TO users;
            CREATE UNIQUE INDEX i ON users (id);
            ALTER TABLE ONLY public.users ADD CONSTRAINT p PRIMARY KEY USING INDEX i;
            DO $$ BEGIN ALTER TABLE users ADD CONSTRAINT n NOT NULL mail;
            EXCEPTION WHEN duplicate_object THEN null; END $$;""",
        ),
        (
            "mysql",
            """CREATE TABLE old (id int, post text, years int CHECK (years > 0), UNIQUE (years));
            RENAME TABLE old TO users;
            ALTER TABLE users CHANGE post mail text NOT NULL AFTER id, DROP INDEX years,
                ADD PRIMARY KEY (id);""",
        ),
        (
            "sqlserver",
            """CREATE TABLE old (id int NOT NULL, post text, CONSTRAINT u UNIQUE (id, post))
            ALTER TABLE old ADD years int CHECK (years > 0), CONSTRAINT p PRIMARY KEY (id)
            UPDATE old SET years = 1
            EXEC sp_rename N'dbo.old', N'users'
            EXEC sp_rename N'[users].[post]', N'mail', N'COLUMN'
            ALTER TABLE users DROP CONSTRAINT u
            ALTER TABLE users ALTER COLUMN mail text NOT NULL""",
        ),
    ],
)
def test_a_history_of_changes_reads_as_its_outcome(dialect, history):
    outcome = (
        "CREATE TABLE users (id int PRIMARY KEY, mail text NOT NULL, years int CHECK (years > 0))"
    )
    assert read(history, dialect).schema == read(outcome, dialect).schema


def test_a_guarded_type_is_created_only_if_it_is_absent():
    script = """
        DO $$ BEGIN IF NOT EXISTS (SELECT 1 FROM pg_type WHERE typname = 'mood') THEN
            EXECUTE 'CREATE TYPE mood AS ENUM (''ok'', ''bad'')'; END IF; END $$;
        DO $$ BEGIN CREATE TYPE mood AS ENUM ('ok');
            EXCEPTION WHEN duplicate_object THEN null; END $$;
        CREATE TABLE day (id int PRIMARY KEY, mood mood);"""
    document = read(script, "postgresql")
    assert "The possible values of Mood are 'ok' and 'bad'." in rules(document.schema)
    assert unread(document) == []


def test_a_constraint_that_is_switched_off_does_not_count():
    script = own_script("sqlserver") + "ALTER TABLE dbo.Vans NOCHECK CONSTRAINT CK_Size"
    assert not any("possible values" in sentence for sentence in rules(read(script).schema))
    again = read(f"{script}\nALTER TABLE dbo.Vans WITH CHECK CHECK CONSTRAINT CK_Size")
    assert again.schema == read(own_script("sqlserver")).schema


def test_data_is_never_tokenised(monkeypatch):
    seen, tokenize = [], cursor.sqlglot.tokenize
    monkeypatch.setattr(
        cursor.sqlglot, "tokenize", lambda sql, d: seen.append(sql) or tokenize(sql, d)
    )
    document = read(TWO_TABLES.format("INSERT INTO a VALUES (1), (2);\n" * 1000))
    assert len(seen) == len(document.source.statements) == 3
    assert not any("(1)" in sql for sql in seen)


def test_a_dump_may_be_larger_than_other_files(tmp_path, monkeypatch):
    monkeypatch.setattr("ormcore.formats.load.MAX_FILE_BYTES", 1000)
    (path := tmp_path / "dump").write_text(TWO_TABLES.format("INSERT INTO a VALUES (1);\n" * 100))
    assert entities(load(path)) == ["A", "Z"]


@pytest.mark.parametrize("journal", ["delete", "wal"])
def test_a_database_file_reads_as_its_script_and_is_left_alone(tmp_path, journal):
    path = tmp_path / "a #1?" / "test.db"
    path.parent.mkdir()
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(f"PRAGMA journal_mode = {journal};{own_script('sqlite')}")
    before = path.read_bytes()
    assert load(path).schema == read(own_script("sqlite")).schema
    assert (path.read_bytes(), list(path.parent.iterdir())) == (before, [path])


def test_tables_that_are_still_in_the_write_ahead_log_are_read(tmp_path):
    with closing(sqlite3.connect(tmp_path / "a.db")) as connection:
        connection.executescript("PRAGMA journal_mode = wal;" + TWO_TABLES.format(""))
        assert entities(load(tmp_path / "a.db")) == ["A", "Z"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"SELECT 1;", "it defines no table"),
        (b"\nCREATE TABLE a (x int y int);", "line 2: no table could be read"),
        (b"SQLite format 3\0" + b"x" * 200, "this SQLite database cannot be read"),
        (b"PGDMP\1\2", "pg_restore"),
        (b"<<<<<<< ours\nCREATE TABLE a (x int);\n=======\n>>>>>>> theirs\n", "merge conflict"),
    ],
)
def test_an_unusable_file_gets_one_message(tmp_path, content, message):
    (path := tmp_path / "a.sql").write_bytes(content)
    with pytest.raises(InputError, match=message):
        load(path)


def test_an_ontology_that_quotes_sql_is_no_script(tmp_path):
    text = b"name: x\ndescription: |\n  CREATE TABLE a (x int);\nontology: []\n"
    with pytest.raises(InputError, match="the ontology has no concepts"):
        load_bytes(text, tmp_path / "a.yaml")


@given(st.sampled_from(sorted(TITLES)), st.randoms(use_true_random=False))
def test_a_damaged_script_opens_or_is_refused(dialect, random):
    words = own_script(dialect).split(" ")
    for _ in range(8):
        words[random.randrange(len(words))] = random.choice(["", "(", ")", ",", *words])
    try:
        document = read(" ".join(words), dialect)
        assert document.schema.object_types
        assert read_mapping(document).schema == document.schema
    except InputError as error:
        assert str(error).startswith("test.sql: ")


@pytest.mark.parametrize("gap", [" ", "\n  "])
@pytest.mark.parametrize(("dialect", "end"), [("postgresql", ";\n"), ("sqlserver", "\nGO\n")])
@pytest.mark.parametrize("head", ["Yard", "Yard AUTHORIZATION joe", "AUTHORIZATION yard"])
def test_the_tables_inside_a_create_schema_lie_in_that_schema(dialect, end, gap, head):
    elements = (
        f"CREATE SCHEMA {head}",
        "CREATE TABLE Boat (id int NOT NULL, mark int NOT NULL)",
        "CREATE VIEW marks AS\nSELECT mark FROM Boat",
        "GRANT SELECT ON Boat TO joe",
        "CREATE TABLE Berth (id int PRIMARY KEY)",
    )
    later = ("ALTER TABLE Yard.Boat ADD PRIMARY KEY (id)", "CREATE TABLE Boat (id int PRIMARY KEY)")
    document = read(end.join([gap.join(elements), *later]), dialect)
    tables = read_mapping(document).catalog.tables
    assert (list(tables), unread(document)) == (["yard.boat", "yard.berth", "boat"], [])
    assert [key.columns for key in tables["yard.boat"].keys] == [("id",)]


def test_a_constraint_is_stored_though_the_one_that_runs_on_from_it_is_unreadable():
    document = read("CREATE TABLE a (x int, y int, UNIQUE (x) FOREIGN KEY (y) NOT b);", "sqlite")
    assert [note.unread for note in document.notes].count(True) == 1
    assert document.source.statements == ("CREATE TABLE a (x int, y int, UNIQUE (x) )",)
    assert read_mapping(document).schema == document.schema
