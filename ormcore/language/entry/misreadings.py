"""Refuses a line that would pass for a new fact type, but that nobody means as one.

Most checks are for sentences, which have an article or a count. A bare line is taken at its word.
"""

import re
from collections.abc import Callable

from ormcore.errors import ParseError
from ormcore.language.entry.declarations import data_kind_named
from ormcore.language.entry.quantifiers import Quantifier
from ormcore.language.entry.scanner import Mention
from ormcore.language.entry.statements import MODAL, QUOTED, Statement, blanked, singular_name
from ormcore.schema.elements import ObjectType
from ormcore.words import starts_with_verb

_SOME_ONLY = (
    "This speaks of only some instances. Type the fact type alone, and then the rule as "
    "“If … then …”, or say it of a subtype."
)
_UNIQUE = "Say what it is unique for, as in “No two Persons have the same Email”."
_OF_ONE = "Say it of one, as in “Each Patient sees at most one Doctor”."
_KEEP = " To keep these words in the reading, put them in quotes."
_LEAVE_OUT = "Leave this word out." + _KEEP
_COUNT = "Give a count such as “at most 25”, “at least 2” or “any number of”." + _KEEP
_NO_COUNT = "This would count instances. Name the value, as in “Person has Age {18}”."
_BIG = r"(?:thir|for|fif|six|seven|eigh|nine)ty|twenty-\w+|hundred|thousand|million|dozen"

# Each pattern is for an outline, and its group is the part to point at.
_IN_ANY_LINE = (
    (r"(\?)$", "This is a question. State what holds."),
    (r"@(\.) +[@EA]", "Give each sentence a line of its own."),
)
_IN_A_SENTENCE = (
    (r"^ *[EA]+ +([a-z]+(?: [a-z]+)?) @.*[SONC]", _SOME_ONLY),
    (r"^ *[EA]+ +(\w+-) .*[SON]", _SOME_ONLY),
    (r"^[ EA]*@+ (over|under|above|below|aged|older|younger|without|whose) .*[SONC]", _SOME_ONLY),
    (r"^ *E+ @+ (with|in|of|from|at|on|\w+ing) (?!.*E)[^@]*@+ \w.*S", _SOME_ONLY),
    (r"@ (?:needs|requires) S+ @+ (to \w+) S", _SOME_ONLY),
    (
        r"^[ A-Z]*@+ [a-z ]+ [A-Z ]*@+((?:, [A-Z ]*@+)*,? and) [A-Z ]*@+$",
        "This lists several facts. Give each a line of its own. For one fact type with all "
        "these roles, leave out the words that count.",
    ),
    (r"@ (is unique|must be unique)$", _UNIQUE),
    (r"\b((?:their|its|his|her) own|the same) @", _UNIQUE + _KEEP),
    (
        r"^ *[EA]+ @.*?\b(not|cannot|never|\w+n['’]t|neither|no(?= @))\b",
        "Type the fact type without the denial, and then the rule, as in “No Person both smokes "
        "and runs” or “Each Manager owns no Car”." + _KEEP,
    ),
    (r"^[ EA]*@+ (?:must )?(only|always|just) .*[SONC]", _LEAVE_OUT),
    (r"^ *[EA]+ @+(['’]s) @", "Give each fact a line of its own, as in “Person has Email”."),
    (rf"\b((?:{_BIG})(?:[- ]\w+)?|few|lots? of|couple of|all|any|only) @", _COUNT),
    (r"\b((?:about|around|approximately|roughly|nearly|almost|over|under) N+) @", _COUNT),
    (r"\b((?:max|min)(?:imum|\.)? [NO]+) @", _COUNT),
    (r"@ (they|he|she|it) [a-z]", _SOME_ONLY),
    (r"\b(just(?= S)|only(?= S)|each$)", _LEAVE_OUT),
    (r"^ *E+ @+ (usually|rarely|often|sometimes|should) [^@]*$", "Say what always holds." + _KEEP),
    (r"@ (costs|weighs|measures|earns) [NOC]+ @", _NO_COUNT),
    (r"@ is (N+) @", _NO_COUNT),
    (r"S @+ ((?:over|under|above|below) \d+)", "List the values, as in “Person has Age {18..}”."),
    (r"^ *E+ @+ [a-z ]+ (one|many) [a-z ]+$", "Start the name of each type with a capital."),
)
_OF_A_VALUE = (
    (r"^[ EA]*@+ (is unique|must be unique)\b", _UNIQUE),
    (
        r"^[ EA]*@+ (?:is|must be) (required|mandatory|optional)\b",
        "Say who has it, as in “Each Person has exactly one Email”, or “at most one”.",
    ),
    (
        r"^[ EA]*@+ (must|is a number|is a text)\b[^@]*$",
        "Give a data type or list the values, as in “Age(:integer)” or “Age {0..120}”.",
    ),
)


