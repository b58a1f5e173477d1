"""Names and readings in words, from the names of tables and columns."""

import re

from ormcore.relational.mapping import TableModel
from ormcore.words import AUXILIARIES, bare_verb, is_participle, negated, spaced, third_person
from ormcore.words import singular as singular_noun

Words = list[str]

_INITIALISMS = (
    "api", "dns", "ean", "gps", "html", "iban", "ip", "isbn", "iso", "json", "sku", "sql", "ssn",
    "uri", "url", "uuid", "vat",
)  # fmt: skip
_KEY_WORDS = ("id", "fk", "key", "ref", "uuid", "code", "no", "nr", "num", "number")
_PREPOSITIONS = ("at", "on", "by", "to", "from", "until", "in", "for", "with", "since", "of")
_VERBS = (
    "accept", "allow", "belong", "block", "contain", "depend", "end", "expire", "follow", "hide",
    "include", "know", "like", "manage", "need", "own", "receive", "report", "request", "require",
    "send", "show", "start", "support", "teach", "use", "want", "watch",
)  # fmt: skip
_ADJECTIVE = re.compile(
    r".+(ive|[ai]ble|al|ic|ent|ing|ory|ary|ous)|valid|due|open|private|hidden|online|default|done|"
    r"complete|ready|free|full|new|unique|secure|busy|draft|admin|premium|secret"
)


def words_of(name: str) -> Words:
    """The words of a name, in lower case.

    >>> words_of("billingAddressID"), words_of("HTMLBody_2")
    (['billing', 'address', 'id'], ['html', 'body', '2'])
    """
    words = re.split(r"[\s\-.{}/:#$]+", spaced(name))
    return [word.lower() for word in words if word] or ["unnamed"]


def singular(words: Words) -> Words:
    """The words of a name, with the last in the singular."""
    return [*words[:-1], singular_noun(words[-1])]


def table_words(tables: list[str]) -> list[Words]:
    """Each table's name in the singular, without a prefix such as wp_ that all of them have."""
    spelt = [words_of(name) for name in tables]
    firsts = {words[0] if words[1:] else "" for words in spelt}
    prefixes = ["tbl", "t", *(firsts if len(firsts) == 1 and len(spelt) > 2 else ())]
    return [singular(words[1:] if words[0] in prefixes and words[1:] else words) for words in spelt]


def title(words: Words) -> str:
    return " ".join(word.upper() if word in _INITIALISMS else word.capitalize() for word in words)


def without_prefix(words: Words, prefix: Words) -> Words:
    """The words of a column without those of its table, unless that leaves nothing."""
    if len(words) == 1 and words[0] == "".join(prefix) + "id":
        return ["id"]
    return words[len(prefix) :] if words[: len(prefix)] == prefix and words != prefix else words


def role_words(column: Words, target: Words) -> Words:
    """What the name of a foreign key says besides its target.

    >>> role_words(["billing", "address", "id"], ["address"])
    ['billing']
    """
    words = list(column)
    if words[-1].endswith("id") and words[-1][:-2] and "".join(target).endswith(words[-1][:-2]):
        words[-1] = words[-1][:-2]
    while words and words[-1] in _KEY_WORDS and words[-1] not in target:
        words.pop()
    words = words[1:] if words[:1] in (["id"], ["fk"]) else words
    whole = "".join(target)
    kept = [w for w in words if singular([w])[0] not in (*target, whole) and w not in target]
    return [] if len(kept) == 1 and len(kept[0]) > 2 and whole.startswith(kept[0]) else kept


def predicate(words: Words) -> str:
    """The words between two players, given those that qualify the second.

    >>> predicate([]), predicate(["billing"]), predicate(["created", "by"])
    ('has', 'has billing-', 'was created by')
    """
    if not words:
        return "has"
    if words[0] in AUXILIARIES or (words[0].endswith("s") and _is_verb(words[0])):
        return " ".join(words)
    if words[-1] in _PREPOSITIONS and len(words) > 1:
        if is_participle(words[-2]) and words[:-2] in ([], ["last"], ["first"]):
            return f"was {' '.join(words)}"
        if len(words) == 2 and _is_verb(words[0]):
            return f"{third_person(words[0])} {words[1]}"
        if len(words) == 2 and _ADJECTIVE.fullmatch(words[0]):
            return f"is {' '.join(words)}"
        if is_participle(words[-2]):
            return f"had {' '.join(words)}"
        words = words[:-1] if words[-1] in ("at", "on") else words
    return " ".join(["has", f"{words[0]}-", *words[1:]])


def link_predicate(words: Words) -> str:
    """The words between the players of a link table, given the rest of its name.

    >>> [link_predicate([word]) for word in ("follows", "related", "enrolments")]
    ['follows', 'has related-', 'has enrolment for']
    """
    text = predicate(words)
    is_noun = text.startswith("has ") and not is_participle(words[-1])
    is_noun &= words[-1] not in ("favorite", "favourite", "favorites", "favourites", "similar")
    return f"has {' '.join(singular(words))} for" if is_noun else text


def _is_verb(word: str) -> bool:
    return word in _VERBS or bare_verb(word) in _VERBS


def temporal_predicate(column: Words, preposition: str) -> str:
    """The words before Date, Timestamp or Time.

    >>> [temporal_predicate(words_of(name), "on") for name in ("date_of_birth", "date_added")]
    ['has birth-', 'was added on']
    """
    words = [word for word in column if word not in ("date", "time", "timestamp", "datetime", "dt")]
    words = words[1:] if words[:1] == ["of"] else words
    if words and (
        is_participle(words[-1]) or words in (["expires"], ["due"], ["starts"], ["ends"])
    ):
        words.append(preposition)
    return predicate(words)


def flag_predicate(column: Words) -> str:
    """What is so where a boolean is true.

    >>> [flag_predicate(words_of(name)) for name in ("is_active", "paid", "email_verified", "vip")]
    ['is active', 'is paid', 'has email verified', 'is marked vip']
    >>> flag_predicate(words_of("teach_online"))
    'teaches online'
    """
    words = [word for word in column if word not in ("flag", "yn", "bool")] or column
    text = " ".join(words)
    if words[0] in AUXILIARIES and words[1:]:
        return text
    if _is_verb(words[0]) and words[1:]:
        return text if words[0].endswith("s") else " ".join([third_person(words[0]), *words[1:]])
    if words[0] in _PREPOSITIONS or (len(words) == 1 and _ADJECTIVE.fullmatch(text)):
        return f"is {text}"
    if is_participle(words[-1]):
        return f"is {text}" if len(words) == 1 else f"has {text}"
    return f"is marked {text}"


def negated_predicate(text: str) -> str:
    """What is so where a boolean is false, given its `flag_predicate`.

    >>> negated_predicate("is active"), negated_predicate("teaches online")
    ('is not active', 'does not teach online')
    """
    return negated(text) or f"not {text}"


def column_words(model: TableModel, column: str) -> Words:
    """The words of a column's name, without those of the table unless they tell it apart."""
    spelt = words_of(model.table.columns[column].name.text)
    short = without_prefix(spelt, model.words)
    return spelt if "_".join(short) in model.table.columns else short
