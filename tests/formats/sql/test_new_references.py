"""From "Can't happen" on a value that refers to nothing, to a real database's foreign key."""

import pytest

from ormcore.formats.sql.migration.script import migration_script
from ormcore.review.agenda.order import Agenda
from ormcore.review.agenda.outcomes import answer_entry
from support.sql import read
from support.sql_engines import Refused


def test_a_new_foreign_key_guards_the_rows(engine):
    script = """
    CREATE TABLE sheds (id integer PRIMARY KEY);
    CREATE TABLE rakes (id integer PRIMARY KEY, shed_id integer NOT NULL);
    """
    document = read(script, engine.dialect)
    entry = next(e for e in Agenda(document) if e.shown.situation.kind == "dangling")
    after = answer_entry(document, entry, False)
    engine.run(script + "INSERT INTO rakes VALUES (1, 7);")
    with pytest.raises(Refused, match="Nothing was changed"):
        engine.run(migration_script(after.applied))
    engine.run("INSERT INTO sheds VALUES (7);")
    engine.run(migration_script(after.applied))
    if engine.dialect != "sqlite":  # which can add none in place
        with pytest.raises(Refused):
            engine.run("INSERT INTO rakes VALUES (2, 8);")
