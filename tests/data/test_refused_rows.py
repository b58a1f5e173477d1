from ormcore import Model
from support.comparing import OLD, ROWS, written
from support.data import location_of, write_tables

STRICTER = (
    OLD.replace("card varchar(20)", "card varchar(3)")
    .replace("age int", "age smallint")
    .replace("team_id int", "team_id int REFERENCES teams")
    .replace("phone text", "phone text NOT NULL")
)


def refused(folder, data):
    old, new = written(folder, "old.sql", OLD), written(folder, "new.sql", STRICTER)
    found = Model(old).compare(new, data=data)["differences"]
    words = ("card", "age", "team", "phone")
    return {
        next(word for word in words if word in each["ask"]["text"]): each["evidence"]["against"]
        for each in found
    }


def test_each_engine_counts_what_a_new_schema_would_refuse(engine, tmp_path):
    engine.run(OLD + ROWS)
    assert refused(tmp_path, location_of(engine)) == {"card": 3, "age": 1, "team": 3, "phone": 2}


def test_csv_files_are_counted_alike(tmp_path):
    members = [
        ("id", "card", "team_id", "age", "phone"),
        (1, "Ünï", 1, 40000, None),
        (2, "long", 7, 30, "a"),
    ]
    data = write_tables(tmp_path / "rows", teams=[("id", "name"), (1, "Owls")], members=members)
    assert refused(tmp_path, data) == {"card": 1, "age": 1, "team": 1, "phone": 1}
