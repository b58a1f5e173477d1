"""Other ways in which people say a reading or a rule, put into the verbaliser's words."""

import re
from collections.abc import Iterator

from ormcore.language.rings import IMPOSSIBLE
from ormcore.words import bare_verb, infinitive, singular, third_person

_NAME = r"[^\W\d_a-z]\w*(?: [^\W\d_a-z]\w*)*"  # a run of words without a small first letter
_ACTIVE = re.compile(r"\{0\} (\w+) \{1\}")
_PASSIVE = re.compile(r"\{0\} (?:is|was) (\w+) by \{1\}")
_OWNED = ("{0} is of {1}", "{0} belongs to {1}")
_PARTICIPLES = {
    "bring": "brought", "build": "built", "buy": "bought", "choose": "chosen", "draw": "drawn",
    "drive": "driven", "eat": "eaten", "feed": "fed", "find": "found", "fly": "flown",
    "give": "given", "hold": "held", "keep": "kept", "know": "known", "lead": "led", "lend": "lent",
    "make": "made", "meet": "met", "oversee": "overseen", "pay": "paid", "ride": "ridden",
    "see": "seen", "sell": "sold", "send": "sent", "show": "shown", "sing": "sung",
    "speak": "spoken", "take": "taken", "teach": "taught", "wear": "worn", "win": "won",
    "write": "written", "undertake": "undertaken",
}  # fmt: skip
_NOT_ITSELF = re.compile(
    rf"(?:An?|Each|Every) ({_NAME}) (?:cannot|can['’]t|(?:can|may|must) (?:not|never)) "
    r"(\w+)((?: [a-z]+)*) (?:itself|himself|herself|themselves)"
)
_NO_TWO = re.compile(rf"No two ({_NAME}) (?:can |may )?([a-z]+)((?: [a-z]+)*) the same ({_NAME})")
_IDENTIFIED = re.compile(
    rf"((?:Each|Every) {_NAME} is identified by )((?:{_NAME}(?:,? and |, ))*{_NAME})"
)
_ONE_OF = re.compile(rf"For each ({_NAME}), exactly one of the following holds: (.+)")
_NOT_BOTH = re.compile(r"(.+ or .+?),? but not both")
_RELATIVE = re.compile(rf"(?:Each|Every) ({_NAME}) (?:who|that|which) (.+ that .+)")
_SAME_THING = re.compile(rf"No ({_NAME}) (?:both )?([a-z ]+) and ([a-z ]+) the same ({_NAME})\.?")
_NEVER_BOTH = re.compile(rf"No ({_NAME}) (?:who |that |both )?(.+? {_NAME}) (?:and )?(.+ that .+)")
_NOT_MORE = re.compile(rf"No ({_NAME}) ([a-z]+(?: [a-z]+)*) more than (\S+ {_NAME})")
_JOINT = re.compile(r"\b(who|that|which|and|or|but|not)\b")
_DEMAND = re.compile(rf"(?:An?|Each|Every) ({_NAME}(?: (?:who|that|which) .+?)?) must (\w+)(.*)")
_GENERIC = re.compile(rf"^An? (?={_NAME} (?:who|that|which) )")
_SHARED_VERB = re.compile(
    rf"((?:Each|Every) {_NAME}) ([a-z ]+?) ((?:(?:an?|some) {_NAME}(?:,? or |, ))+(?:an?|some) "
    rf"{_NAME})\.?"
)
_QUOTED_VALUE = re.compile(r'‘(.*?)’(?!\w)|"(.*?)"|“(.*?)”')
_SINGULAR_VERBS = {"are": "is", "be": "is", "were": "was", "had": "had", "share": "has"}


def are_inverse(one: str, other: str) -> bool:
    """Whether two binary readings say the same from opposite ends.

    >>> [are_inverse("{0} is taught by {1}", f"{{0}} {v} {{1}}") for v in ("teaches", "likes")]
    [True, False]
    """
    return _is_turned(one, other) or _is_turned(other, one)


