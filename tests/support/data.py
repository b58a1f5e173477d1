"""Real rows for the tests."""


def location_of(engine, login=None):
    """Where an engine of `sql_engines` has its database."""
    if engine.name == "sqlite":
        return str(engine.path)
    if engine.name == "postgresql":
        return f"postgresql://{login or 'tester'}@/postgres?host={engine.folder}&port=5432"
    return f"mysql://{login or 'root'}@/test?socket={engine.folder / 'socket'}"


def write_tables(folder, **tables):
    """A CSV file for each table, given as rows with the header first."""
    folder.mkdir(exist_ok=True)
    for name, rows in tables.items():
        lines = (
            ",".join({None: "", "": '""'}.get(cell, str(cell)) for cell in row) for row in rows
        )
        (folder / f"{name}.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    return folder


def add_user(engine, name, password):
    """A login that needs its password, and may read the tables that there are."""
    if engine.name == "postgresql":
        rules = engine.folder / "data" / "pg_hba.conf"
        rules.write_text(f"local all {name} scram-sha-256\n{rules.read_text()}")
        engine.run(
            f"CREATE ROLE {name} LOGIN PASSWORD '{password}' IN ROLE pg_read_all_data;"
            "SELECT pg_reload_conf(), pg_sleep(0.3);"
        )
    else:
        engine.run(
            f"CREATE USER {name}@localhost IDENTIFIED BY '{password}';"
            f"GRANT SELECT ON test.* TO {name}@localhost;"
        )
