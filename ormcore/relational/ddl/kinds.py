"""The kinds of statement: which bear on no table, and what a message may call one."""

import re

DEPENDS = "what it defines depends on running it"

_IRRELEVANT = re.compile(
    r"(?is)(?:SET(?!\s+(?:LOCAL\s+|SESSION\s+)?search_path)|SELECT|WITH|GRANT|REVOKE|DENY|BEGIN|START"
    r"|COMMIT|ROLLBACK|END|ELSE|IF|PRAGMA|LOCK|UNLOCK|ANALYZE|VACUUM|PRINT|DECLARE|REFRESH|RESET"
    r"|FLUSH|CALL|SHOW|SAVEPOINT|RELEASE|RETURN|RAISERROR|THROW|CHECKPOINT|DBCC|REINDEX|OPTIMIZE"
    r"|SECURITY|DEALLOCATE|CLUSTER|NOTIFY|EXPLAIN|PERFORM|RAISE|NULL|CHANGE|STOP|RECONFIGURE|BACKUP"
    r"|(?:EXEC|EXECUTE)(?!.*\b(?:sp_rename|(?:CREATE|ALTER|DROP)\s+(?:TABLE|UNIQUE|INDEX))\b)"
    r"|DROP(?!\s+(?:(?:FOREIGN\s+)?TABLE|INDEX|VIEW|TRIGGER|RULE|SCHEMA|DATABASE|TYPE|DOMAIN)\b)"
    r"|COMMENT\s+ON(?!\s+(?:TABLE|COLUMN))|CREATE\s+SCHEMA(?!.*\bCREATE\s)"
    r"|(?:CREATE|ALTER)\s+(?:OR\s+REPLACE\s+)?(?:(?:UNLOGGED\s+|TEMP\w*\s+)?SEQUENCE|DATABASE"
    r"|EXTENSION|ROLE|USER|GROUP|LOGIN|POLICY|DEFAULT|CAST|OPERATOR|COLLATION|PUBLICATION|SERVER"
    r"|SUBSCRIPTION|SYSTEM|STATISTICS|SYNONYM|TABLESPACE|TEXT|FULLTEXT|SPATIAL|VECTOR|XML|LARGE"
    r"|PRIMARY\s+XML|AUTHORIZATION|MASTER|CERTIFICATE|CREDENTIAL|A?SYMMETRIC|SECURITY|CONVERSION"
    r"|(?:PROCEDURAL\s+)?LANGUAGE|PARTITION|FOREIGN\s+DATA|(?:\w+\s+)?COLUMNSTORE))\b"
    r"|(?:CREATE|ALTER)\s+TABLE\s+(?:IF\s+NOT\s+EXISTS\s+)?['\"`\[]?(?:\#|sqlite_)"
    r"|CREATE\s+TABLE\s+(?:IF\s+NOT\s+EXISTS\s+)?'\w+_(?:data|idx|docsize|config|content|seg\w+|stat)'"
)
_VERBS = (
    "CREATE|ALTER|DROP|RENAME|COMMENT|SELECT|WITH|DO|CALL|EXEC|EXECUTE|PREPARE|IMPORT|ATTACH|USE"
    "|SOURCE|TRUNCATE|INSERT|INSTALL"
)
_NOUNS = (
    "OR|REPLACE|UNIQUE|FOREIGN|VIRTUAL|UNLOGGED|EXTERNAL|CLUSTERED|NONCLUSTERED|TABLE|INDEX|TYPE"
    "|DOMAIN|SCHEMA|DATABASE|VIEW|TRIGGER"
)
_KIND = re.compile(rf"(?i)(?:{_VERBS})\b(?:\s+(?:{_NOUNS})\b){{0,4}}")


def is_irrelevant(statement: str) -> bool:
    """Whether a statement bears on no table. Any other that is not understood is reported."""
    return bool(_IRRELEVANT.match(statement))


def kind_of(statement: str) -> str:
    """What to call a statement, in words that all come from a fixed list.

    >>> kind_of("create table t (a int)"), kind_of("hunter2")
    ('A CREATE TABLE statement', 'A statement')
    """
    if not (kind := _KIND.match(statement)):
        return "An include command" if statement.startswith(("\\", ".", ":")) else "A statement"
    words = " ".join(kind[0].upper().split())
    return f"{'An' if words[0] in 'AEI' else 'A'} {words} statement"
