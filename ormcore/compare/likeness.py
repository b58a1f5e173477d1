"""How alike two object types, or two fact types, are in their words and their structure."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from functools import lru_cache
from itertools import product

from ormcore.data.names import words_of
from ormcore.schema.elements import FactType
from ormcore.schema.identification import is_reference_fact, reference_part
from ormcore.schema.model import Schema

Token = Callable[[str], str]
"""What stands for a type in both schemas; empty while it has no counterpart."""
Features = Callable[[Schema, str, Token], Counter[Hashable]]

_FILLERS = frozenset(
    ["a", "an", "the", "is", "are", "was", "has", "have", "of", "by", "to", "in", "on", "at", "for"]
)
_NEGATIONS = frozenset(["no", "not", "non", "never", "cannot", "without"])
_DIRECTIONS = frozenset(["by", "to", "from", "for"])
_AGENT = re.compile(r"(\w{3,})(er|or|ee|ed)")
_PLACE = re.compile(r"\{(\d+)\}")


def spelling(name: str) -> str:
    """What "order_lines" and "Order Line" have in common."""
    return "".join(words_of(name))


@lru_cache(maxsize=65536)
def name_likeness(one: str, other: str) -> float:
    """From 0 to 1: the share of common words, or of common letters where that is high."""
    first, second = set(words_of(one)), set(words_of(other))
    shared = 2 * len(first & second) / (len(first) + len(second))
    if re.findall(r"\d+", one) != re.findall(r"\d+", other):  # Address1 is no misspelt Address2
        return shared / 2
    short, long = sorted((spelling(one), spelling(other)), key=len)
    if len(first) == len(second) == 1 and _abbreviates(short, long):
        return 0.8
    letters = SequenceMatcher(None, spelling(one), spelling(other))
    close = letters.quick_ratio() >= 0.8 and letters.ratio() >= 0.8
    return max(shared, letters.ratio() if close else 0)


def _abbreviates(short: str, long: str) -> bool:
    """Whether a word is another cut short, as "prof" and "dept" are."""
    return 3 <= len(short) <= 4 < len(long) - 2 and short in (
        long[: len(short)],
        long[:3] + long[-1],
    )


@lru_cache(maxsize=16384)
def _form(text: str) -> tuple[str, tuple[int, ...]]:
    plain = re.findall(r"\{\}|[^\W_]+", _PLACE.sub(" {} ", text).casefold())
    return " ".join(plain), tuple(map(int, _PLACE.findall(text)))


def readings(fact: FactType) -> list[tuple[str, tuple[str, ...]]]:
    """The bare words of each reading, with the roles in the order that it names them."""
    forms = ((*_form(reading.text), reading.roles) for reading in fact.readings)
    found = [(text, tuple(roles[at] for at in places)) for text, places, roles in forms]
    return [each for each in found if len(each[1]) == len(fact.roles)] or [("", fact.role_ids)]


def stems(text: str) -> set[str]:
    """The telling words of a reading, cut so that "manages" and "managed" are one."""
    telling = (word for word in text.split() if word != "{}" and word not in _FILLERS)
    return {re.sub(r"(?<=...)(ing|e[dnrs]|[es])$", "", word) for word in telling}


def overlap(one: set[str], other: set[str]) -> float:
    """From 0 to 1: the share of two sets that is common to them."""
    return 2 * len(one & other) / (len(one) + len(other)) if one and other else 0


def are_akin(one: set[str], other: set[str]) -> bool:
    """Whether two sets of stems say the same, but for spelling or a word more in one of them."""
    if one == other:
        return True
    if not (one and other) or (one ^ other) & _NEGATIONS:
        return False
    fewer, more = sorted((one - other, other - one), key=len)
    if len(one) != len(other) and sorted("".join(one)) == sorted("".join(other)):
        return True  # the same letters, parted differently
    return all(any(_is_spelling(word, each) for each in more) for word in fewer)


def are_opposed(one: set[str], other: set[str]) -> bool:
    """Whether two sets of words face each other, as "sent by" and "sent to" or payer and payee."""
    own, theirs = one - other, other - one
    if own & _DIRECTIONS and theirs & _DIRECTIONS:
        return True
    agents = [[m.groups() for w in side if (m := _AGENT.fullmatch(w))] for side in (own, theirs)]
    return any(a == b and x[1] != y[1] for (a, x), (b, y) in product(*agents))


def is_respelt(one: str, other: str) -> bool:
    """Whether two names differ only as two spellings do. Employer and Employee do not."""
    said = set(words_of(one)), set(words_of(other))
    return name_likeness(one, other) >= 0.8 and are_akin(*said) and not are_opposed(*said)


def _is_spelling(one: str, other: str) -> bool:
    # Another start makes another word: "inactive", "unpaid", "altitude".
    is_prefixed = one[0] != other[0] or one.endswith(other) or other.endswith(one)
    is_short = any(_abbreviates(*pair) for pair in ((one, other), (other, one)))
    return not is_prefixed and (is_short or name_likeness(one, other) >= 0.8)


def role_shape(schema: Schema, role: str) -> tuple[bool, bool]:
    """Whether a role is unique, and whether it is mandatory."""
    return frozenset([role]) in schema.keys(schema.fact_of[role].id), schema.is_mandatory(role)


def features(schema: Schema, type_id: str, token: Token) -> Counter[Hashable]:
    """What can be said of a type without its name."""
    return Counter(_features(schema, type_id, token))


def _features(schema: Schema, type_id: str, token: Token) -> Iterator[Hashable]:
    subject, naming = schema.types[type_id], reference_part(schema, type_id)
    if subject.kind == "value":
        yield "data", subject.data_type
    if subject.reference_mode:
        yield "mode", subject.reference_mode.casefold()
    if subject.objectifies:
        yield "nests", *sorted(token(r.player) for r in schema.facts[subject.objectifies].roles)
    yield from (("below", token(above)) for above in schema.supertypes(type_id))
    yield from (("above", token(below)) for below in schema.subtypes(type_id))
    for rule in schema.constraints_on(type_id):
        if rule.kind == "value":
            yield "values", frozenset(rule.ranges)
    for role in schema.roles_of(type_id):
        fact = schema.fact_of[role.id]
        others = tuple(sorted(token(other.player) for other in fact.roles if other is not role))
        if naming and naming.fact == fact.id:
            yield "named by", others
            continue
        yield "beside", others
        yield "shape", others, role_shape(schema, role.id)
        for text, roles in readings(fact)[:1]:
            yield "reads", text, roles.index(role.id)
            yield "reads beside", text, roles.index(role.id), others


def rough_features(schema: Schema, type_id: str, token: Token) -> Counter[Hashable]:
    """Those that two people may give a type who word it differently: its company and its verbs."""
    found: list[Hashable] = [("below", token(above)) for above in schema.supertypes(type_id)]
    found += [("above", token(below)) for below in schema.subtypes(type_id)]
    for fact in (schema.fact_of[role.id] for role in schema.roles_of(type_id)):
        if not is_reference_fact(schema, fact.id):
            others = [role.player for role in fact.roles if role.player != type_id]
            found.append(("among", len(fact.roles), len(others)))
            found += [("beside", token(other), len(fact.roles)) for other in others if token(other)]
            found += [("says", stem) for stem in sorted(stems(readings(fact)[0][0]))]
    return Counter(found)


def likenesses(
    old: Mapping[str, Counter[Hashable]], new: Mapping[str, Counter[Hashable]]
) -> dict[tuple[str, str], float]:
    """From 0 to 1 for the pairs with a common feature. A rare feature counts for more."""
    holders: dict[Hashable, list[str]] = {}
    for key, held in new.items():
        for feature in held:
            holders.setdefault(feature, []).append(key)
    spread = Counter(feature for held in (*old.values(), *new.values()) for feature in held)
    weight = {feature: max(count - 1, 1) ** -0.5 for feature, count in spread.items()}

    def mass(held: Counter[Hashable]) -> float:
        return sum(weight[feature] * times for feature, times in held.items())

    masses = {key: mass(held) for key, held in new.items()}
    found: dict[tuple[str, str], float] = {}
    for key, held in old.items():
        common: dict[str, float] = {}
        for feature, times in held.items():
            for other in holders.get(feature, ()):
                shared = weight[feature] * min(times, new[other][feature])
                common[other] = common.get(other, 0) + shared
        own = mass(held)
        found |= {(key, other): 2 * both / (own + masses[other]) for other, both in common.items()}
    return found


def clear_winners(scores: Mapping[tuple[str, str], float]) -> list[tuple[str, str]]:
    """The pairs that score better than any other pair with one of their members."""
    ranked: dict[tuple[int, str], list[float]] = {}
    for pair, score in scores.items():
        for member in enumerate(pair):
            ranked.setdefault(member, []).append(score)
    tops = {member: sorted(all_scores)[-2:] for member, all_scores in ranked.items()}

    def leads(score: float, top: Sequence[float]) -> bool:
        return score == top[-1] and (len(top) == 1 or score > top[0] + 1e-9)

    return [p for p, score in scores.items() if all(leads(score, tops[m]) for m in enumerate(p))]