def _is_turned(forward: str, backward: str) -> bool:
    if forward == "{0} has {1}":
        return backward in _OWNED
    active, passive = _ACTIVE.fullmatch(forward), _PASSIVE.fullmatch(backward)
    if not (active and passive):
        return False
    verb = bare_verb(active[1])
    regular = (f"{verb}d", f"{verb}ed", f"{verb}{verb[-1:]}ed", f"{verb[:-1]}ied")
    past = infinitive(active[1]).removeprefix("have ")
    return passive[1] in (*regular, past, _PARTICIPLES.get(verb))


def reworded(line: str) -> str:
    """A rule that would pass for a fact type, or for nothing, in its usual words.

    >>> reworded("No two Line Items have the same Code.")
    'At most one Line Item has each Code'
    """
    text = line.removesuffix(".")
    if found := _NOT_ITSELF.fullmatch(text):
        return f"No {found[1]} {singular_verb(found[2])}{found[3]} itself"
    if found := _NO_TWO.fullmatch(text):
        *first, last = re.split(r"(?=[A-Z][a-z]+$)", found[1])
        name = "".join(first) + last[0] + singular(last.lower())[1:]
        return f"At most one {name} {singular_verb(found[2])}{found[3]} each {found[4]}"
    if (found := _NOT_MORE.fullmatch(text)) and not _JOINT.search(found[2]):
        return f"Each {found[1]} {found[2]} at most {found[3]}"
    if found := _IDENTIFIED.fullmatch(text):
        return found[1] + re.sub(_NAME, r"its \g<0>", found[2])
    return line


def singular_verb(verb: str) -> str:
    """A verb that follows a plural or "must", as it follows one thing."""
    return _SINGULAR_VERBS.get(verb) or (verb if verb.endswith("ed") else third_person(verb))


def inclusive_part(text: str) -> str | None:
    """The choice in a sentence that asks for just one of some things.

    >>> inclusive_part("Each Car is either owned or leased, but not both.")
    'Each Car is owned or leased'
    """
    text = text.strip().removesuffix(".")
    if found := _ONE_OF.fullmatch(text):
        parts = (part.strip().removeprefix(f"that {found[1]} ") for part in found[2].split(";"))
        return f"Each {found[1]} {' or '.join(parts)}"
    found = _NOT_BOTH.fullmatch(text)
    return found[1].replace(" either ", " ", 1) if found else None


def paraphrases(text: str) -> Iterator[str]:
    """What a sentence that is no rule as it stands says in other words."""
    plain = _QUOTED_VALUE.sub(lambda value: f"'{value[value.lastindex or 0]}'", text)
    if plain.startswith("If "):
        plain = re.sub(rf"\bthe (?={_NAME})", "that ", plain)
    if found := _DEMAND.fullmatch(plain):
        plain = f"Each {found[1]} {singular_verb(found[2])}{found[3]}"
    plain = _GENERIC.sub("Each ", plain)
    if (found := _SHARED_VERB.fullmatch(plain)) and " or " in found[3]:
        choices = (f"{found[2]} {thing}" for thing in re.split(",? or |, ", found[3]))
        plain = f"{found[1]} {' or '.join(choices)}"
    if plain != text:
        yield plain
    if found := _SAME_THING.fullmatch(plain):
        plain = f"No {found[1]} {found[2]} some {found[4]} and {found[3]} that {found[4]}"
    if found := _NEVER_BOTH.fullmatch(plain):
        yield f"{IMPOSSIBLE}some {found[1]} {found[2]} while that {found[1]} {found[3]}"
    if found := _RELATIVE.fullmatch(plain):
        name, rest = found.groups()
        for end in (thing.end() for thing in re.finditer(rf"\b{_NAME}(?= [a-z])", rest)):
            yield f"If some {name} {rest[:end]} then that {name}{rest[end:]}"
