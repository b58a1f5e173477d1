"""Splits a typed line into the names of types and the words between them.

A name is a run of capitalised words, a name that the schema knows, anything in square brackets,
or the word before an opening bracket. The last two serve scripts that have no capitals.
A quantifier before a name goes with that name, and is no word of the reading.
"""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace

from ormcore.errors import ParseError
from ormcore.language.entry.quantifiers import Quantifier, quantifier_at
from ormcore.words import singular

_CLOSERS = {"(": ")", "（": "）", "[": "]", '"': '"', "“": "”"}
_SUBSCRIPT = re.compile("[₀-₉]*")
_FOR_EACH = re.compile(r" *for each .+, (?=.*\bthat )", re.IGNORECASE)
_ARTICLE = re.compile(r"(an?|the|that) +", re.IGNORECASE)
_MUST = re.compile(r"\b(must|shall|has to|needs to) ")
_GAP = re.compile(r"(?: +instances? of)? +")
_WORD = re.compile(r"[\w-]+ +")
_NO_ADJECTIVE = re.compile(r"\b(of|in|on|at|to|for|from|by|with|per|as|than|and|or|\w+[^su]s)\b")
_VALUES = re.compile(r" *(\{(?:'[^']*'|[^{}])*+\})")
_HEAD_OF = re.compile(
    r"(Date|Time|Year|Place|City|Country|Number|Nr|Unit|Method|Mode|Cause|Level|Type|Kind) of "
)
_UNSPACED_SCRIPTS = ("CJK", "HIRAGANA", "KATAKANA", "THAI", "LAO", "KHMER", "MYANMAR")


@dataclass(frozen=True, slots=True)
class Mention:
    """A type's name in a line."""

    name: str
    detail: str | None  # what stands in round brackets after it
    number: str  # tells apart the roles of one player, as in Person₁
    start: int
    end: int
    bracketed: bool = False
    quantifier: Quantifier | None = None
    values: str | None = None  # the list in braces after it, as in Sex {'M', 'F'}


@dataclass(frozen=True, slots=True)
class Segment:
    """The stretch between two slashes. Its text has {0}, {1} and so on for its mentions."""

    text: str
    mentions: tuple[Mention, ...]
    start: int
    end: int
    trailing: Quantifier | None = None  # as in "Customer places some / is placed by Order"


def scan(line: str, known: Iterable[str]) -> list[Segment]:
    """The segments of a line, given the names that the schema knows."""
    names = sorted(filter(None, known), key=len, reverse=True)
    no_capitals = line.islower()
    segments: list[Segment] = []
    mentions: list[Mention] = []
    opening = _FOR_EACH.match(line)  # the types that it lists come again, after "that"
    text, trailing = "", None
    start = at = opening.end() if opening else 0
    while at < len(line):
        character, opens = line[at], not (text.strip() or segments)
        any_case = no_capitals or opens
        quantifier = _quantifier(line, at, names, any_case, mentions, leads=not text.strip())
        counted = quantifier and _counted(line, quantifier, names, any_case)
        if character in '"“':
            end = _closing(line, at)
            text, at = text + _words(line, at + 1, end), end + 1
        elif counted:
            adjectives, mention = counted
            text, at = f"{text}{adjectives}{{{len(mentions)}}}", mention.end
            mentions.append(mention)
        elif quantifier and mentions and line[quantifier.end :].lstrip().startswith("/"):
            trailing, at = quantifier, quantifier.end
        elif quantifier and not quantifier.plain:
            words = line[at : quantifier.end]
            cause = f"Name a type after “{words}”, or put those words in quotes to keep them."
            raise ParseError(cause, at, quantifier.end)
        elif named := _mention(line, at, names, any_case):
            text, at = f"{text}{{{len(mentions)}}}", named.end
            mentions.append(named)
        elif character == "/":
            segments.append(Segment(text, tuple(mentions), start, at, trailing))
            text, mentions, start, at, trailing = "", [], at + 1, at + 1, None
        elif character in "(（":
            raise ParseError("Round brackets belong right after the name of a type.", at, at + 1)
        elif character in ")）]":
            raise ParseError(f"This {character} closes nothing.", at, at + 1)
        else:
            text, at = text + _words(line, at, at + 1), at + 1
    return [*segments, Segment(text, tuple(mentions), start, len(line))]


def _quantifier(
    line: str, at: int, names: list[str], any_case: bool, earlier: list[Mention], leads: bool
) -> Quantifier | None:
    """The quantifier that starts here, unless a known name does, as One Way Street might."""
    if not line[at].isalnum() or line[at - 1 : at].strip(" /,"):
        return None
    found = quantifier_at(line, at)
    after_each = any(mention.quantifier and mention.quantifier.each for mention in earlier)
    lead = earlier[0].quantifier if earlier else None
    after_article = bool(lead and lead.plain and not (lead.each or lead.counts))
    if not found and (article := _ARTICLE.match(line, at)):
        # "Each Order has a Date" is a rule, and "An Order has a Date" a fact type. Elsewhere an
        # article may belong to the reading.
        is_object = not line[:at].endswith((" is ", " be "))
        is_due = after_each or (after_article and bool(_MUST.search(line, 0, at)))
        is_some = is_due and article[1] in ("a", "an") and is_object
        is_any = is_object and article[1] != "that"
        each = article[1] == "that" and bool(_FOR_EACH.match(line))
        if is_some or leads or each or (lead and not lead.each and is_any):
            low, end = 1 if is_some else None, article.end(1)
            found = Quantifier(low, each=each, plain=True, start=at, end=end)
    if not found or _known_end(line, at, names, any_case) >= found.end:
        return None
    if found.plain and ((line[at].isupper() and not leads) or (leads and line[at].isdigit())):
        return None
    return found


