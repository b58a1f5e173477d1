"""What a typed line states: a type, a subtyping, or a fact type with its readings."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace

from ormcore.language.entry.errors import ParseError
from ormcore.language.entry.scanner import Mention, Segment, scan
from ormcore.language.readings import PLACE
from ormcore.limits import MAX_ARITY
from ormcore.schema.edits.names import tidy

MAX_LINE_LENGTH = 2000
EXAMPLE = "Customer(.name) places Order(.nr)"
_SUBTYPING = re.compile(r"\{0\} is an? (subtype of |kind of )?\{1\}")
_QUANTIFIED = re.compile(r"(Each|Every|Some|No|An?|The) +(?=\S)")
_NUMBERED = re.compile(r"(.*\D)([1-9]\d?)")


@dataclass(frozen=True, slots=True)
class ReadingDraft:
    """A reading before there are roles: {n} stands for the player `order[n]`."""

    order: tuple[int, ...]
    text: str


@dataclass(frozen=True, slots=True)
class Statement:
    """A parsed line: a fact type, or without wordings a type or a subtype and its supertype."""

    players: tuple[Mention, ...]
    wordings: tuple[ReadingDraft, ...] = ()
    repeats: tuple[Mention, ...] = ()  # the players as further readings mention them


def parse(line: str, known: Collection[str] = ()) -> Statement:
    """What a line states, given the names that the schema knows.

    >>> parse("Customer(.name) places / is placed by Order(.nr)").wordings[1]
    ReadingDraft(order=(1, 0), text='{0} is placed by {1}')
    """
    if len(line) > MAX_LINE_LENGTH:
        raise ParseError(f"A line has at most {MAX_LINE_LENGTH} characters.", 0, len(line))
    line = re.sub(r"\s", " ", line).rstrip().removesuffix(".")
    found = [quantity.name for segment in scan(line, known) for quantity in segment.mentions]
    first, *others = segments = _numbered(scan(line, [*known, *map(tidy, found)]), known)
    mentions = [quantity for segment in segments for quantity in segment.mentions]
    _refuse_non_statements(line, mentions, known)
    if [(len(s.mentions), tidy(s.text)[:3] == "{0}") for s in segments] == [(1, True), (1, False)]:
        return _with_inverse(first, others[0])
    text = tidy(first.text)
    if not others and (text == "{0}" or _SUBTYPING.fullmatch(text)):
        return Statement(first.mentions)
    own = ReadingDraft(tuple(range(len(first.mentions))), _text_of(first))
    further = (ReadingDraft(_order(first, other), _text_of(other)) for other in others)
    return Statement(first.mentions, (own, *further), tuple(mentions[len(first.mentions) :]))


def _refuse_non_statements(line: str, mentions: list[Mention], known: Collection[str]) -> None:
    if not mentions:
        cause = f"No type is named. Start a name with a capital, or put it in [ ]: {EXAMPLE}"
        raise ParseError(cause, 0, len(line))
    first = mentions[0]
    word = _QUANTIFIED.match(line, first.start, first.start + len(first.name))
    if word and first.name not in known:
        cause = f"Leave out “{word[1]}”, or put the name in [ ]. Constraints are set afterwards."
        raise ParseError(cause, *word.span(1))


def _numbered(segments: list[Segment], known: Collection[str]) -> list[Segment]:
    """Takes the 1 of Person1 as a subscript, where there is a Person or a Person2 as well."""
    mentions = [quantity for segment in segments for quantity in segment.mentions]
    split = {
        mention.name: found for mention in mentions if (found := _NUMBERED.fullmatch(mention.name))
    }
    stems = Counter(found[1] for found in split.values())
    stems.update([*known, *{mention.name for mention in mentions}] * 2)
    declared = {mention.name for mention in mentions if mention.detail == ""} | set(known)

    def numbered(mention: Mention) -> Mention:
        found = split.get(mention.name)
        if found and stems[found[1]] > 1 and mention.name not in declared:
            return replace(mention, name=found[1], number=found[2])
        return mention

    return [
        replace(segment, mentions=tuple(map(numbered, segment.mentions))) for segment in segments
    ]


def _with_inverse(first: Segment, second: Segment) -> Statement:
    """The short form of a binary with both readings: A places / is placed by B."""
    forward, backward = tidy(first.text), tidy(second.text)
    wordings = []
    if forward != "{0}":
        wordings.append(ReadingDraft((0, 1), f"{forward} {{1}}"))
    wordings.append(ReadingDraft((1, 0), "{0} " + backward.replace("{0}", "{1}")))
    return Statement(first.mentions + second.mentions, tuple(wordings))


def _text_of(segment: Segment) -> str:
    if not segment.mentions:
        raise ParseError("This reading names no type.", segment.start, segment.end)
    if len(segment.mentions) > MAX_ARITY:
        extra = segment.mentions[MAX_ARITY]
        raise ParseError(f"A fact type has at most {MAX_ARITY} roles.", extra.start, extra.end)
    if not any(character.isalnum() for character in PLACE.sub("", segment.text)):
        cause = "A reading needs words besides its types, such as “places”."
        raise ParseError(cause, segment.start, segment.end)
    return tidy(segment.text)


def _order(first: Segment, other: Segment) -> tuple[int, ...]:
    """For each mention in a further reading, the place of that player in the first one."""

    def key(mention: Mention) -> tuple[str, str]:
        return tidy(mention.name).casefold(), mention.number

    keys, typed = (
        [key(quantity) for quantity in first.mentions],
        [key(quantity) for quantity in other.mentions],
    )
    for mention in other.mentions:
        if key(mention) not in keys:
            cause = f"{mention.name}{mention.number} is not in the first reading."
            raise ParseError(cause, mention.start, mention.end)
    if sorted(keys) != sorted(typed):
        raise ParseError("Each reading must name the same types.", other.start, other.end)
    if len(set(keys)) == len(keys):
        return tuple(keys.index(player) for player in typed)
    if len(keys) == 2:
        return (1, 0)
    twice = next(quantity for quantity in other.mentions if keys.count(key(quantity)) > 1)
    cause = f"Number the roles in each reading: {twice.name}1, {twice.name}2."
    raise ParseError(cause, twice.start, twice.end)
