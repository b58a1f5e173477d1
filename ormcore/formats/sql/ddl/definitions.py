"""Applies the statements of a script to a catalog, one by one. Nothing is ever run."""

import re
from contextlib import suppress
from dataclasses import replace

from ormcore.document import Dialect
from ormcore.formats.sql.catalog import Catalog, Check, Column, ColumnType, Table
from ormcore.formats.sql.ddl import tables
from ormcore.formats.sql.ddl.alter_table import alter_table
from ormcore.formats.sql.ddl.columns import DOMAIN_VALUE, read_column
from ormcore.formats.sql.ddl.constraints import read_constraint, read_index
from ormcore.formats.sql.ddl.create_table import create_table
from ormcore.formats.sql.ddl.cursor import Cursor, Unreadable
from ormcore.formats.sql.ddl.statements import statements
from ormcore.formats.sql.dialects import quoted_name

# The statements that bear on no table. Anything else that is not understood is reported.
_IRRELEVANT = re.compile(
    r"(?i)(?:SET(?!\s+search_path)|SELECT(?![^(]*\bINTO\s+[^\s@#])|WITH|GRANT|REVOKE|DENY|BEGIN|START|COMMIT|ROLLBACK|END"
    r"|ELSE|IF|PRAGMA|LOCK|UNLOCK|ANALYZE|VACUUM|PRINT|DECLARE|TRUNCATE|REFRESH|RESET|FLUSH|CALL|SHOW"
    r"|SAVEPOINT|RELEASE|RETURN|RAISERROR|CHECKPOINT|DBCC|REINDEX|OPTIMIZE|SECURITY|DEALLOCATE"
    r"|(?:EXEC|EXECUTE)(?!.*\b(?:sp_rename|(?:CREATE|ALTER)\s+(?:TABLE|UNIQUE))\b)"
    r"|DROP(?!\s+(?:TABLE|INDEX))|COMMENT\s+ON(?!\s+(?:TABLE|COLUMN))"
    r"|(?:CREATE|ALTER)\s+(?:OR\s+REPLACE\s+)?(?:(?:GLOBAL\s+|LOCAL\s+)?TEMP\w*|SEQUENCE|SCHEMA"
    r"|DATABASE|EXTENSION|ROLE|USER|LOGIN|POLICY|DEFAULT|CAST|OPERATOR|COLLATION|PUBLICATION|SERVER"
    r"|STATISTICS|SYNONYM|TABLESPACE|TEXT|FULLTEXT|SPATIAL|XML|PRIMARY\s+XML|LARGE|AUTHORIZATION"
    r"|(?:PROCEDURAL\s+)?LANGUAGE|PARTITION|FOREIGN\s+DATA|(?:\w+\s+)?COLUMNSTORE))\b"
    r"|CREATE\s+TABLE\s+(?:IF\s+NOT\s+EXISTS\s+)?['\"`]?(?:\#|sqlite_)"
    r"|CREATE\s+TABLE\s+(?:IF\s+NOT\s+EXISTS\s+)?'\w+_(?:data|idx|docsize|config|content|seg\w+|stat)'",
    re.S,
)
_DO_BLOCK = re.compile(r"(?is)DO\s+(\$\w*\$)\s*BEGIN\b(.*?)(?:\bEXCEPTION\b.*)?\bEND\W*\1")
_EXECUTED_TEXT = re.compile(
    r"(?is)EXEC(?:UTE)?\s*(?:\(|\S*sp_executesql\s)\s*N?'((?:[^']|'')*)'\s*\)?"
)
_GUARDS = re.compile(r"(?is)\bIF\s+NOT\s+EXISTS\s*\(.*?\)\s*THEN\b|\bEND\s+IF\b")
_TRIGGER = re.compile(
    r"(?is).*?\b(?:TRIGGER|RULE)\s+(?:IF\s+NOT\s+EXISTS\s+)?(.*?\b(?:ON|TO)\s+\S+)"
)
_SHADOW_TABLES = ("content", "data", "idx", "docsize", "config", "segments", "segdir", "stat",
                  "node", "parent", "rowid")  # fmt: skip


