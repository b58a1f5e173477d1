"""Applies the statements of a script to a catalog, one by one. Nothing is ever run."""

import re
from contextlib import suppress
from dataclasses import replace

from ormcore.document import Dialect
from ormcore.relational.catalog import Catalog, Key, Name
from ormcore.relational.ddl import changes, tables
from ormcore.relational.ddl.alter_table import alter_table
from ormcore.relational.ddl.constraints import read_index, read_plain_index
from ormcore.relational.ddl.create_table import create_table
from ormcore.relational.ddl.cursor import Cursor, Unreadable, parse_condition
from ormcore.relational.ddl.kinds import DEPENDS, is_irrelevant, kind_of
from ormcore.relational.ddl.queries import Queries
from ormcore.relational.ddl.readback import plain_statements
from ormcore.relational.ddl.statements import routine_kind, statements
from ormcore.relational.ddl.types import alter_type, create_type
from ormcore.relational.dialects import quoted_name

_DO_BLOCK = re.compile(r"(?is)DO\s+(\$\w*\$)\s*BEGIN\b(.*?)(?:\bEXCEPTION\b.*)?\bEND\W*\1")
_EXECUTED_TEXT = re.compile(
    r"(?is)EXEC(?:UTE)?\s*(?:\(|\S*sp_executesql\s(?:\s*@\w+\s*=)?)\s*N?'((?:[^']|'')*)'\s*\)?"
)
_EXECUTED_LITERAL = re.compile(r"(?i)\bEXECUTE\s+'((?:[^']|'')*+)'(?=\s*;)")
_GUARDS = re.compile(r"(?is)\bIF\s+NOT\s+EXISTS\s*\(.*?\)\s*THEN\b|\bEND\s+IF\b")
_DEFINES = re.compile(r"(?i)\b(?:CREATE|ALTER|DROP)\s+(?:TABLE|TYPE|DOMAIN|UNIQUE|INDEX)\b")
_CALL = re.compile(r"(?i)(?:CALL|EXEC(?:UTE)?|SELECT|PERFORM)\s+(?:\S+\.)?[`\"\[]?(\w+)")
_RUNS_A_VARIABLE = re.compile(
    r"(?i)EXEC(?:UTE)?\s*(?:\(|\S*sp_executesql\s)\s*@\w+(?!\w|\s*=\s*N?')"
)
_FROM_QUERY = re.compile(
    r"(?is)CREATE\s[^(]*\bTABLE\s.*\b(?:SELECT|AS\s+(?:TABLE|VALUES|EXECUTE))\b|(?:SELECT|WITH)\b.*\bINTO\b"
)
_DEFAULT_TEXT = re.compile(r"""(?is)\bDEFAULT\b[\s(]*\w*((['"])(?:\\.|\2\2|(?!\2).)*+\2?)""")
_SCHEMA_ELEMENTS = (
    *(f"CREATE {kind}" for kind in ("TABLE", "UNLOGGED", "UNIQUE", "INDEX", "VIEW", "OR REPLACE")),
    *(f"CREATE {kind}" for kind in ("CLUSTERED", "NONCLUSTERED", "RECURSIVE", "SEQUENCE")),
    "CREATE TRIGGER", "CREATE CONSTRAINT", "CREATE TYPE", "CREATE DOMAIN",
    "GRANT", "REVOKE", "DENY",
)  # fmt: skip
_SHADOW_TABLES = ("content", "data", "idx", "docsize", "config", "segments", "segdir", "stat",
                  "node", "parent", "rowid")  # fmt: skip


