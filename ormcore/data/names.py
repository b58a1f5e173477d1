"""Which of a database's names stands for which of a model's."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from functools import lru_cache
from typing import TypeVar

from ormcore.words import singular, split_words

Thing = TypeVar("Thing", bound=Hashable)

KEY_WORDS = ("id", "nr", "no", "num", "number", "code", "key", "uuid", "guid", "ref")


@lru_cache(maxsize=16384)
def words_of(name: str) -> tuple[str, ...]:
    """The words of a name in lower case and in the singular."""
    return tuple(singular(word.casefold()) for word in split_words(name)) or (name,)


def squeezed(name: str) -> str:
    """What is left of a name without its style.

    >>> {squeezed(name) for name in ("Order Items", "order_item", "tblOrderItems", "ORDERITEMS")}
    {'orderitem'}
    """
    words = words_of(name)
    return "".join(words[1:] if words[0] == "tbl" and words[1:] else words).removesuffix("s")


def paired(wanted: Mapping[Thing, Sequence[str]], names: Mapping[str, str]) -> dict[Thing, str]:
    """For each thing, the key of the name that is among its spellings, which come best first.

    A name goes to one thing only, and to none where two have the same claim to it.
    """
    found: dict[Thing, str] = {}
    for rank in range(max(map(len, wanted.values()), default=0)):
        for form in (str, str.casefold, squeezed):
            taken = set(found.values())
            free: dict[str, list[str]] = {}
            for key, name in names.items():
                free.setdefault(form(name), []).extend([key] * (key not in taken))
            claims = {
                thing: form(spellings[rank])
                for thing, spellings in wanted.items()
                if thing not in found and spellings[rank:] and spellings[rank]
            }
            rivals = Counter(claims.values())
            for thing, name in claims.items():
                if rivals[name] == 1 and len(free.get(name, ())) == 1:
                    found[thing] = free[name][0]
    return found
