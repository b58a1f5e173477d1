"""What a typed line states: a type, a subtyping, or a fact type with its readings."""

import re
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace

from ormcore.errors import ParseError
from ormcore.language.entry.quantifiers import Quantifier, quantifier_at
from ormcore.language.entry.scanner import Mention, Segment, scan
from ormcore.language.readings import PLACE
from ormcore.limits import MAX_ARITY
from ormcore.schema.edits.names import tidy
from ormcore.words import plural, singular, split_words

MAX_LINE_LENGTH = 2000
EXAMPLE = "Customer(.name) places Order(.nr)"
_SUBTYPING = re.compile(r"\{0\} is an? (subtype of |kind of )?\{1\}")
_OTHER_RULE = re.compile(
    r" *(No|Not|All|Most|If|For each|It is \w+(?: true)? that|Only|Any|When|Whenever|Unless"
    r"|We|Our|This|(?:No|Every|Any|Some)(?:body|one)) +(?=\S)"
)
_OTHER_PREDICATE = re.compile(r"\bno \{")
MODAL = re.compile(
    r"(?<= )(?:(must|shall|has to|needs to)|may|might|can|could)(?: also| only)? (?=[a-z])"
)
_PERMISSION = re.compile(r"\b(may|might|can|could|optionally|(allowed|permitted|able) to)\b")
QUOTED = re.compile(r'"[^"]*"|“[^”]*”|\[[^]]*\]')
# Words by which a count does not mean what it says.
_HEDGE = re.compile(
    r"\b(not|cannot|never|\w+n['’]t|usually|normally|typically|generally|mostly|often|sometimes"
    r"|rarely|ideally|should|if|unless|when|while|until|except|either|or none|or not|at most"
    r"|at least|or more|or fewer|or less|at a time|unique|different|distinct|optional"
    r"|possibly|perhaps|maybe|probably)\b"
)
_CONDITION = re.compile(r"\b(if|unless)\b")
_COMMENT = re.compile(r"(?<= )#(?= *[^\W\d_])")
_IDENTIFIED = re.compile(r"\bis identified by (?=(its|their) |.+(,| and) )")
_NUMBERED = re.compile(r"(.*\D)([1-9]\d?)")


@dataclass(frozen=True, slots=True)
class ReadingDraft:
    """A reading before there are roles: {n} stands for the player `order[n]`."""

    order: tuple[int, ...]
    text: str
    quantifiers: tuple[Quantifier | None, ...] = field(default=(), repr=False)  # one per place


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
    plurals = {many.casefold(): name for name in known if (many := plural(name))}
    # Without capitals, only its count tells "at most 3 doctors" from a word of the reading.
    names = [*known, *(many for many in plurals if _is_counted(line, many))]
    found = [mention.name for segment in scan(line, names) for mention in segment.mentions]
    segments = [
        replace(segment, mentions=tuple(_singular(m, known, plurals) for m in segment.mentions))
        for segment in scan(line, [*names, *map(tidy, found)])
    ]
    first, *others = segments = _numbered(segments, known)
    mentions = [mention for segment in segments for mention in segment.mentions]
    _refuse_non_statements(line, mentions, known)
    _refuse_composites(line, mentions)
    for segment in segments:
        _refuse_hedges(line, segment)
        _refuse_stray_clauses(line, segment)
    if [(len(s.mentions), tidy(s.text)[:3] == "{0}") for s in segments] == [(1, True), (1, False)]:
        return _with_inverse(first, others[0])
    text = tidy(first.text)
    if not others and (text == "{0}" or _SUBTYPING.fullmatch(text)):
        _refuse_quantifiers(m.quantifier for m in mentions if m.quantifier and m.quantifier.counts)
        return Statement(first.mentions)
    _refuse_quantifiers(segment.trailing for segment in segments)
    own = _draft(tuple(range(len(first.mentions))), _text_of(first), _quantifiers(first))
    further = (_draft(_order(first, s), _text_of(s), _quantifiers(s)) for s in others)
    return Statement(first.mentions, (own, *further), tuple(mentions[len(first.mentions) :]))


