"""The statements that change tables, in each dialect."""

from dataclasses import replace
from itertools import count

from ormcore.formats.sql.catalog import (
    Catalog,
    Check,
    Column,
    Condition,
    ForeignKey,
    Key,
    Name,
    Table,
    TableConstraint,
)
from ormcore.formats.sql.dialects import quoted_name, quoted_text
from ormcore.formats.sql.migration.rebuild import (
    constraint_sql,
    create_statement,
    rebuild_statements,
)

_LONGEST_STEM = 50


class NotDeclarable(Exception):
    """A change that the dialect has no statement for. The text says why, as a clause."""


class Alterations:
    """Each method gives the statements for one change. SQLite's mostly come with `finish`."""

    def __init__(self, catalog: Catalog) -> None:
        self.dialect = catalog.dialect
        self.tables = {key: table.copy() for key, table in catalog.tables.items()}
        self._original, self._types = catalog.tables, catalog.types
        self._rebuilt: dict[str, Table] = {}
        rules = (rule for table in self.tables.values() for rule in table.constraints)
        self._names = {rule.name.key for rule in rules if rule.name} | set(self.tables)

    def new_name(self, *parts: str) -> Name:
        """An unused name for a constraint, an index or a table."""
        *first, last = (part.rpartition(".")[2].lower() for part in parts)
        stem = "_".join(first).encode()[:_LONGEST_STEM].decode(errors="ignore")
        names = (f"{stem}_{last[:10]}{number or ''}" for number in count())
        name = next(name for name in names if name not in self._names)
        self._names.add(name)
        return self._spelt(name)

    def _alter(self, table: Table, *actions: str) -> list[str]:
        if self.dialect == "sqlite":
            self._rebuilt[table.name.key] = table
            return []
        return [f"ALTER TABLE {table.name.sql} {', '.join(actions)};"]

    def _modify(self, table: Table, column: Column) -> list[str]:
        """MySQL takes the whole definition again, and MariaDB drops a CHECK that is not in it."""
        own = (c for c in table.checks if c.column == column.name.key and not c.name)
        checks = [f"/*M! CHECK ({check.condition.sql}) */" for check in own]
        null = "NULL" if table.is_nullable(column.name.key) else "NOT NULL"
        clauses = (c for c in column.clauses if c.upper().split() != ["DEFAULT", "NULL"])
        parts = [column.name.sql, column.type.sql, *clauses, null, *checks]
        return self._alter(table, f"MODIFY {' '.join(parts)}")

    def set_not_null(self, key: str, name: str, not_null: bool) -> list[str]:
        table = self.tables[key]
        column = table.columns[name]
        if name in table.primary_key:
            raise NotDeclarable(f"{column.name.text} is part of the primary key")
        if not_null and any(
            name in k.columns and "SET NULL" in k.options.upper() for k in table.foreign_keys
        ):
            raise NotDeclarable(f"a foreign key sets {column.name.text} to NULL; change that first")
        if not not_null and (column.numbered or self._has_required_domain(column)):
            raise NotDeclarable(f"the type or the numbering of {column.name.text} requires a value")
        if column.generated and self.dialect in ("mysql", "sqlserver"):
            raise NotDeclarable(f"{column.name.text} is computed")
        table.columns[name] = column = replace(column, not_null=not_null)
        if self.dialect == "mysql":
            return self._modify(table, column)
        change = f"{'SET' if not_null else 'DROP'} NOT NULL"
        if self.dialect == "sqlserver":
            collation = (
                clause for clause in column.clauses if clause.upper().startswith("COLLATE")
            )
            change = " ".join([column.type.sql, *collation, "NOT NULL" if not_null else "NULL"])
        return self._alter(table, f"ALTER COLUMN {column.name.sql} {change}")

    def _has_required_domain(self, column: Column) -> bool:
        domain = self._types.get(column.type.declared.key) if column.type.declared else None
        return domain is not None and any(base.not_null for base in domain.columns.values())

    def add_check(self, key: str, sql: str, columns: tuple[str, ...]) -> list[str]:
        table = self.tables[key]
        for name in columns if self.dialect == "mysql" else ():
            changed = (k for k in table.foreign_keys if name in k.columns)
            actions = " ".join(" ".join(k.options.upper() for k in changed).split())
            if table.columns[name].numbered or "SET NULL" in actions or "UPDATE CASCADE" in actions:
                raise NotDeclarable(f"MySQL takes no CHECK on {name}, which it sets itself")
        check = Check(Condition(sql, None, columns), self.new_name(key, *columns, "check"))
        return self.add(key, check)

    def _spelt(self, name: str) -> Name:
        is_plain = name.isascii() and name.isidentifier()
        return Name(name, name, name if is_plain else quoted_name(name, self.dialect))

    def add(self, key: str, rule: TableConstraint) -> list[str]:
        table = self.tables[key]
        table.constraints.append(rule)
        return self._alter(table, f"ADD {constraint_sql(rule, table, self.tables)}")

    def add_unique(self, key: str, columns: tuple[str, ...], where: str) -> list[str]:
        """A key on the rows that meet a condition, if there is one, and have no NULL in it."""
        table, name = self.tables[key], self.new_name(key, *columns, "key")
        listed = table.column_list(columns)
        if self.dialect == "sqlserver":
            optional = (table.columns[c].name.sql for c in columns if table.is_nullable(c))
            where = " AND ".join(filter(None, [where, *(f"{c} IS NOT NULL" for c in optional)]))
            if " OR " in where:
                raise NotDeclarable("the filter of an index takes no OR")
        if self.dialect == "mysql" and where:  # it has no filtered index
            marker = self.new_name(name.key, "applies").sql
            computed = f"ADD {marker} TINYINT AS (CASE WHEN {where} THEN 1 END) VIRTUAL INVISIBLE"
            return self._alter(
                table, computed, f"ADD CONSTRAINT {name.sql} UNIQUE ({listed}, {marker})"
            )
        if not where and self.dialect != "sqlite":
            return self.add(key, Key(columns, name))
        index = f"CREATE UNIQUE INDEX {name.sql} ON {table.name.sql} ({listed})"
        index += f" WHERE {where}" * bool(where)
        table.dependents.append((name.key, index))
        return [] if self.dialect == "sqlite" and key in self._rebuilt else [f"{index};"]

    def drop(self, key: str, rule: TableConstraint) -> list[str]:
        table = self.tables[key]
        if isinstance(rule, Check) and rule.of_domain:
            raise NotDeclarable("it belongs to a domain, which other columns may use")
        if isinstance(rule, Key):
            self._refuse_referred(table, rule)
        if rule.name is None and self.dialect == "sqlserver":
            raise NotDeclarable(
                f"SQL Server named it; sp_helpconstraint on {table.name.sql} tells how"
            )
        unnamed = [c for c in self._original[key].checks if not c.name]
        table.constraints.remove(rule)
        if isinstance(rule, Key):
            return self._drop_key(table, rule)
        if rule.name or self.dialect != "mysql" or not isinstance(rule, Check):
            return self._alter(table, f"DROP CONSTRAINT {rule.name.sql if rule.name else ''}")
        # MySQL and MariaDB name a CHECK differently, and each passes over the other's comment.
        own = quoted_name(f"{table.name.text}_chk_{unnamed.index(rule) + 1}", "mysql")
        if rule.column:
            drop = f"/*!80019 ALTER TABLE {table.name.sql} DROP CONSTRAINT {own} */;"
            return [drop, *self._modify(table, table.columns[rule.column])]
        number = [check for check in unnamed if not check.column].index(rule) + 1
        return self._alter(table, f"DROP CONSTRAINT /*M! CONSTRAINT_{number} */ /*!80019 {own} */")

    def _refuse_referred(self, table: Table, rule: Key) -> None:
        for other in self.tables.values():
            for reference in other.foreign_keys:
                columns = reference.target_columns or table.primary_key
                if reference.target.key == table.name.key and set(columns) == set(rule.columns):
                    raise NotDeclarable(f"a foreign key of {other.name.text} relies on it")

    def _drop_key(self, table: Table, rule: Key) -> list[str]:
        name = rule.name.sql if rule.name else ""
        for column in rule.columns if rule.primary else ():
            table.columns[column] = replace(table.columns[column], not_null=True)
        if self.dialect == "mysql":  # a foreign key or a counter needs some index
            first = rule.columns[0]
            needed = table.columns[first].numbered or any(
                first in k.columns for k in table.foreign_keys
            )
            index = self.new_name(table.name.key, first, "idx").sql
            kept = [f"ADD INDEX {index} ({table.column_list(rule.columns)})"] * bool(needed)
            return self._alter(
                table, *kept, "DROP PRIMARY KEY" if rule.primary else f"DROP INDEX {name}"
            )
        if not rule.index:
            return self._alter(table, f"DROP CONSTRAINT {name}")
        table.dependents = [
            pair for pair in table.dependents if not rule.name or pair[0] != rule.name.key
        ]
        if self.dialect == "sqlserver":
            return [f"DROP INDEX {name} ON {table.name.sql};"]
        schema = table.name.sql.rpartition(".")[0] if "." not in table.name.text else ""
        return [f"DROP INDEX {schema}{'.' * bool(schema)}{name};"]

    def add_labels(self, key: str, name: str, labels: list[str]) -> list[str]:
        """Lets an enum take more values."""
        table = self.tables[key]
        column = table.columns[name]
        if column.type.declared:  # each column of the type asks for this
            add = f"ALTER TYPE {column.type.declared.sql} ADD VALUE IF NOT EXISTS"
            return [f"{add} {quoted_text(label, self.dialect)};" for label in labels]
        listed = ", ".join(quoted_text(v, self.dialect) for v in (*column.type.arguments, *labels))
        table.columns[name] = replace(column, type=replace(column.type, sql=f"ENUM({listed})"))
        return self._modify(table, table.columns[name])

    def add_link_table(
        self,
        key: str,
        own: tuple[str, ...],
        held: tuple[str, ...],
        reference: ForeignKey | None,
        unshared: bool,
    ) -> list[str]:
        """A table in which a row may have several of what some of its columns hold."""
        table = self.tables[key]
        link = Table(self.new_name(key, held[-1].removesuffix("_id"), "link"))
        near = tuple(self._spelt(f"{table.name.text.lower()}_{name}") for name in own)
        for name, source in zip(
            (*near, *(table.columns[c].name for c in held)), own + held, strict=True
        ):
            link.columns[name.key] = Column(name, table.columns[source].type, not_null=True)
        link.constraints.append(Key(held if unshared else tuple(link.columns), primary=True))
        link.constraints.append(ForeignKey(tuple(name.key for name in near), table.name, own))
        link.constraints += [reference] if reference else []
        present = " AND ".join(f"{table.columns[name].name.sql} IS NOT NULL" for name in held)
        copied = f"SELECT {table.column_list(own + held)} FROM {table.name.sql} WHERE {present}"
        return [
            create_statement(link, link.name.sql, self.tables),
            f"INSERT INTO {link.name.sql} {copied};",
        ]

    def finish(self, statements: list[str]) -> list[str]:
        """The statements in a transaction, where the dialect can undo them."""
        if self._rebuilt:
            return rebuild_statements(statements, list(self._rebuilt.values()), self.tables)
        if self.dialect == "mysql":
            return statements
        start = (
            "SET XACT_ABORT ON;\nBEGIN TRANSACTION;" if self.dialect == "sqlserver" else "BEGIN;"
        )
        return [start, "", *statements, "COMMIT;"]
