"""The time that `compare` takes on two versions of a NORMA file that differ in ten constraints."""

from pathlib import Path
from random import Random
from statistics import median
from tempfile import TemporaryDirectory

from .figures import Figure
from .models import METAMODEL
from .processes import ormgrid

_SEEDS = range(7)
_CHANGED = {
    "{*}MandatoryConstraint[@IsSimple='true']": 4,
    "{*}UniquenessConstraint[@IsInternal='true']": 3,
    "{*}RingConstraint": 1,
    "{*}ExclusionConstraint": 1,
    "{*}SubsetConstraint": 1,
}


def comparing(bench):
    """The slowest of several draws, since some changes need a large example or a proof."""
    with TemporaryDirectory() as folder:
        pairs = [[Path(folder, f"{side}{seed}.orm") for side in ("old", "new")] for seed in _SEEDS]
        for seed, pair in enumerate(pairs):
            write_versions(METAMODEL, *pair, seed)
        runs = [ormgrid("check", METAMODEL), *(ormgrid("compare", *pair) for pair in pairs)]
        checked, *compared = bench.costs(runs, 3)
    times = [cost.ms for cost in compared]
    detail = f"the slowest of {len(times)} draws; their median is {median(times):,.0f} ms"
    yield Figure("`compare`, Metamodel with ten changes", checked.ms, max(times), "ms", 3, detail)


def write_versions(source, old, new, seed):
    """Each version lacks five constraints of the source, none of them an identifier."""
    from lxml import etree  # a child's peak memory counts its parent's, so the runner stays small

    random, listed = Random(seed), etree.parse(source).find("{*}ORMModel/{*}Constraints")
    chosen = []
    for path, count in _CHANGED.items():
        plain = [c for c in listed.findall(path) if c.find("{*}PreferredIdentifierFor") is None]
        chosen += [constraint.get("id") for constraint in random.sample(plain, count)]
    for target, dropped in ((old, chosen[::2]), (new, chosen[1::2])):
        tree = etree.parse(source)
        for key in dropped:
            for element in tree.xpath("//*[@id=$key or @ref=$key]", key=key):
                element.getparent().remove(element)
        tree.write(target, encoding="utf-8")
