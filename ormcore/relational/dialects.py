"""The dialects of SQL, and how each writes a name or a text."""

from ormcore.document import Dialect, Document
from ormcore.errors import OrmgridError

TITLES: dict[Dialect, str] = {
    "postgresql": "PostgreSQL",
    "mysql": "MySQL or MariaDB",
    "sqlserver": "SQL Server",
    "sqlite": "SQLite",
}
SQLGLOT_NAMES: dict[Dialect, str] = {
    "postgresql": "postgres",
    "mysql": "mysql",
    "sqlserver": "tsql",
    "sqlite": "sqlite",
}
_ALIASES: dict[str, Dialect] = {
    "postgres": "postgresql", "pg": "postgresql", "mariadb": "mysql",
    "mssql": "sqlserver", "tsql": "sqlserver", "sqlite3": "sqlite",
}  # fmt: skip


def dialect_named(name: str) -> Dialect:
    """The dialect that goes by a name.

    >>> dialect_named("MariaDB"), dialect_named("SQL Server")
    ('mysql', 'sqlserver')
    """
    known = {dialect: dialect for dialect in TITLES} | _ALIASES
    if found := known.get("".join(filter(str.isalnum, name.lower()))):
        return found
    raise OrmgridError(f"There is no dialect '{name}'. Choose from {', '.join(TITLES)}.")


def usual_dialect(document: Document) -> Dialect:
    """The dialect to write where none is chosen: that of the schema's source, or PostgreSQL."""
    return (document.source and document.source.dialect) or "postgresql"


def quoted_name(name: str, dialect: Dialect) -> str:
    """A name as a delimited identifier.

    >>> print(quoted_name("a]b", "sqlserver"), quoted_name('a"b', "sqlite"))
    [a]]b] "a""b"
    """
    opening, closing = {"mysql": ("`", "`"), "sqlserver": ("[", "]")}.get(dialect, ('"', '"'))
    return opening + name.replace(closing, closing * 2) + closing


def quoted_text(text: str, dialect: Dialect) -> str:
    """A text as a string literal."""
    if dialect == "mysql":
        text = text.replace("\\", "\\\\")
    prefix = "N" if dialect == "sqlserver" else ""
    return prefix + "'" + text.replace("'", "''") + "'"


def comment(text: str) -> str:
    """A text as a comment on one line, so that no name in it can become a statement."""
    return "-- " + " ".join("".join(c if c.isprintable() else " " for c in text).split())