class CatalogBuilder:
    """A catalog, and the statements that it was built from."""

    def __init__(self, dialect: Dialect) -> None:
        self.catalog = Catalog(dialect)
        self.statements: list[str] = []  # applied to a new builder, they give the same catalog
        self.views: set[str] = set()
        self._committed: int | None = None  # how many statements a ROLLBACK would leave
        self._schema = self._first_database = ""

    def apply(self, statement: str) -> None:
        """Makes the change that a statement asks for. Raises `Unreadable`."""
        if self.catalog.dialect in ("postgresql", "sqlite"):
            self._follow_transaction(statement.upper().split())
        if not statement or _IRRELEVANT.match(statement):
            return
        if re.match(r"(?i)[\\.:]|SOURCE\b", statement):
            raise Unreadable("ormgrid opens no other file; join the scripts into one")
        if re.match(r"(?i)DO\b", statement):
            self._apply_block(statement)
        elif text := _EXECUTED_TEXT.fullmatch(statement):
            self._apply_all(text[1].replace("''", "'"))
        elif re.match(
            r"(?is)CREATE\s+(?!TABLE|INDEX|UNIQUE|TYPE)[^(]*?\b(?:TRIGGER|RULE)\s", statement
        ):
            self.add_trigger(statement)
        elif self._read(Cursor.over(statement, self.catalog.dialect, self._schema), statement):
            self.statements.append(statement)

    def add_view(self, statement: str) -> None:
        """Notes the name of a view, since an index may be on it."""
        if head := re.search(r"(?i)\bVIEW\s+(?:IF\s+NOT\s+EXISTS\s+)?([^\s(]+)", statement):
            with suppress(Unreadable):
                cursor = Cursor.over(head[1], self.catalog.dialect, self._schema)
                self.views.add(cursor.qualified().key)

    def add_trigger(self, statement: str) -> None:
        """Notes which table a trigger is on. SQLite's are kept whole, to make them again."""
        if not (head := _TRIGGER.match(statement)):
            return
        try:
            cursor = Cursor.over(head[1], self.catalog.dialect, self._schema)
            name = cursor.path()[-1]
            while not cursor.take("ON", "TO") or cursor.sees("INSERT", "UPDATE", "DELETE"):
                cursor.next()
            table = tables.table_named(self.catalog, cursor.qualified())
        except Unreadable:  # it is on a view, say
            return
        if re.search(r"(?i)\bINSERT\b", head[1]) or self.catalog.dialect == "sqlserver":
            table.triggers.append(name.text)
        if self.catalog.dialect == "sqlite":
            table.dependents.append((name.key, statement))
        self.statements.append(statement if self.catalog.dialect == "sqlite" else head[0])

    def _apply_block(self, statement: str) -> None:
        """Migration tools wrap a statement in DO so that it can be run twice."""
        if not re.search(r"(?i)\b(?:CREATE|ALTER)\s+(?:TABLE|TYPE|DOMAIN|UNIQUE)", statement):
            return
        block = _DO_BLOCK.match(statement)
        body = _GUARDS.sub(" ", block[2]) if block else ""
        if not block or re.search(r"(?i)\b(?:THEN|LOOP|EXECUTE)\b", body):
            raise Unreadable("what it defines depends on running it")
        self._apply_all(body)

    def _apply_all(self, script: str) -> None:
        for inner in statements(script.encode(), self.catalog.dialect):
            if inner.kind == "definition":
                self.apply(inner.text.decode())

    def _follow_transaction(self, words: list[str]) -> None:
        if words[:1] in (["BEGIN"], ["START"], ["COMMIT"]):
            self._committed = None if words[0] == "COMMIT" else len(self.statements)
        elif words[:1] == ["ROLLBACK"] and "TO" not in words and self._committed is not None:
            kept, self._committed = self.statements[: self._committed], None
            self.catalog, self.statements, self._schema = Catalog(self.catalog.dialect), [], ""
            for statement in kept:
                self.apply(statement)

    def _read(self, cursor: Cursor, statement: str) -> bool:
        """Whether the statement, now applied, is one to keep."""
        catalog = self.catalog
        if cursor.take("USE"):  # a dump may hold several databases
            name = cursor.next().text.lower()
            self._first_database = self._first_database if catalog.tables else name
            is_other = catalog.dialect == "mysql" and name != self._first_database
            self._schema = name if is_other else ""
            return catalog.dialect == "mysql"
        if cursor.take("CREATE OR REPLACE", "CREATE"):
            return self._create(cursor, statement)
        if cursor.take("ALTER TABLE", "ALTER IGNORE TABLE", "ALTER FOREIGN TABLE"):
            return alter_table(cursor, catalog)
        if cursor.take("ALTER TYPE", "ALTER DOMAIN"):
            return self._alter_type(cursor)
        if cursor.take("DROP TABLE IF EXISTS", "DROP TABLE"):
            names = [item.qualified() for item in cursor.items() if not item.sees("#")]
            dropped = [tables.drop_table(catalog, name) for name in names]
            return any(dropped)
        if cursor.take("DROP INDEX", "ALTER INDEX"):
            return self._change_index(cursor)
        if cursor.take("RENAME TABLE"):
            for item in cursor.items():
                table = tables.table_named(catalog, item.qualified())
                item.expect("TO")
                tables.rename_table(catalog, table, item.qualified())
        elif cursor.sees("EXEC", "EXECUTE") and re.search(r"(?i)\bsp_rename\b", statement):
            self._rename([token.text for token in cursor.tokens if token.is_string])
        elif cursor.take("SET SEARCH_PATH"):
            cursor.take("=", "TO")
            first = cursor.next().text
            self._schema = "" if first.lower() in ("public", "$user", "default", "") else first
        elif subject := cursor.take("COMMENT ON TABLE", "COMMENT ON COLUMN"):
            self._comment(cursor, subject.endswith("COLUMN"))
        else:
            raise Unreadable("ormgrid does not know this kind of statement")
        return True

    def _rename(self, arguments: list[str]) -> None:
        """Follows SQL Server's sp_rename."""
        if len(arguments) < 2:
            raise Unreadable("what it renames depends on running it")
        path = Cursor.over(arguments[0], "sqlserver").path()
        new, old = quoted_name(arguments[1].strip("[]"), "sqlserver"), path[-1]
        owner = ".".join(name.sql for name in path[:-1])
        cursor = Cursor.over(new, "sqlserver")
        if tables.find_table(self.catalog, cursor.qualified(path)):
            change = f"{owner}{'.' * bool(owner)}{old.sql} RENAME TO {new}"
        elif [kind.upper() for kind in arguments[2:]] == ["COLUMN"]:
            change = f"{owner} RENAME COLUMN {old.sql} TO {new}"
        else:
            name = cursor.name()
            for table in self.catalog.tables.values():
                tables.rename_constraint(table, old, name)
            return
        alter_table(Cursor.over(change, "sqlserver"), self.catalog)

    def _create(self, cursor: Cursor, statement: str) -> bool:
        catalog = self.catalog
        if cursor.take("TABLE", "UNLOGGED TABLE", "FOREIGN TABLE"):
            create_table(cursor, catalog)
        elif cursor.take("VIRTUAL TABLE IF NOT EXISTS", "VIRTUAL TABLE"):
            name = cursor.qualified().key
            for part in _SHADOW_TABLES:
                catalog.partitions.add(f"{name}_{part}")
                catalog.tables.pop(f"{name}_{part}", None)
        elif cursor.take("TYPE", "DOMAIN"):
            self._create_type(cursor)
        else:
            return self._create_index(cursor, statement)
        return True

    def _create_index(self, cursor: Cursor, statement: str) -> bool:
        unique = cursor.take("UNIQUE")
        cursor.take("CLUSTERED", "NONCLUSTERED")
        if not cursor.take("INDEX"):
            raise Unreadable("ormgrid does not know this kind of statement")
        if not unique and self.catalog.dialect != "sqlite":
            return False
        cursor.take("CONCURRENTLY")
        cursor.take("IF NOT EXISTS")
        name = None if cursor.sees("ON") else cursor.path()[-1]
        cursor.at += 2 * bool(cursor.sees("USING"))
        cursor.expect("ON")
        cursor.take("ONLY")
        target = cursor.qualified()
        if target.key in self.catalog.partitions or target.key in self.views:
            return False
        table = tables.table_named(self.catalog, target).copy()
        cursor.at += 2 * bool(cursor.sees("USING"))
        if unique:
            tables.add_constraint(self.catalog, table, read_index(cursor, name))
        if name and self.catalog.dialect == "sqlite":
            table.dependents.append((name.key, statement))
        tables.store(self.catalog, table)
        return True

    def _change_index(self, cursor: Cursor) -> bool:
        dropping = cursor.tokens[0].word == "DROP"
        cursor.take("CONCURRENTLY")
        cursor.take("IF EXISTS")
        name = cursor.path()[-1]
        owners = list(self.catalog.tables.values())
        if cursor.take("ON"):
            owners = [*filter(None, [tables.find_table(self.catalog, cursor.qualified())])]
        new = cursor.name() if cursor.take("RENAME TO") else None
        for table in owners:
            if new:
                tables.rename_constraint(table, name, new)
            elif dropping:
                tables.drop_named(table, name, only_keys=True)
        return bool(owners) and (dropping or bool(new))

    def _create_type(self, cursor: Cursor) -> None:
        declared = Table(cursor.qualified())
        if cursor.take("AS ENUM"):
            labels = tuple(item.next().text for item in cursor.group().items())
            column = Column(DOMAIN_VALUE, ColumnType("enum", arguments=labels))
        elif cursor.tokens[1].word == "DOMAIN" or cursor.sees("FROM"):
            cursor.take("AS", "FROM")
            column, declared.constraints = read_column(cursor, self.catalog, DOMAIN_VALUE)
        else:
            return
        declared.columns[DOMAIN_VALUE.key] = column
        self.catalog.types[declared.name.key] = declared

    def _alter_type(self, cursor: Cursor) -> bool:
        declared = self.catalog.types.get(cursor.qualified().key)
        if declared is None or cursor.sees("OWNER"):
            return False
        base = declared.columns[DOMAIN_VALUE.key]
        labels, old_name = list(base.type.arguments), declared.name
        if cursor.take("ADD VALUE IF NOT EXISTS", "ADD VALUE"):
            new, side = cursor.next().text, cursor.take("BEFORE", "AFTER")
            beside = cursor.next().text if side else ""
            at = labels.index(beside) + (side == "AFTER") if beside in labels else len(labels)
            labels[at:at] = [new] * (new not in labels)
        elif cursor.take("RENAME VALUE"):
            old, _, new = (cursor.next().text for _ in range(3))
            labels = [new if label == old else label for label in labels]
        elif cursor.take("ADD") and isinstance(check := read_constraint(cursor), Check):
            declared.constraints.append(check)
        elif cursor.take("RENAME TO"):
            declared.name = cursor.qualified()
            self.catalog.types[declared.name.key] = declared
        else:
            raise Unreadable("ormgrid does not follow this change to a type")
        for table in (declared, *self.catalog.tables.values()):
            for key, column in table.columns.items():
                if table is declared or column.type.declared is old_name:
                    changed = replace(column.type, arguments=tuple(labels), declared=declared.name)
                    table.columns[key] = replace(column, type=changed)
        return True

    def _comment(self, cursor: Cursor, on_column: bool) -> None:
        path = cursor.path()
        column = path.pop().key if on_column and path[1:] else ""
        table = tables.find_table(self.catalog, cursor.qualified(path))
        cursor.expect("IS")
        text = "" if cursor.sees("NULL") else cursor.next().text
        if table and not on_column:
            table.comment = text
        elif table and column in table.columns:
            table.columns[column] = replace(table.columns[column], comment=text)