class CatalogBuilder:
    """A catalog, and the structure in the statements that it was built from."""

    def __init__(self, dialect: Dialect) -> None:
        self.catalog = Catalog(dialect)
        self.statements: list[str] = []  # applied to a new builder, they give the same catalog
        self.skipped: set[str] = set()  # the kinds of thing that are not modelled, in the plural
        self.remarks: list[tuple[str, str]] = []  # a subject, and what the user should know of it
        self._unread: list[tuple[str, str]] = []
        self._views: dict[str, str] = {}
        self._definers = {"addgeometrycolumn", "sp_bindrule"}  # routines that change tables
        self._savepoints: dict[str, int] = {}  # how many statements a ROLLBACK would leave
        self._schema = self._first_database = ""
        self._is_guarded = False  # within a DO block, which leaves what exists as it is

    def apply(self, statement: str) -> list[tuple[str, str]]:
        """Makes the change that a statement asks for. Gives what was not read, with the cause."""
        self._unread = []
        self._apply(statement)
        return list(dict.fromkeys(self._unread))

    def structure(self) -> tuple[str, ...]:
        """The statements to store. A default that has gone, as after a backfill, is emptied."""
        catalog = self.catalog
        owners = (catalog.tables, catalog.partitions, catalog.types)
        columns = (c for owner in owners for t in owner.values() for c in t.columns.values())
        in_use = "\n".join({clause for column in columns for clause in column.clauses})
        return tuple(self._without_old_defaults(each, in_use) for each in self.statements)

    def _without_old_defaults(self, statement: str, in_use: str) -> str:
        if all(text in in_use for text, _ in _DEFAULT_TEXT.findall(statement)):
            return statement
        cursor = self._cursor(statement)
        source, texts = cursor.source, []
        while not cursor.done:
            if cursor.next().word == "DEFAULT":
                while cursor.word().startswith(("(", "_")):  # as in (_utf8mb4'text')
                    cursor.next()
                texts += [t for t in cursor.tokens[cursor.at : cursor.at + 1] if t.is_string]
        for text in reversed(texts):
            if source[text.start : text.end] not in in_use:
                source = f"{source[: text.start]}''{source[text.end :]}"
        return source[cursor.tokens[0].start :]

    def add_routine(self, name: str) -> None:
        """Notes a function or a procedure that changes tables when it is called."""
        self._definers.add(name.lower())

    def _apply(self, statement: str) -> None:
        try:
            self._dispatch(statement.strip())
        except Unreadable as cause:
            self._unread.append((kind_of(statement), str(cause)))

    def _cursor(self, statement: str) -> Cursor:
        return Cursor.over(statement, self.catalog.dialect, self._schema)

    def _dispatch(self, statement: str) -> None:
        if self.catalog.dialect in ("postgresql", "sqlite"):
            self._follow_transaction(statement[:200].upper().split())
        plain = plain_statements(statement, self.catalog)
        if plain is None and _FROM_QUERY.match(statement) and not routine_kind(statement):
            plain = self._restated(statement)
        call = _CALL.match(statement)
        if plain is not None:
            for each in plain:
                self._apply(each)
        elif kind := routine_kind(statement):
            self.skipped.add(kind)
            with suppress(Unreadable):  # a trigger on a view, say
                self._add_view(statement) if kind == "views" else self._add_trigger(statement)
        elif (call and call[1].lower() in self._definers) or _RUNS_A_VARIABLE.match(statement):
            raise Unreadable(DEPENDS)
        elif not statement or is_irrelevant(statement):
            self.skipped |= (
                {"row policies"} if re.match(r"(?i)CREATE\s+POLICY", statement) else set()
            )
        elif re.match(r"(?i)[\\.:]|SOURCE\b", statement):
            raise Unreadable("ormgrid opens no other file; join the scripts into one")
        elif re.match(r"(?i)DO\b", statement):
            self._apply_block(statement)
        elif re.match(r"(?i)CREATE\s+SCHEMA\b", statement):
            self._apply_elements(self._cursor(statement))
        elif text := _EXECUTED_TEXT.fullmatch(statement):
            self._apply_all(text[1].replace("''", "'"))
        else:
            cursor = self._cursor(statement)
            if self._read(cursor):
                self.statements.append(cursor.kept())
            self._unread += cursor.omissions.unread

    def _restated(self, statement: str) -> list[str] | None:
        cursor = self._cursor(statement)
        found = Queries(self.catalog, self._views, self._schema).table_statements(cursor)
        self._unread += cursor.omissions.unread
        return found

    def _add_view(self, statement: str) -> None:
        """Keeps a view while the script is read, since an index or a table may come from it."""
        if head := re.search(r"(?i)\bVIEW\s+(?:IF\s+NOT\s+EXISTS\s+)?([^\s(]+)", statement):
            key = self._cursor(head[1]).qualified().key
            self.catalog.unmodelled.add(key)
            if not statement.upper().startswith("ALTER") or self.catalog.dialect == "sqlserver":
                self._views[key] = statement

    def _add_trigger(self, statement: str) -> None:
        """Notes a trigger that runs on INSERT, by its name and its table alone."""
        head = re.search(
            r"(?is)\b(?:TRIGGER|RULE)\s+(?:IF\s+NOT\s+EXISTS\s+)?(.*?\b(?:ON|TO)\s+(?:INSERT\s+TO\s+)?(?:\"[^\"]*\"|`[^`]*`|\[[^\]]*\]|\S)+)",
            statement,
        )
        if not head:
            return
        cursor = self._cursor(head[1])
        name = cursor.path()[-1]
        while not cursor.take("ON", "TO") or cursor.sees("INSERT", "UPDATE", "DELETE"):
            cursor.next()
        table = tables.table_named(self.catalog, cursor.qualified())
        if statement.upper().startswith("ALTER"):
            new = self._cursor(statement)
            if not (
                new.skip_to("RENAME TO") and new.take("RENAME TO") and name.text in table.triggers
            ):
                return
            self._apply(f"DROP TRIGGER {name.sql} ON {table.name.sql}")
            name = new.name()
        inserts = statement.upper().startswith("ALTER") or any(
            token.word == "INSERT" for token in cursor.tokens
        )
        if (inserts or self.catalog.dialect == "sqlserver") and name.text not in table.triggers:
            table.triggers.append(name.text)
            self.statements.append(f"CREATE TRIGGER {name.sql} AFTER INSERT ON {table.name.sql}")

    def _apply_block(self, statement: str) -> None:
        """Migration tools wrap a statement in DO so that it can be run twice."""
        if not _DEFINES.search(statement):
            return
        block = _DO_BLOCK.match(statement)
        body = _GUARDS.sub(" ", block[2]) if block else ""
        body = _EXECUTED_LITERAL.sub(lambda text: text[1].replace("''", "'"), body)
        if not block or re.search(r"(?i)\b(?:THEN|LOOP|EXECUTE)\b", body):
            raise Unreadable(DEPENDS)
        self._is_guarded = True
        try:
            self._apply_all(body)
        finally:
            self._is_guarded = False

    def _apply_elements(self, cursor: Cursor) -> None:
        """The statements inside a CREATE SCHEMA have no semicolons, and define things in it."""
        cursor.expect("CREATE SCHEMA")
        cursor.take("IF NOT EXISTS", "AUTHORIZATION")
        schema, elements = cursor.name(), []
        cursor.skip_to(*_SCHEMA_ELEMENTS)
        while not cursor.done:
            start = cursor.at
            cursor.next()
            cursor.skip_to(*_SCHEMA_ELEMENTS)
            elements.append(cursor.since(start))
        inside, outside = (
            f"SET search_path TO {quoted_name(name, self.catalog.dialect)}"
            for name in (schema.key, self._schema or "public")
        )
        for each in (inside, *elements, outside):
            self._apply(each)

    def _apply_all(self, script: str) -> None:
        for inner in statements(script.encode(), self.catalog.dialect):
            if inner.kind in ("definition", "data", "triggers", "views"):
                self._apply(inner.text.decode())

    def _follow_transaction(self, words: list[str]) -> None:
        verb = words[0] if words else ""
        point = words[-1] if verb == "SAVEPOINT" or "TO" in words else ""
        if verb in ("BEGIN", "START", "SAVEPOINT"):
            self._savepoints[point] = len(self.statements)
        elif verb in ("COMMIT", "END"):
            self._savepoints.clear()
        elif verb == "ROLLBACK" and point in self._savepoints:
            kept, unmodelled = self.statements[: self._savepoints[point]], self.catalog.unmodelled
            self._savepoints = self._savepoints if point else {}
            self.catalog = Catalog(self.catalog.dialect, unmodelled=unmodelled)
            self.statements, self._schema = [], ""
            for statement in kept:
                self._apply(statement)

    def _read(self, cursor: Cursor) -> bool:
        """Whether the statement, now applied, is one to keep."""
        catalog, kept = self.catalog, True
        if cursor.take("USE"):  # a dump may hold several databases
            name = cursor.next().text.lower()
            self._first_database = self._first_database if catalog.tables else name
            is_other = catalog.dialect == "mysql" and name != self._first_database
            self._schema, kept = name if is_other else "", catalog.dialect == "mysql"
        elif cursor.take("CREATE OR REPLACE", "CREATE"):
            kept = self._create(cursor)
        elif cursor.take(
            *(f"ALTER {kind}TABLE" for kind in ("", "IGNORE ", "ONLINE ", "FOREIGN "))
        ):
            return alter_table(cursor, catalog)
        elif cursor.take("ALTER TYPE", "ALTER DOMAIN"):
            kept = alter_type(cursor, catalog)
        elif cursor.take("ALTER SCHEMA"):
            kept = changes.alter_schema(cursor, catalog)
        elif cursor.take("ALTER INDEX"):
            kept = changes.alter_index(cursor, catalog)
        elif cursor.take("DROP"):
            kept = changes.drop(cursor, catalog, self._first_database)
        elif cursor.take("ROWS IN"):
            return self._fill(cursor)
        elif cursor.take("TRUNCATE TABLE", "TRUNCATE"):
            kept = self._empty(cursor)
        elif cursor.take("RENAME TABLE"):
            for item in cursor.items():
                with item.dispensable("A part of a RENAME TABLE statement"):
                    table = tables.table_named(catalog, item.qualified())
                    item.expect("TO")
                    tables.rename_table(catalog, table, item.qualified())
        elif cursor.sees("EXEC", "EXECUTE"):
            changes.sp_rename(cursor, catalog)
        elif cursor.take(*(f"SET {scope}SEARCH_PATH" for scope in ("", "LOCAL ", "SESSION "))):
            cursor.take("=", "TO")
            first = cursor.name().text
            self._schema = "" if first.lower() in ("public", "$user", "default", "") else first
        elif subject := cursor.take("COMMENT ON TABLE", "COMMENT ON COLUMN"):
            kept = changes.comment_on(cursor, catalog, subject.endswith("COLUMN"))
        else:
            raise Unreadable("ormgrid does not know this kind of statement")
        cursor.omit_rest()
        return kept

    def _fill(self, cursor: Cursor) -> bool:
        """Reads ROWS IN, ormgrid's own stand-in for the statements that fill a table."""
        with suppress(Unreadable):
            table = tables.table_named(self.catalog, cursor.qualified())
            while table.name.key in self.catalog.partitions and table.parents:
                table = tables.table_named(self.catalog, replace(table.name, key=table.parents[0]))
            source = cursor.take("FROM") and tables.find_table(self.catalog, cursor.qualified())
            if not table.seeded and (not source or source.seeded):
                table.seeded = True
                self.statements.append(f"ROWS IN {table.name.sql}")
        return False

    def _empty(self, cursor: Cursor) -> bool:
        names = (
            item.qualified() for item in cursor.items() if item.take("ONLY") or not item.sees("#")
        )
        filled = [t for name in names if (t := tables.find_table(self.catalog, name)) and t.seeded]
        for table in filled:
            table.seeded = False
        return bool(filled)

    def _create(self, cursor: Cursor) -> bool:
        catalog = self.catalog
        if kind := cursor.take("TABLE", "UNLOGGED TABLE", "FOREIGN TABLE"):
            return create_table(cursor, catalog, kind == "FOREIGN TABLE")
        if cursor.take("TYPE", "DOMAIN"):
            return create_type(cursor, catalog, self._is_guarded)
        cursor.take("GLOBAL", "LOCAL")
        if not (kind := cursor.take("VIRTUAL TABLE", "TEMP TABLE", "TEMPORARY TABLE")):
            return self._create_index(cursor)
        cursor.take("IF NOT EXISTS")
        name = cursor.qualified().key
        catalog.unmodelled.add(name)
        if kind != "VIRTUAL TABLE":
            return False
        self.skipped.add("virtual tables")
        for part in _SHADOW_TABLES:
            catalog.shadows.add(f"{name}_{part}")
            catalog.tables.pop(f"{name}_{part}", None)
        return True

    def _create_index(self, cursor: Cursor) -> bool:
        unique = cursor.take("UNIQUE")
        cursor.take("CLUSTERED", "NONCLUSTERED")
        if not cursor.take("INDEX"):
            raise Unreadable("ormgrid does not know this kind of statement")
        if not unique:
            with suppress(Unreadable):  # it is no rule, so nothing is lost
                self._add_plain_index(cursor)
            return False
        cursor.take("CONCURRENTLY", "NONCONCURRENTLY")
        if_absent = cursor.take("IF NOT EXISTS")
        name = None if cursor.sees("ON") else cursor.path()[-1]
        cursor.at += 2 * bool(cursor.sees("USING"))
        cursor.expect("ON")
        if cursor.word().startswith("#"):
            return False
        cursor.take("ONLY")
        target = cursor.qualified()
        cursor.at += 2 * bool(cursor.sees("USING"))
        if tables.is_unmodelled(self.catalog, target):
            return target.key in self._views and self._index_view(target, read_index(cursor, name))
        table = tables.table_named(self.catalog, target).copy()
        if if_absent and any(key.name == name for key in table.keys):
            return False
        tables.add_constraint(self.catalog, table, read_index(cursor, name))
        tables.store(self.catalog, table)
        return True

    def _add_plain_index(self, cursor: Cursor) -> None:
        """Keeps an index's name and columns alone. They hint at how the table is used."""
        cursor.take("CONCURRENTLY")
        cursor.take("IF NOT EXISTS")
        name = None if cursor.sees("ON") else cursor.path()[-1]
        cursor.skip_to("ON")
        cursor.take("ON ONLY", "ON")
        table = tables.find_table(self.catalog, cursor.qualified())
        cursor.skip_to("(")
        index = read_plain_index(cursor, name)
        if table and index and index.columns and set(index.columns) <= set(table.columns):
            table.indexes += (Key(index.columns, name, index=True),)
            head = f"CREATE INDEX {name.sql}" if name else "CREATE INDEX"
            listed = table.column_list(index.columns)
            self.statements.append(f"{head} ON {table.name.sql} ({listed})")

    def _index_view(self, view: Name, key: Key) -> bool:
        """SQL Server holds a view's key against the table. PostgreSQL only fails a refresh."""
        if self.catalog.dialect != "sqlserver":
            self.remarks.append((view.text, "Its key is left out, as a view is not modelled."))
            return False
        picked = Queries(self.catalog, self._views, self._schema).filtered_table(view)
        if picked is None or not set(key.columns) <= set(picked[1]):
            raise Unreadable(
                f"the view {view.text} does more than pick rows and columns of a table"
            )
        table, columns, where = picked
        own = tuple(columns[name].name.key for name in key.columns)
        condition = parse_condition(where, "sqlserver") if where else None
        table.constraints.append(replace(key, columns=own, where=condition, view=view))
        listed = (
            f"{columns[name].name.sql} AS {quoted_name(name, 'sqlserver')}" for name in key.columns
        )
        query = f"SELECT {', '.join(listed)} FROM {table.name.sql}" + f" WHERE {where}" * bool(
            where
        )
        self.statements.append(f"CREATE VIEW {view.sql} AS {query}")
        return True
