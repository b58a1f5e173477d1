"""How many of a database's declared rules its rows give back, once all but primary keys are gone.

Run as `python -m tests.benchmarks.discovery [-v] DATABASE...`. Each is a SQLite file, or a script
with rows for PostgreSQL or MariaDB, which is loaded into a temporary server. With `csv:` before
it, its tables are written as CSV files and only those are seen. See docs/discovery.md.
"""

import csv
import sys
from collections import Counter
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from ormcore.data.counting import sentence
from ormcore.data.discovery import discover
from ormcore.data.matching import match
from ormcore.data.sources.opening import open_data
from ormcore.document import Document
from ormcore.formats.load import load
from ormcore.relational.stored import read_mapping
from support.data import location_of
from support.sql_engines import running

KINDS = ("foreign key", "unique", "not null")


def served(path, stack, scratch):
    """Where the rows are, and the catalogue that is declared for them."""
    document = load(path)
    if path.suffix != ".sql":
        return path, read_mapping(document).catalog
    is_mysql = document.source.dialect == "mysql"
    engine = stack.enter_context(running("mariadb" if is_mysql else "postgresql"))
    engine.run_past_errors(path.read_text(encoding="utf-8"))
    (dump := scratch / "dump.sql").write_bytes(engine.dump())
    return location_of(engine), read_mapping(load(dump)).catalog


def stripped(catalog, scratch):
    """The model with nothing but columns and primary keys."""
    statements = []
    for table in catalog.tables.values():
        kinds = {key: "text" if c.type.declared else c.type.sql for key, c in table.columns.items()}
        parts = [f"{column.name.sql} {kinds[key]}" for key, column in table.columns.items()]
        parts += [f"PRIMARY KEY ({table.column_list(table.primary_key)})"] * bool(table.primary_key)
        statements.append(f"CREATE TABLE {table.name.sql} ({', '.join(parts)});")
    (path := scratch / "stripped.sql").write_text("\n".join(statements), encoding="utf-8")
    return load(path, catalog.dialect)


def as_csv(location, folder):
    folder.mkdir()
    with open_data(location) as database:
        for key, table in database.catalog.tables.items():
            with (folder / f"{key}.csv").open("w", encoding="utf-8", newline="") as file:
                rows = database.query(f"SELECT * FROM {table.name.sql}", "")
                csv.writer(file).writerows([table.columns, *rows])
    return folder


def named(catalog, kind, table, columns, target=""):
    """A rule in a form that does not depend on how a source spells its names."""
    names = (catalog.tables[table].columns[column].name.text.lower() for column in columns)
    other = target and catalog.tables[target].name.text.lower()
    return kind, catalog.tables[table].name.text.lower(), frozenset(names), other


def declared(catalog, with_primary_keys):
    for key, table in catalog.tables.items():
        for reference in table.foreign_keys:
            yield named(catalog, "foreign key", key, reference.columns, reference.target.key)
        for unique in table.keys:
            if unique.columns and not unique.where and (with_primary_keys or not unique.primary):
                yield named(catalog, "unique", key, unique.columns)
        for name in table.columns:
            if not table.is_nullable(name) and (with_primary_keys or name not in table.primary_key):
                yield named(catalog, "not null", key, (name,))


def measure(argument, verbose):
    path, from_csv = Path(argument.removeprefix("csv:")), argument.startswith("csv:")
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(TemporaryDirectory()))
        location, catalog = served(path, stack, scratch)
        document = Document() if from_csv else stripped(catalog, scratch)
        database = open_data(as_csv(location, scratch / "csv") if from_csv else location)
        matched = match(document, stack.enter_context(database))
        evidence, tables = discover(matched), matched.views.catalog
        rules = {r: named(tables, *r[:4]) for r in evidence.rules if r.kind in KINDS}
        filled = {tables.tables[key].name.text.lower() for key, n in evidence.rows.items() if n}
        wanted = {rule for rule in declared(catalog, from_csv) if rule[1] in filled}
        kept = set(rules.values())
        telling = {name for rule, name in rules.items() if evidence.rules[rule].is_telling}
        proposed = {name for name in telling if name[0] == "foreign key"}
        keys = [name for name in kept if name[0] == "unique"]
        if verbose:
            for name in sorted(wanted - telling, key=str):
                is_implied = any(key[:2] == name[:2] and key[2] < name[2] for key in keys)
                missed = "a shorter key holds" if is_implied else "missed"
                print(f"  {'too few rows' if name in kept else missed}:", *name)
            for rule in (rule for rule, name in rules.items() if name in proposed - wanted):
                print("  false:", sentence(matched.views, rule), evidence.rules[rule])
            print(*evidence.skipped, sep="\n")
    figures = Counter(rows=sum(evidence.rows.values()))
    figures.update({"proposed": len(proposed), "false": len(proposed - wanted)})
    for label, names in (
        ("declared", wanted),
        ("found", wanted & kept),
        ("telling", wanted & telling),
    ):
        figures.update((label, name[0]) for name in names)
    return figures


def row(name, figures):
    cells = [
        f"{figures['found', kind]} ({figures['telling', kind]}) of {figures['declared', kind]}"
        for kind in KINDS
    ]
    false = f"{figures['false']} of {figures['proposed']}"
    return f"| {name} | {figures['rows']:,} | {' | '.join(cells)} | {false} |"


def main(arguments):
    print("| Database | Rows | Foreign keys | Keys | NOT NULL | False foreign keys |")
    print("| --- " * 6 + "|")
    total = Counter()
    for argument in (argument for argument in arguments if argument != "-v"):
        figures = measure(argument, "-v" in arguments)
        print(row(Path(argument).stem, figures), flush=True)
        total.update(figures)
    print(row("All", total))
    found, wanted = (sum(total[label, kind] for kind in KINDS) for label in ("found", "declared"))
    return int(found < 0.9 * wanted or total["false"] > total["proposed"] / 5)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
