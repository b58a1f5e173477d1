"""English words: how a name splits into them, and the forms of a noun and of a verb.

These are rules of thumb. A name in a model is often no dictionary word, so `plural` declines where
it is unsure, which the libraries for inflection never do.
"""

import re
import unicodedata
from functools import lru_cache
from itertools import pairwise

_IRREGULAR_NOUNS = {
    "people": "person", "children": "child", "men": "man", "women": "woman", "indices": "index",
    "analyses": "analysis", "diagnoses": "diagnosis", "criteria": "criterion", "leaves": "leaf",
    "shelves": "shelf", "quizzes": "quiz", "heroes": "hero", "wives": "wife", "lives": "life",
    "menus": "menu", "skus": "sku", "apis": "api", "taxis": "taxi",
}  # fmt: skip
_SURE_PLURALS = {"child": "ren", "hero": "es", "superhero": "es"} | dict.fromkeys((
    "person", "photo", "video", "human", "album", "forum", "museum", "premium", "stadium",
    "checksum", "logo", "memo", "promo", "repo", "demo", "todo",
), "s")  # fmt: skip
_NO_SURE_PLURAL = re.compile(
    r"([^s]s|[^f]fe?|[^aeiou]o|um|man|ff|ed|data|info|fish|sheep|foot|tooth|mouse|"
    r"criterion|people|children|quiz|information|equipment|software|money|[^a-z])$"
)
_NO_PLURAL_ENDING = re.compile(
    r"(ss|us|is|news|series|species|alias|canvas|dns|sms|^.{0,2}s)$|"
    r"(analyt|phys|mathemat|econom|eth|polit|logist|athlet|genet|linguist|robot|aerob|gymnast|"
    r"iatr|obstetr|orthopa?ed)ics$"
)
_IN_A_PHRASE = {"of", "in", "for", "to", "per", "at", "on", "by", "has", "is"}
_S_ENDINGS = (
    (r"(movie|cookie|calorie|cache|niche|^[dlptv]ie)s$", r"\1"),
    (r"ies$", "y"),
    (r"(ss|x|zz|ch|sh|status|alias|^bus|campus|bonus|virus|focus|go|^do|echo)es$", r"\1"),
    (r"s$", ""),
)
_IRREGULAR_VERBS = {"be": "is", "have": "has", "do": "does", "go": "goes"}

AUXILIARIES = frozenset([
    "is", "was", "are", "were", "has", "had", "have", "does", "did",
    "can", "could", "may", "might", "must", "shall", "should", "will", "would",
])  # fmt: skip
_CONTRACTION = re.compile(r"n['’]?t$|(?<=^can)not$")
_IRREGULAR_PAST = re.compile(
    "ate|became|began|bought|brought|built|came|chose|drove|flew|found|gave|got|held|kept|led|left|"
    "lost|made|met|paid|ran|read|said|sang|sat|saw|sent|sold|spent|spoke|taught|took|went|won|"
    "beat|bore|broke|caught|dealt|drank|drew|fed|fell|fought|grew|heard|knew|laid|lent|rode|"
    "sought|stole|stood|struck|swam|threw|told|wore|wrote|"
    "oversaw|overtook|undertook|underwent|underwrote|withdrew"
)
_PARTICIPLE = re.compile(
    r".+[^e]ed|paid|sent|sold|made|seen|born|written|taken|held|read|built|bought|lent|won|lost|"
    r"given|shown|begun|done|found|left|taught|drawn|withdrawn|agreed|run|driven|chosen|spoken"
)
_AFTER_CAN = {
    "is": "be", "was": "be", "are": "be", "were": "be", "had": "have had", "did": "have done",
    "can": "be able to", "could": "be able to", "may": "be allowed to", "must": "have to",
    "should": "have to", "shall": "have to", "will": "", "would": "", "might": "",
}  # fmt: skip
_PARTICIPLES = {
    "ate": "eaten", "became": "become", "began": "begun", "came": "come", "chose": "chosen",
    "drove": "driven", "flew": "flown", "gave": "given", "ran": "run", "sang": "sung",
    "saw": "seen", "spoke": "spoken", "took": "taken", "went": "gone", "beat": "beaten",
    "bore": "borne", "broke": "broken", "drank": "drunk", "drew": "drawn", "fell": "fallen",
    "grew": "grown", "knew": "known", "rode": "ridden", "stole": "stolen", "swam": "swum",
    "threw": "thrown", "wore": "worn", "wrote": "written", "oversaw": "overseen",
    "overtook": "overtaken", "undertook": "undertaken", "underwent": "undergone",
    "underwrote": "underwritten", "withdrew": "withdrawn",
}  # fmt: skip
_PASSIVE = re.compile(  # a reading that leaves out its "is"
    r"(\w+ed|made|sold|held|paid|sent) by\b|(issued|created|located|based|assigned|made|held|used|"
    r"stored|listed|related|linked|associated|registered|recorded|placed) (in|on|at|to|for|with)\b"
)
_EVENTS = {
    verb: noun
    for noun, verbs in {
        "creation": "created", "update": "updated", "deletion": "deleted", "return": "returned",
        "start": "starts started begins began", "end": "ends ended", "birth": "born",
        "finish": "finishes finished", "death": "died", "due": "due", "issue": "issued",
        "expiry": "expires expired", "opening": "opens opened open", "closing": "closes closed",
        "completion": "completed", "cancellation": "cancelled canceled", "payment": "paid",
        "publication": "published", "approval": "approved", "confirmation": "confirmed",
        "submission": "submitted", "delivery": "delivered", "shipping": "shipped",
        "arrival": "arrives arrived", "departure": "departs departed", "purchase": "purchased",
        "modification": "modified", "rejection": "rejected", "registration": "registered",
        "admission": "admitted", "discharge": "discharged", "release": "released",
    }.items()
    for verb in verbs.split()
}  # fmt: skip
_NOT_VERBS = frozenset({"as", "across", "towards", "versus", "plus", "minus", "unless", "its"})

