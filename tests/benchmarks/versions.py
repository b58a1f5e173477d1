"""Two versions of a NORMA file that differ in ten constraints."""

from random import Random

_CHANGED = {
    "{*}MandatoryConstraint[@IsSimple='true']": 4,
    "{*}UniquenessConstraint[@IsInternal='true']": 3,
    "{*}RingConstraint": 1,
    "{*}ExclusionConstraint": 1,
    "{*}SubsetConstraint": 1,
}


def write_versions(source, old, new, seed=0):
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
