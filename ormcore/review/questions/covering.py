"""Few groups that between them hold every pair of some items."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

_MOST_GROUPS = 60


def covering_groups(
    items: Sequence[str],
    fits: Callable[[list[str]], bool],
    largest: int,
    matters: Callable[[str, str], bool] = lambda first, second: True,
) -> Iterator[list[str]]:
    """Groups that fit, until each pair that matters and fits has been in one.

    The earlier items are grouped first, and a group keeps the order of the items.

    >>> list(covering_groups("abcd", lambda group: not {"a", "b"} <= set(group), 3))
    [['a', 'c', 'd'], ['b', 'c', 'd']]
    """
    place = {item: at for at, item in enumerate(items)}
    pairs = sorted(combinations(items, 2), key=lambda pair: place[pair[1]])
    waiting: dict[str, set[str]] = {item: set() for item in items}
    for first, second in pairs:
        if matters(first, second):
            waiting[first].add(second)
            waiting[second].add(first)
    made = 0
    for first, second in pairs:
        if made == _MOST_GROUPS:
            return
        if second not in waiting[first] or not fits([first, second]):
            continue
        group = [first, second]
        others = [item for item in items if item not in group]
        while others and len(group) < largest:
            item = max(others, key=lambda other: len(waiting[other].intersection(group)))
            if waiting[item].isdisjoint(group):
                break
            others.remove(item)
            grown = sorted([*group, item], key=place.__getitem__)
            group = grown if fits(grown) else group
        for item in group:
            waiting[item].difference_update(group)
        made += 1
        yield group
