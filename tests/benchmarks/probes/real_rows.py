"""Keys and inclusions in CSV files, by ormgrid or by Desbordante, and the files for that."""

import json
import sys
from pathlib import Path


def write(folder, rows):
    """Loans with 10 columns, and a twentieth as many members. Three loans have no member."""
    import duckdb

    members = int(rows) // 20
    tables = {
        "members": f"SELECT i + 1 AS id, 'M' || (i * 7 + 1000) AS card FROM range({members}) t(i)",
        "loans": f"""
            SELECT i + 1 AS id, 'L' || (i * 13 + 5) AS receipt,
              IF(i < 3, -1, CAST(hash(i, 1) % {members} AS BIGINT) + 1) AS member_id,
              i // 50 AS shelf, i % 50 AS place,
              ['out', 'back', 'lost'][CAST(hash(i * 3 + 1) % 3 AS INT) + 1] AS status,
              DATE '2020-01-01' + CAST(hash(i * 5 + 2) % 2000 AS INT) AS lent,
              lent + CAST(hash(i * 7 + 3) % 60 AS INT) AS due,
              hash(i * 11 + 4) % 5000 / 100 AS fee, 'Town ' || hash(i * 17 + 6) % 500 AS town
            FROM range({rows}) t(i)""",
    }
    folder.mkdir()
    for name, query in tables.items():
        duckdb.sql(query).write_csv(str(folder / f"{name}.csv"))


def ormgrid(folder):
    from ormcore.data.discovery import discover
    from ormcore.data.matching import match
    from ormcore.data.sources.database import Limits
    from ormcore.data.sources.opening import open_data
    from ormcore.document import Document
    from ormgrid.worker.limits import apply_limits, memory_cap

    apply_limits()
    with open_data(folder, limits=Limits(megabytes=memory_cap())) as database:
        evidence = discover(match(Document(), database))
    found = {rule.columns: s.counts.against for rule, s in evidence.rules.items() if rule.target}
    keys = {rule.columns for rule in evidence.rules if rule.kind == "unique"}
    assert found == {("member_id",): 3} and not evidence.skipped, (found, evidence.skipped)
    assert keys >= {("id",), ("receipt",), ("card",), ("shelf", "place")}, keys
    return len(evidence.rules)


def desbordante(folder):
    """It is under the AGPL, so it is installed for this measurement alone."""
    import desbordante

    tables, found = [(str(path), ",", True) for path in sorted(folder.iterdir())], 0
    for table in tables:
        keys = desbordante.ucc.algorithms.Default()
        keys.load_data(table=table)
        keys.execute()
        found += len(keys.get_uccs())
    inclusions = desbordante.ind.algorithms.Default()
    inclusions.load_data(tables=tables)
    inclusions.execute()
    return found + len(inclusions.get_inds())


if __name__ == "__main__":
    work = {"write": write, "ormgrid": ormgrid, "desbordante": desbordante}[sys.argv[1]]
    print(json.dumps(work(Path(sys.argv[2]), *sys.argv[3:])))
