"""Every pattern of uniqueness and mandatory constraints on one fact type."""

import os
from itertools import combinations, product

from support.build import Build

EXHAUSTIVE = os.environ.get("HYPOTHESIS_PROFILE") == "long"


def subsets(items):
    return [each for size in range(len(items) + 1) for each in combinations(items, size)]


def patterns(players):
    """Every set of keys of which none holds another, with every mandatory set and domain size."""
    places = "012"[: len(players)]
    keys = [set(each) for each in subsets(places) if each]
    keyings = [s for s in subsets(keys) if s and not any(a < b for a in s for b in s)]
    names = sorted(set(players))
    for keying, total, sizes in product(
        keyings, subsets(places), product("1234", repeat=len(names))
    ):
        build = Build()
        for name, size in zip(names, sizes, strict=True):
            build.value(name, "integer", size=int(size))
        unique = " ".join("".join(sorted(key)) for key in keying)
        yield build.fact("f", *players, unique=unique, mandatory="".join(total))


def can_occur(schema, case):
    """Decides by exhaustive search whether some population of a pattern shows a case.

    It starts from the case itself and adds only rows that a mandatory role asks for. Any
    population that shows the case holds such a part.
    """
    roles = schema.facts["f"].roles
    players = [role.player for role in roles]
    keys = [[schema.position[role] for role in key] for key in schema.keys("f")]
    total = [at for at, role in enumerate(roles) if schema.is_mandatory(role.id)]
    places = [schema.position[role] for role in case.roles]
    rows = list(product(*(range(schema.types[each].domain_size) for each in players)))
    seen = set()

    def clash(one, other):
        return any(all(one[at] == other[at] for at in key) for key in keys)

    def completes(chosen, idle):
        if chosen in seen:
            return False
        seen.add(chosen)
        present = {(players[at], row[at]) for row in chosen for at in range(len(row))} | idle
        owed = [
            (at, key)
            for at in total
            for player, key in sorted(present)
            if player == players[at] and all(row[at] != key for row in chosen)
        ]
        if not owed:
            return True
        options = (row for row in rows if row[owed[0][0]] == owed[0][1])
        fitting = (row for row in options if not any(clash(row, other) for other in chosen))
        return any(completes(chosen | {row}, idle) for row in fitting)

    if case.kind == "absent":
        rows = [row for row in rows if row[places[0]] != 0]
        return completes(frozenset(), {(players[places[0]], 0)})
    firsts = [
        row for row in rows if all(row[at] <= players[:at].count(p) for at, p in enumerate(players))
    ]
    return any(
        completes(frozenset([one, other]), set())
        for one, other in product(firsts, rows)
        if [at for at in range(len(roles)) if one[at] == other[at]] == places
        and not clash(one, other)
    )
