"""What the tests of migrations share."""

import re

from ormcore.formats.sql.migration.script import CHANGES, QUERIES

_OWN = re.compile(r"_(?:not_null|check|key|fkey)_[0-9a-f]{6}")


def queries_of(script):
    """The part of a migration that finds the rows that break its rules."""
    return script.partition(QUERIES)[2].partition(CHANGES)[0]


def state_of(engine):
    """The rows and the catalogue, as the engine itself prints them: a sorted list of parts."""
    if engine.dialect == "sqlite":
        parts = engine.dump().decode().split(";\n") + engine.run(
            "SELECT name, rootpage FROM sqlite_master WHERE type = 'table';"
        )
    elif engine.dialect == "postgresql":
        text = re.sub(r"(?m)^(--|\\(un)?restrict).*\n", "", engine.dump().decode())
        parts = re.sub(r"(ALTER TABLE .*)\n", r"\1", text).splitlines()
    else:
        parts = engine.dump().decode(errors="replace").splitlines()
    return sorted(part.strip(" ,") for part in parts if part and not part.startswith("--"))


def without_new_rules(state):
    return [part for part in state if not _OWN.search(part)]