# These are matched against the shape of a name: A for a capital, a or s for a small letter, x for a
# letter without case, and 0 for a digit.
_HUMP = re.compile(r"(?<=[as0x])(?=A)|(?<=A)(?=A(?:a|s[as]))|(?<=[Aas])(?=x)|(?<=x)(?=[as])")
_WORD = re.compile(r"[Aasx]+|0+|#")


@lru_cache(maxsize=8192)
def spaced(name: str) -> str:
    """A name with spaces in place of its underscores and at the humps of its camel case.

    >>> spaced("billingAddressID"), spaced("HTMLBody_2"), spaced("ÉtéURLs"), spaced("e-mail2")
    ('billing Address ID', 'HTML Body 2', 'Été URLs', 'e-mail2')
    """
    name = unicodedata.normalize("NFC", name).replace("_", " ")
    cuts = [0, *(hump.start() for hump in _HUMP.finditer(_shape(name))), len(name)]
    return " ".join(name[start:end] for start, end in pairwise(cuts))


@lru_cache(maxsize=8192)
def split_words(name: str) -> tuple[str, ...]:
    """The words and numbers of a name as they are written, without the marks between them.

    >>> split_words("e-mailLine2")
    ('e', 'mail', 'Line', '2')
    """
    name = spaced(name)
    return tuple(name[slice(*word.span())] for word in _WORD.finditer(_shape(name)))


def _shape(name: str) -> str:
    shape = ""
    for character in name:
        if character in "s#":
            shape += character
        elif unicodedata.category(character)[0] == "M":  # an accent or a vowel sign
            shape += shape[-1:] or " "
        elif character.isalpha():
            shape += "A" if character.isupper() else "a" if character.islower() else "x"
        else:
            shape += "0" if character.isdigit() else " "
    return shape


def plural(noun: str) -> str | None:
    """The plural of a name, or None where a rule of thumb could get it wrong.

    >>> [plural(noun) for noun in ("Line Item", "Category", "Series")]
    ['Line Items', 'Categories', None]
    """
    words = [word.lower() for word in split_words(noun)]
    if not words or not noun[-1].isalpha() or _IN_A_PHRASE.intersection(words):
        return None
    if words[-1] in _SURE_PLURALS:
        return noun + _SURE_PLURALS[words[-1]]
    return _with_s(noun) if noun.isascii() and not _NO_SURE_PLURAL.search(words[-1]) else None


@lru_cache(maxsize=8192)
def singular(word: str) -> str:
    """The singular of a noun in lower case; the word itself if it is no plural.

    >>> [singular(word) for word in ("categories", "addresses", "status", "people")]
    ['category', 'address', 'status', 'person']
    >>> [singular(word) for word in ("topics", "metrics", "clinics", "analytics")]
    ['topic', 'metric', 'clinic', 'analytics']
    """
    if word in _IRREGULAR_NOUNS:
        return _IRREGULAR_NOUNS[word]
    return word if _NO_PLURAL_ENDING.search(word) else _without_s(word)


