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
