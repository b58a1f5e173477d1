"""A script reads as the dump of the database that the real engine makes of it."""

from ormcore.relational.stored import read_mapping
from support.sql import read

MYSQL = ("mysql", "mariadb")
PG = ("postgresql",)
ALL = (*MYSQL, *PG, "sqlite")
OLD = "CREATE TABLE o (id int PRIMARY KEY, a int NOT NULL CHECK (a > 0), b varchar(9) UNIQUE);\n"
LONG = "t" * 40

HISTORIES = {
    "table from a query": (ALL, OLD + "CREATE TABLE n AS SELECT id, a AS z FROM o;"),
    "table from a join": (
        (*MYSQL, *PG),
        OLD
        + "CREATE TABLE n AS SELECT o.*, p.a AS z FROM o JOIN (SELECT a FROM o) p ON p.a = o.a;",
    ),
    "table from a view": (
        (*MYSQL, *PG),
        OLD + "CREATE VIEW v (x) AS SELECT b FROM o;\nCREATE TABLE n AS SELECT * FROM v;",
    ),
    "table from a query, with more": (
        MYSQL,
        OLD + "CREATE TABLE n (z int, PRIMARY KEY (a)) ENGINE=InnoDB SELECT a, b FROM o;",
    ),
    "select into": (
        PG,
        OLD + "WITH w AS (SELECT a, b FROM o) SELECT a::bigint, b INTO n FROM w;"
        "CREATE TABLE m (x, y) AS TABLE n WITH NO DATA;",
    ),
    "like": (MYSQL, OLD + "CREATE TABLE n LIKE o;\nALTER TABLE n DROP INDEX b;"),
    "like, with options": (
        PG,
        OLD + "CREATE TABLE n (LIKE o); CREATE TABLE m (z int, LIKE o INCLUDING CONSTRAINTS);"
        "CREATE TABLE k (LIKE o INCLUDING ALL EXCLUDING CONSTRAINTS);"
        "ALTER TABLE k DROP CONSTRAINT k_b_key;",
    ),
    "names of PostgreSQL": (
        PG,
        f"""CREATE TABLE {LONG} ({"c" * 40} int UNIQUE, a int, b text, r int4range,
            CHECK (a > 0), CHECK (a < 9), CHECK (a > length(b)), UNIQUE (a) INCLUDE (b),
            EXCLUDE USING gist (r WITH &&));
        CREATE UNIQUE INDEX ON {LONG} (lower(b)); CREATE UNIQUE INDEX ON {LONG} ((a + 1), (a * 2));
        DROP INDEX {LONG}_lower_idx, {LONG}_expr_expr1_idx;
        ALTER TABLE {LONG} DROP CONSTRAINT {"t" * 29}_{"c" * 29}_key,
            DROP CONSTRAINT {LONG}_a_check1, DROP CONSTRAINT {LONG}_check,
            DROP CONSTRAINT {LONG}_a_b_key, DROP CONSTRAINT {LONG}_r_excl;""",
    ),
    "names that a renamed table holds": (
        PG,
        f"{OLD} ALTER TABLE o RENAME TO p; {OLD} ALTER TABLE o DROP CONSTRAINT o_pkey1,"
        "DROP CONSTRAINT o_b_key1, DROP CONSTRAINT o_a_check1;",
    ),
    "names of MySQL": (
        ("mysql",),
        """CREATE TABLE o (id int PRIMARY KEY, a int CHECK (a > 0), b int, CHECK (b > 0),
            FOREIGN KEY (a) REFERENCES o (id), FOREIGN KEY (b) REFERENCES o (id), UNIQUE ((a + b)));
        ALTER TABLE o DROP FOREIGN KEY o_ibfk_1;
        ALTER TABLE o ADD FOREIGN KEY (a) REFERENCES o (id);
        RENAME TABLE o TO n; ALTER TABLE n DROP CHECK n_chk_2, DROP FOREIGN KEY n_ibfk_3;
        DROP INDEX functional_index ON n; ALTER TABLE n ALTER CHECK n_chk_1 NOT ENFORCED;""",
    ),
    "names of MariaDB": (
        ("mariadb",),
        "CREATE TABLE o (a int CHECK (a > 0), b int, CHECK (b > 0), CHECK (b < 9));"
        "ALTER TABLE o DROP CONSTRAINT CONSTRAINT_2;",
    ),
    "a key with the name of a foreign key": (
        MYSQL,
        "CREATE TABLE o (id int PRIMARY KEY, a int, UNIQUE KEY k (a),"
        "CONSTRAINT k FOREIGN KEY (a) REFERENCES o (id)); ALTER TABLE o DROP FOREIGN KEY k;",
    ),
    "a part of a key is dropped": (
        ("mysql",),
        "CREATE TABLE o (a int, b int, c int, UNIQUE (a, b)); ALTER TABLE o DROP b;",
    ),
    "a primary key is dropped": (MYSQL, OLD + "ALTER TABLE o DROP PRIMARY KEY;"),
    "a drop cascades": (
        PG,
        OLD + "CREATE TABLE n (x int REFERENCES o, y varchar(9) REFERENCES o (b));"
        "ALTER TABLE o DROP CONSTRAINT o_pkey CASCADE, DROP b CASCADE;",
    ),
    "periods": (
        ("mariadb",),
        """CREATE TABLE o (id int PRIMARY KEY, a date, b date, PERIOD FOR p (a, b));
        CREATE TABLE n LIKE o; ALTER TABLE n DROP PERIOD FOR p;
        ALTER TABLE n ADD SYSTEM VERSIONING;""",
    ),
    "partitions of MySQL": (
        MYSQL,
        """CREATE TABLE o (a int PRIMARY KEY) PARTITION BY RANGE (a)
            (PARTITION p VALUES LESS THAN (5) COMMENT 'x', PARTITION q VALUES LESS THAN (9));
        ALTER TABLE o ADD PARTITION (PARTITION r VALUES LESS THAN (20));
        ALTER TABLE o DROP PARTITION p, q;""",
    ),
    "partitions of PostgreSQL": (
        PG,
        OLD
        + """CREATE TABLE n (a int, b int, PRIMARY KEY (a)) PARTITION BY LIST (a);
        CREATE TABLE n1 PARTITION OF n FOR VALUES IN (1); CREATE TABLE n2 PARTITION OF n DEFAULT;
        CREATE TABLE n3 PARTITION OF n FOR VALUES IN (3); ALTER TABLE n ADD c int NOT NULL;
        ALTER TABLE n DETACH PARTITION n3; CREATE UNIQUE INDEX ON n1 (b);
        ALTER TABLE n1 ADD FOREIGN KEY (b) REFERENCES o;
        ALTER TABLE n2 ADD FOREIGN KEY (b) REFERENCES o;""",
    ),
    "a parent changes": (
        PG,
        OLD + "CREATE TABLE n (z int) INHERITS (o); ALTER TABLE o ADD c int NOT NULL UNIQUE;"
        "ALTER TABLE o DROP b; ALTER TABLE o RENAME a TO x;"
        "ALTER TABLE o DROP CONSTRAINT o_a_check;",
    ),
    "a domain changes": (
        PG,
        "CREATE DOMAIN d AS int CHECK (VALUE > 0); CREATE TYPE e AS ENUM ('x');"
        "CREATE TABLE o (a d, b e, c int); ALTER DOMAIN d DROP CONSTRAINT d_check;"
        "ALTER DOMAIN d ADD CHECK (VALUE < 9); ALTER DOMAIN d SET NOT NULL;"
        "ALTER TABLE o ALTER c TYPE d; DROP TYPE e CASCADE;",
    ),
    "schemas change": (
        PG,
        OLD + "CREATE SCHEMA gone; CREATE TABLE gone.x (a int); DROP SCHEMA gone CASCADE;"
        "CREATE SCHEMA old; ALTER TABLE o SET SCHEMA old; ALTER SCHEMA old RENAME TO sales;",
    ),
    "a typed table": (
        PG,
        "CREATE TYPE r AS (a int, b text); CREATE TABLE o OF r (a WITH OPTIONS PRIMARY KEY);",
    ),
    "a savepoint": (
        (*PG, "sqlite"),
        OLD + "BEGIN;\nALTER TABLE o ADD c int;\nSAVEPOINT s;\nALTER TABLE o ADD d int;\n"
        "ROLLBACK TO s;\nCOMMIT;",
    ),
    "defaults": (
        PG,
        """CREATE TABLE o (a interval DEFAULT '0'::interval NOT NULL,
            b int[] DEFAULT ARRAY[1] NOT NULL,
            c timestamp DEFAULT (now() AT TIME ZONE 'utc') NOT NULL, d int DEFAULT -1 + 2 UNIQUE,
            e int DEFAULT CASE WHEN true THEN 1 ELSE NULL END NOT NULL,
            f text COLLATE pg_catalog."C" NOT NULL,
            g timestamptz DEFAULT '2030-01-01'::timestamp with time zone NOT NULL);""",
    ),
}


def structure(document):
    """The columns, what is required and unique, and the partitions. Engines respell the rest."""
    mapping = read_mapping(document)
    schema = mapping.schema
    assert schema == document.schema
    tables = {key: model.table for key, model in mapping.tables.items()}
    return (
        {key: set(table.columns) for key, table in tables.items()},
        {constraint.id for constraint in schema.constraints},
        {
            key: {(part.name, part.bound) for part in table.partitioning.parts}
            for key, table in tables.items()
            if table.partitioning
        },
    )


def test_a_script_reads_as_what_the_engine_makes_of_it(engine):
    for name, (engines, script) in HISTORIES.items():
        if engine.name in engines:
            engine.reset()
            engine.run(script)
            written, dumped = read(script, engine.dialect), read(engine.dump(), engine.dialect)
            assert [n for n in written.notes + dumped.notes if n.unread] == [], name
            assert structure(written) == structure(dumped), name