def refuse_misreading(
    line: str, statement: Statement, named: Callable[[str], ObjectType | None]
) -> None:
    """Raises ParseError unless a line may introduce its fact type. `named` finds a known type."""
    lead, outline = statement.players[0], _outline(line, statement)
    known = named(lead.name)
    is_value = known.kind == "value" if known else data_kind_named(lead.name) is not None
    is_sentence = any(statement.wordings[0].quantifiers)
    for pattern, cause in (
        *_IN_ANY_LINE,
        *(_OF_A_VALUE if is_value and not _is_spelt_out(lead) else ()),
        *(_IN_A_SENTENCE if is_sentence else ()),
    ):
        if found := re.search(pattern, outline):
            raise ParseError(cause, *found.span(1))
    _refuse_plurals(line, statement, named)


def _refuse_plurals(
    line: str, statement: Statement, named: Callable[[str], ObjectType | None]
) -> None:
    lead, *others = players = statement.players
    after = line[lead.end :].lstrip()
    new = [m for m in players if not (_is_spelt_out(m) or named(m.name))]
    plurals = [mention for mention in new if singular_name(mention.name) != mention.name]
    is_counted = any(count and count.counts for count in statement.wordings[0].quantifiers)
    has_plural_verb = re.match(r"(have|are|were|do|don['’]t)\b", after) or (
        (is_counted or (others and len(plurals) == len(players))) and not starts_with_verb(after)
    )
    is_about_many = has_plural_verb or (is_counted and MODAL.match(line, lead.end + 1))
    for mention in plurals:
        one = singular_name(mention.name)
        if named(one) or (mention is lead and is_about_many):
            cause = f"Write “{one}”, or put “{mention.name}” in [ ] if that is its name. {_OF_ONE}"
            raise ParseError(cause, mention.start, mention.end)
    typed = line[lead.start : lead.end]
    if lead.quantifier and has_plural_verb and singular_name(typed) == lead.name != typed:
        raise ParseError(_OF_ONE, lead.quantifier.start, lead.end)


def _is_spelt_out(mention: Mention) -> bool:
    return mention.bracketed or mention.detail is not None


def _outline(line: str, statement: Statement) -> str:
    """A line of the same length with @ for names, capitals for quantifiers and _ for quotations."""
    line = re.sub(r"\s", " ", line).rstrip().removesuffix(".")
    line = blanked(line, (found.span() for found in QUOTED.finditer(line)))
    for mention in (*statement.players, *statement.repeats):
        line = blanked(line, [(mention.start, mention.end)], "@")
        if count := mention.quantifier:
            line = blanked(line, [(count.start, count.end)], _letter(count))
    return line


def _letter(count: Quantifier) -> str:
    """Each, an Article, Some, exactly One, a bare Number, or another Count."""
    if not count.counts:
        return "E" if count.each else "A"
    if (count.low, count.high) == (1, None):
        return "S"
    if count.low == count.high == 1:
        return "O"
    return "N" if count.plain and count.low else "C"