def _refuse_non_statements(line: str, mentions: list[Mention], known: Collection[str]) -> None:
    if not mentions:
        cause = f"No type is named. Start a name with a capital, or put it in [ ]: {EXAMPLE}"
        raise ParseError(cause, 0, len(line))
    word = _OTHER_RULE.match(line)
    if word and mentions[0].start == word.start(1) and mentions[0].name not in known:
        cause = (
            f"A fact type cannot start with “{word[1]}”, and a rule needs its fact types first. "
            "A rule starts with “Each”, “No” or “If”. If this is a name, put it in [ ]."
        )
        raise ParseError(cause, *word.span(1))


def _refuse_composites(line: str, mentions: list[Mention]) -> None:
    cause = "Name the parts as in “Each Room is identified by its Wing and its Number”."
    if words := _IDENTIFIED.search(blanked(line, (m.span() for m in QUOTED.finditer(line)))):
        raise ParseError(cause, words.start(), words.end() - 1)
    for mention in mentions:
        if mention.detail in ("optional", "required", "mandatory", "unique"):
            advice = "Round brackets name an identifier. Count with “at most one” or “exactly one”."
            raise ParseError(advice, mention.start, mention.end)
        if "," in (mention.detail or "") and not (mention.detail or "").startswith(":"):
            raise ParseError(cause, mention.start, mention.end)


def _refuse_hedges(line: str, segment: Segment) -> None:
    """A line such as "cannot have more than 3" must not give the rule "at least 4"."""
    counts = [q for q in (*_quantifiers(segment), segment.trailing) if q and q.counts]
    if not counts:
        return
    taken = [(q.start, q.end) for q in counts] + [(m.start, m.end) for m in segment.mentions]
    words = blanked(line, [*taken, *(found.span() for found in QUOTED.finditer(line))])
    if hedge := _HEDGE.search(words, segment.start, segment.end):
        cause = (
            f"With “{hedge[0]}”, the count is no plain rule. Say what always holds, as in “at most "
            "3” or “zero or one”, or put those words in quotes to keep them in the reading."
        )
        raise ParseError(cause, *hedge.span())


def _refuse_stray_clauses(line: str, segment: Segment) -> None:
    """Neither a comment nor a rule's condition may become part of a reading."""
    quoted = (found.span() for found in QUOTED.finditer(line))
    words = blanked(line, [*quoted, *((m.start, m.end) for m in segment.mentions)])
    if comment := _COMMENT.search(words, segment.start, segment.end):
        cause = "A comment needs a line of its own. To keep # in the reading, put it in quotes."
        raise ParseError(cause, *comment.span())
    if word := _CONDITION.search(words, segment.start, segment.end):
        before = {m.name for m in segment.mentions if m.start < word.start()}
        if any(m.name in before for m in segment.mentions if m.start > word.start()):
            cause = (
                "Write a rule as “If … then …”, or put "
                f"“{word[0]}” in quotes to keep it in the reading."
            )
            raise ParseError(cause, *word.span())


def blanked(line: str, spans: Iterable[tuple[int, int]], mark: str = "_") -> str:
    """A line of the same length, with a mark all over some of its parts."""
    for start, end in spans:
        line = line[:start] + mark * (end - start) + line[end:]
    return line


def _refuse_quantifiers(misplaced: Iterable[Quantifier | None]) -> None:
    for quantifier in filter(None, misplaced):
        cause = "A count belongs before a type in a fact type."
        raise ParseError(cause, quantifier.start, quantifier.end)


def _is_counted(line: str, noun: str) -> bool:
    """Whether a noun stands right after a quantifier somewhere in a line."""
    if noun not in line:
        return False
    found = (quantifier_at(line, word.start()) for word in re.finditer(r"\w+", line))
    return any(count and line[count.end :].lstrip().startswith(noun) for count in found)


def _singular(mention: Mention, known: Collection[str], plurals: dict[str, str]) -> Mention:
    """The Doctors of "at most 3 Doctors" as Doctor, unless a type has the name as it stands."""
    name, count = mention.name, mention.quantifier
    is_exact = name in known or mention.bracketed
    if count and not is_exact and name.casefold() in plurals:
        return replace(mention, name=plurals[name.casefold()])
    if not (count and count.counts and count.takes_plural) or is_exact:
        return mention
    return replace(mention, name=singular_name(name))


