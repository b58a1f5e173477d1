"""Random schemas that every engine takes, with the features that are hard to model."""

from random import Random

_TYPES = ("integer", "varchar(20)", "date", "decimal(6,2)", "boolean", "integer", "date")
_NOUNS = ("shops", "orders", "parts", "users", "tickets", "rooms", "groups")


def random_script(seed, dialect):
    """Tables with simple, composite, borrowed and linked keys, checks, and cycles."""
    random, mark = Random(seed), "`" if dialect == "mysql" else '"'
    keys, tables, later = {}, {}, []

    def listed(columns):
        return ", ".join(columns)

    for table in random.sample(_NOUNS, random.randint(2, 5)):
        columns, rules, name = {}, [], f"{mark}{table}{mark}"

        def refer(target, prefix, null="", columns=columns, rules=rules):
            """Columns for a key. The leading one may be shared with another reference."""
            share = len(keys[target]) > 1 and random.random() < 0.7
            own = [
                c if share and not at else f"{prefix}_{c}"[-40:]
                for at, c in enumerate(keys[target])
            ]
            for at, column in enumerate(own):
                columns.setdefault(column, f"integer{null if at == len(own) - 1 else ' NOT NULL'}")
            rules.append(
                f"FOREIGN KEY ({listed(own)}) REFERENCES {target} ({listed(keys[target])})"
            )
            return own

        shape = random.choice(["own", "own", "weak", "weak", "link", "subtype"]) if keys else "own"
        parents = [random.choice(list(keys)) for _ in range({"own": 0, "link": 2}.get(shape, 1))]
        key = [
            c
            for at, parent in enumerate(parents)
            for c in refer(parent, f"{table[0]}{at}", " NOT NULL")
        ]
        if shape in ("own", "weak"):
            columns[f"{table[:-1]}_nr"] = "integer NOT NULL"
            key.append(f"{table[:-1]}_nr")
        key = list(dict.fromkeys(key))
        plain = {}
        for at in range(random.randint(0 if shape == "link" else 1, 5)):
            plain[f"c{at}"] = random.choice(_TYPES)
            columns[f"c{at}"] = plain[f"c{at}"] + random.choice(["", "", " NOT NULL"])
        keys[name] = key
        extra = []
        for at in range(random.choice([0, 1, 1, 2])):
            target = random.choice(list(keys))
            extra.append(
                refer(target, f"r{at}", "" if target == name else random.choice(["", " NOT NULL"]))
            )
        values = [column for column, kind in plain.items() if kind != "boolean"]
        if values and random.random() < 0.6:
            unique = [
                *random.sample(values, min(len(values), random.randint(1, 2))),
                *random.choice([[], *extra]),
            ]
            rules.append(f"UNIQUE ({listed(unique)})")
        rules += [f"CHECK ({check})" for check in _checks(random, plain, columns)]
        tables[name] = (columns, [f"PRIMARY KEY ({listed(key)})", *rules])
    first, *_, last = tables
    if len(keys[last]) == 1 and random.random() < 0.5:
        tables[first][0]["back_nr"] = "integer" + random.choice(["", " NOT NULL"])
        cycle = f"FOREIGN KEY (back_nr) REFERENCES {last} ({keys[last][0]})"
        tables[first][1].append(cycle) if dialect == "sqlite" else later.append(
            f"ALTER TABLE {first} ADD {cycle};"
        )
    bodies = {
        name: listed([*(f"{c} {kind}" for c, kind in columns.items()), *rules])
        for name, (columns, rules) in tables.items()
    }
    return "\n".join([*(f"CREATE TABLE {name} ({body});" for name, body in bodies.items()), *later])


def _checks(random, plain, columns):
    optional = [c for c, kind in plain.items() if kind != "boolean" and "NOT" not in columns[c]]
    flags = [c for c, kind in plain.items() if kind == "boolean" and "NOT" in columns[c]]
    found = []
    for column, kind in plain.items():
        same = [other for other in plain if other > column and plain[other] == kind]
        if kind == "integer":
            found += [
                f"{column} BETWEEN 1 AND 50",
                f"{column} > 0",
                f"{column} IN (1, 2, 3, 5, 8, 13)",
            ]
        elif kind == "varchar(20)":
            found.append(f"{column} IN ('red', 'it''s', 'blue', 'green', 'grey', 'pink')")
        if same and kind in ("integer", "date"):
            found.append(f"{column} {random.choice(['<', '<=', '<>'])} {same[0]}")
    if len(optional) > 1:
        a, b = random.sample(optional, 2)
        patterns = (
            f"{a} IS NULL OR {b} IS NULL", f"{a} IS NOT NULL OR {b} IS NOT NULL",
            f"({a} IS NULL) = ({b} IS NULL)", f"({a} IS NULL) <> ({b} IS NULL)",
            f"NOT ({a} IS NOT NULL AND {b} IS NULL)",
        )  # fmt: skip
        found += [random.choice(patterns)] * 2
    if optional and flags:
        found.append(f"NOT {flags[0]} OR {optional[0]} IS NOT NULL")
    return list(dict.fromkeys(random.sample(found, min(len(found), random.randint(0, 3)))))