def third_person(verb: str) -> str:
    """A verb as it follows "he", "she" or "it".

    >>> [third_person(verb) for verb in ("place", "supply", "teach", "have")]
    ['places', 'supplies', 'teaches', 'has']
    """
    return _IRREGULAR_VERBS.get(verb) or _with_s(verb)


@lru_cache(maxsize=8192)
def bare_verb(verb: str) -> str:
    """A verb without the ending of the third person.

    >>> [bare_verb(verb) for verb in ("places", "supplies", "lies", "teaches", "has", "paid")]
    ['place', 'supply', 'lie', 'teach', 'have', 'paid']
    """
    irregular = (bare for bare, third in _IRREGULAR_VERBS.items() if third == verb)
    return next(irregular, None) or _without_s(verb)


def negated(predicate: str) -> str | None:
    """A verb and what follows it, denied; None where a rule of thumb could get it wrong.

    >>> [negated(words) for words in ("is active", "teaches online", "has been paid", "won")]
    ['is not active', 'does not teach online', 'has not been paid', None]
    """
    verb, gap, rest = predicate.partition(" ")
    if verb in AUXILIARIES and rest.startswith("not "):
        return f"{verb} {rest.removeprefix('not ')}"
    is_perfect = re.match(r" *(been|\w+ed)( |$)", rest)
    if verb in AUXILIARIES and (is_perfect or verb not in ("has", "had", "have")):
        return f"{'cannot' if verb == 'can' else f'{verb} not'}{gap}{rest}"
    if verb == "had":
        return f"did not have{gap}{rest}"
    return f"does not {bare_verb(verb)}{gap}{rest}" if verb.endswith("s") else None


def infinitive(predicate: str) -> str:
    """A verb and what follows it, in the form that follows "can".

    >>> [infinitive(words) for words in ("was sold by", "teaches", "saw", "issued in", "can fly")]
    ['be sold by', 'teach', 'have seen', 'be issued in', 'be able to fly']
    """
    verb, gap, rest = predicate.partition(" ")
    if verb not in AUXILIARIES and _is_auxiliary(verb):
        verb, rest = _CONTRACTION.sub("", verb), f"not {rest}"
    if verb in AUXILIARIES and rest.startswith("not "):
        rest = rest.removeprefix("not ")
        return f"not {rest if verb in ('does', 'did') else infinitive(f'{verb} {rest}')}"
    if verb in _AFTER_CAN:
        return f"{_AFTER_CAN[verb]}{gap}{rest}".lstrip()
    if _PASSIVE.match(predicate):
        return f"be {predicate}"
    if verb.endswith("ed") or _IRREGULAR_PAST.fullmatch(verb):
        return f"have {_PARTICIPLES.get(verb, verb)}{gap}{rest}"
    return f"{bare_verb(verb)}{gap}{rest}"


def event_noun(verb: str) -> str | None:
    """The noun for what a verb says happens, where it is a usual one before "date".

    >>> [event_noun(verb) for verb in ("created", "returned", "starts", "emailed")]
    ['creation', 'return', 'start', None]
    """
    return _EVENTS.get(verb)


def is_participle(word: str) -> bool:
    """Whether a word is surely a past participle, as "created" and "paid" are."""
    return bool(_PARTICIPLE.fullmatch(word))


def starts_with_verb(words: str) -> bool:
    """Whether words can surely follow "who" or "and": "places", but not "members are listed"."""
    first, second, *_ = [*words.split(), "", ""]
    if _is_auxiliary(first):
        return True
    inflected = bool(re.fullmatch("[a-z][a-z-]*(s|ed)", first))
    verb = (inflected and first not in _NOT_VERBS) or bool(_IRREGULAR_PAST.fullmatch(first))
    return verb and not _is_auxiliary(second)


def _is_auxiliary(word: str) -> bool:
    return _CONTRACTION.sub("", word) in AUXILIARIES


def _with_s(word: str) -> str:
    if re.search(r"[^aeiou]y$", word):
        return f"{word[:-1]}ies"
    return word + ("es" if word.endswith(("s", "x", "z", "ch", "sh")) else "s")


def _without_s(word: str) -> str:
    found = ((end, stem) for end, stem in _S_ENDINGS if re.search(end, word))
    ending, stem = next(found, _S_ENDINGS[-1])
    return re.sub(ending, stem, word)