def _counted(
    line: str, quantifier: Quantifier, names: list[str], any_case: bool
) -> tuple[str, Mention] | None:
    """The name after a quantifier. Words between them get the hyphen that binds them to it."""
    gap = _GAP.match(line, quantifier.end)
    if gap is None:
        return None
    at = gap.end()
    words: list[str] = []
    while at < len(line):
        if mention := _mention(line, at, names, any_case):
            if words and not any(word.endswith("-") for word in words):
                if quantifier.plain and not (quantifier.each or quantifier.counts):
                    return None
                words[0] += "-"
            if _starts_name(line, quantifier, mention):
                return None
            return "".join(f"{word} " for word in words), replace(mention, quantifier=quantifier)
        word = _WORD.match(line, at)
        is_bound = any(known.endswith("-") for known in words) or (word and "- " in word[0])
        if not word or not (is_bound or (len(words) < 2 and not _NO_ADJECTIVE.search(word[0]))):
            return None
        words.append(word[0].strip())
        at = word.end()
    return None


def _starts_name(line: str, quantifier: Quantifier, mention: Mention) -> bool:
    """Whether a capitalised number is a word of a name, as in Two Factor Code."""
    last = mention.name.rpartition(" ")[2].lower()
    is_number = quantifier.plain and (quantifier.high or 0) > 1
    return is_number and line[quantifier.start].isupper() and singular(last) == last


def _words(line: str, start: int, end: int) -> str:
    if brace := re.compile("[{}]").search(line, start, end):
        raise ParseError("A reading cannot contain { or }.", *brace.span())
    return line[start:end]


def _closing(line: str, at: int) -> int:
    end = line.find(_CLOSERS[line[at]], at + 1)
    if end < 0:
        raise ParseError(f"This {line[at]} needs a closing {_CLOSERS[line[at]]}.", at, len(line))
    return end


def _mention(line: str, at: int, names: list[str], any_case: bool) -> Mention | None:
    if line[at] == "[":
        end = _closing(line, at) + 1
        name = line[at + 1 : end - 1]
    else:
        end = max(_known_end(line, at, names, any_case), _new_name_end(line, at))
        end = _end_after_of(line, at, end, names)
        name = line[at:end]
    if end == at:
        return None
    found = _SUBSCRIPT.match(line, end)
    number = found[0] if found else ""
    end += len(number)
    opening = len(line) - len(line[end:].lstrip())
    detail = None
    if line[opening : opening + 1] in ("(", "（"):
        end = _closing(line, opening) + 1
        detail = line[opening + 1 : end - 1].strip()
    values = _VALUES.match(line, end)
    number, end = unicodedata.normalize("NFKC", number), values.end() if values else end
    listed = values[1] if values else None
    return Mention(name, detail, number, at, end, line[at] == "[", values=listed)


def _known_end(line: str, at: int, names: list[str], any_case: bool) -> int:
    """Capitals do not count at the start of a line, or in a line that has none."""
    if not is_boundary(line, at):
        return at
    for name in names:
        typed = line[at : at + len(name)]
        same = typed == name or (any_case and typed.casefold() == name.casefold())
        if same and is_boundary(line, at + len(name)):
            return at + len(name)
    return at


def _new_name_end(line: str, at: int) -> int:
    if not line[at].isalpha() or (at and _in_word(line[at - 1])):
        return at
    end = _word_end(line, at)
    if not line[at].istitle():
        return end if line[end : end + 1] in ("(", "（") else at
    while gap := re.compile(" +").match(line, end):
        if not line[gap.end() : gap.end() + 1].istitle():
            break
        end = _word_end(line, gap.end())
    return end


def _end_after_of(line: str, at: int, end: int, names: list[str]) -> int:
    """Date of Birth is one name, unless Birth is a type."""
    head = _HEAD_OF.match(line, at)
    if not head or head.end(1) != end or not line[head.end() : head.end() + 1].istitle():
        return end
    last = _new_name_end(line, head.end())
    is_type = line[head.end() : last] in names or line[last : last + 1] in ("(", "（")
    return end if is_type and not line.startswith("(:", last) else last


def _word_end(line: str, at: int) -> int:
    """A hyphen is part of a word only between two letters, as in E-mail."""
    end = at
    while end < len(line) and (
        _in_word(line[end]) or (line[end] == "-" and line[end + 1 : end + 2].isalnum())
    ):
        end += 1
    return end


def _in_word(character: str) -> bool:
    category = unicodedata.category(character)
    return category[0] in "LM" or category == "Nd" or character == "_"


def is_boundary(line: str, at: int) -> bool:
    """Whether a name may start or end here. Some scripts put no space between words."""
    pair = line[max(at - 1, 0) : at + 1]
    if at == 0 or len(pair) < 2 or not all(map(_in_word, pair)):
        return True
    return any(unicodedata.name(character, "").startswith(_UNSPACED_SCRIPTS) for character in pair)