def singular_name(name: str) -> str:
    """A name with its last word in the singular.

    >>> singular_name("Home Addresses"), singular_name("Status")
    ('Home Address', 'Status')
    """
    last = (split_words(name) or ("",))[-1]
    if not name.endswith(last):
        return name
    one = singular(last.lower())
    cased = "".join(c.upper() if old.isupper() else c for c, old in zip(one, last, strict=False))
    return name.removesuffix(last) + cased + one[len(cased) :]


def _quantifiers(segment: Segment) -> list[Quantifier | None]:
    return [mention.quantifier for mention in segment.mentions]


def _draft(order: tuple[int, ...], text: str, counts: list[Quantifier | None]) -> ReadingDraft:
    """A reading with its quantifiers, as far as they state rules."""
    lead, *others = counts
    if lead and lead.plain and lead.low == 1:
        if lead.high is None and not any(count and count.each for count in others):
            cause = "“Some” at the start states no rule. Write “Each”, or leave it out."
            raise ParseError(cause, lead.start, lead.end)
        if any(count and count.counts and not count.unlimited for count in others):
            lead = None  # "One Order has one Date" speaks of any order
    if lead and lead.each and _OTHER_PREDICATE.search(text):
        cause = "Type the fact type alone first, and then this rule."
        raise ParseError(cause, lead.start, lead.end)
    is_counted = any(count and count.counts for count in counts)
    last = others[-1] if others else None
    if lead and last and lead.each and last.each and not is_counted:
        cause = "No rule says that all go with all. Write “some” or a count here."
        raise ParseError(cause, last.start, last.end)
    modal = MODAL.match(text, len("{0} "))
    if modal and modal[1] and lead and not (others or lead.counts):
        lead = replace(lead, each=True)  # "A Person must smoke"
    if _PERMISSION.search(text):
        if lead and lead.unlimited and last and last.plain and last.high == 1:
            cause = "This could be about sharing, or a limit. Start with “Each”."
            raise ParseError(cause, lead.start, lead.end)
        # "Can have 2" is no least count, though "may have 2 to 5" is one for those that have any.
        lead, *others = (c and replace(c, optional=True) for c in (lead, *others))
    elif (is_demand := bool(modal and modal[1])) or (lead and lead.each):
        others = [_at_least_two(count, is_demand) for count in others]
    return ReadingDraft(order, text, (lead, *others))


def _at_least_two(count: Quantifier | None, is_demand: bool) -> Quantifier | None:
    """Said of each instance, "more than one" is a least count. So is "several" after "must"."""
    if count and count.unlimited and count.low is None and (is_demand or not count.plain):
        return replace(count, low=2)
    return count


def _numbered(segments: list[Segment], known: Collection[str]) -> list[Segment]:
    """Takes the 1 of Person1 as a subscript, where there is a Person or a Person2 as well."""
    mentions = [mention for segment in segments for mention in segment.mentions]
    if len(mentions) < 2:
        return segments
    split = {
        mention.name: found for mention in mentions if (found := _NUMBERED.fullmatch(mention.name))
    }
    stems = Counter(found[1] for found in split.values())
    stems.update([*known, *{mention.name for mention in mentions}] * 2)
    declared = {mention.name for mention in mentions if mention.detail == ""} | set(known)

    def numbered(mention: Mention) -> Mention:
        found = split.get(mention.name)
        if found and stems[found[1]] > 1 and mention.name not in declared and not mention.bracketed:
            return replace(mention, name=found[1], number=found[2])
        return mention

    return [
        replace(segment, mentions=tuple(map(numbered, segment.mentions))) for segment in segments
    ]


def _with_inverse(first: Segment, second: Segment) -> Statement:
    """The short form of a binary with both readings: A places / is placed by B."""
    forward, backward = tidy(first.text), tidy(second.text)
    lead, last = first.mentions[0].quantifier, second.mentions[0].quantifier
    wordings = []
    if forward != "{0}":
        wordings.append(_draft((0, 1), f"{forward} {{1}}", [lead, first.trailing]))
    else:
        _refuse_quantifiers([first.trailing])
    wordings.append(_draft((1, 0), "{0} " + backward.replace("{0}", "{1}"), [None, last]))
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
        [key(mention) for mention in first.mentions],
        [key(mention) for mention in other.mentions],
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
    twice = next(mention for mention in other.mentions if keys.count(key(mention)) > 1)
    cause = f"Number the roles in each reading: {twice.name}1, {twice.name}2."
    raise ParseError(cause, twice.start, twice.end)
