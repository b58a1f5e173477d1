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
