"""Finds the names and readings of a schema in a sentence, whatever the words around them say."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ormcore.language.entry.quantifiers import NUMBERS
from ormcore.language.readings import Slot, reading_from, template
from ormcore.schema.elements import FactType, Reading
from ormcore.schema.model import Schema, grouped_by_key
from ormcore.words import plural

WORD = re.compile(r"(?<!\w)'.*?'(?![\w'])|\d{1,3}(?:,\d{3})+\b|[₀-₉]+|[^\W₀-₉]+|[^\s\[\]\"“”]")
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_FILLERS = ("also", "both")  # the verbaliser puts them inside a reading
_NEW = ("some", "a", "an")
_SELF = ("itself", "themselves", "himself", "herself")
_POINTERS = (*_NEW, "each", "every", "that", "no", "one")
_COUNTING = {*_POINTERS, *NUMBERS, "at", "most", "least", "exactly", "and", "more", "fewer", "than"}
_SAME = {
    **{word: str(number) for number, word in enumerate(NUMBERS)},
    **dict.fromkeys(_NEW, "some"),
    **dict.fromkeys(("who", "whom", "which"), "that"),
    "every": "each",
    **dict.fromkeys(_SELF, "itself"),
    "their": "its",
}
_REWORDED = (
    (r"\bno more than\b", "at most"),
    (r"(?<=^no )(.*?) both\b", r"\1"),
    (r"^(no \S+ (is|was) .* and|each \S+ (is|was) .* or) (?:\2|\3)\b", r"\1"),
    (r"\bno fewer than\b", "at least"),
    (r"\bat least 1(?= \0)", "some"),
    (r"\b(?:some|that) (?=\0\S+ [₀-₉])| also\b| ,(?! or )| instances of(?= \0)", ""),
)
_COMBINATION = re.compile(
    r"(?:(?<=combinations of )|(?<=combination of ))(?:\0\S+ )+and \0\S+"
)  # in any order
_MOST_STEPS = 20_000


class Thing(NamedTuple):
    """An instance that a sentence speaks of."""

    type: str
    subscript: str
    place: int  # of its first mention


class Clause(NamedTuple):
    """A fact about some things, or that a thing is of a type, which is then its only role.

    Without a predicate, it says that its two things are one.
    """

    predicate: str
    things: dict[str, Thing]  # by role
    object: Thing | None = None
    reading: Reading | None = None
    part: int = 0  # the number of semicolons before it


class Parse(NamedTuple):
    """One way to find clauses in a sentence, with each mention of a thing in order."""

    clauses: tuple[Clause, ...] = ()
    mentions: tuple[Thing, ...] = ()


class _Pattern(NamedTuple):
    fact: FactType
    reading: Reading
    subject: str | None  # the role whose player is named before these items
    items: tuple[str | Slot, ...]


class _State(NamedTuple):
    at: int
    parse: Parse
    subjects: tuple[Thing, ...] = ()  # what a verb here may be about
    nesting: Thing | None = None  # after "that Sale is where"


def plain_digits(text: str) -> str:
    """A text with Person1 for Person₁."""
    return text.translate({subscript: digit for digit, subscript in _SUBSCRIPTS.items()})


def _folded(text: str) -> tuple[str, ...]:
    return tuple(word.casefold() for word in WORD.findall(text) if word not in _FILLERS)


class Vocabulary:
    """The names and readings of a schema, indexed by their first words."""

    def __init__(self, schema: Schema) -> None:
        self.schema = schema
        names = [(t.name, t.id) for t in schema.object_types]
        names += [(many, type_id) for name, type_id in names if (many := plural(name))]
        spelt = [(tuple(WORD.findall(name)), type_id) for name, type_id in names]
        spelt = sorted((each for each in spelt if each[0]), key=lambda each: -len(each[0]))
        self._names = grouped_by_key((words[0].casefold(), (words, t)) for words, t in spelt)
        self._name_words = {word for words, _ in spelt for word in words}
        self._patterns: dict[tuple[str, str], list[_Pattern]] = {}
        for fact in filter(lambda fact: fact.complete, schema.fact_types):
            for reading in fact.readings or (reading_from(fact),):
                self._index(fact, reading)

    def _index(self, fact: FactType, reading: Reading) -> None:
        form = template(reading.text)
        items: list[str | Slot] = [*_folded(form.front)]
        for slot in form.slots:
            items += [slot, *_folded(slot.after + slot.then)]
        subject, family = None, ""
        if isinstance(first := items[0], Slot) and not first.before:
            subject, items = reading.roles[first.place], items[1:]
            family = self.schema.family[self.schema.player[subject]]
        if items:
            start = items[0] if isinstance(items[0], str) else ""
            pattern = _Pattern(fact, reading, subject, tuple(items))
            self._patterns.setdefault((start, family), []).append(pattern)

    def words(self, text: str) -> list[str]:
        """The words and marks of a sentence, with the 1 of Person1 as a subscript."""
        words: list[str] = []
        for word in WORD.findall(text.rstrip().removesuffix(".")):
            stem = word.rstrip("0123456789")
            if stem != word and stem in self._name_words and word not in self._name_words:
                words += [stem, word[len(stem) :].translate(_SUBSCRIPTS)]
            else:
                words.append(word)
        return words

    def exact(self, text: str) -> str:
        """A sentence without the differences of spacing, case and quoting."""
        return " ".join(word if word[0] == "'" else word.casefold() for word in self.words(text))

    def loose(self, text: str) -> str:
        """A sentence also without those of articles, plurals, pronouns and numbering."""
        words, at = self.words(text), 0
        said: list[str] = []
        numbers: dict[str, list[str]] = {}
        while at < len(words):
            word = words[at] if words[at][0] == "'" else words[at].casefold()
            found = None if word in _SAME else next(self.names_at(words, at, True), None)
            if found is None:
                said.append(_SAME.get(word, word))
                at += 1
                continue
            type_id, subscript, at = found
            said.append("\0" + type_id.replace(" ", "\0"))
            if subscript:
                seen = numbers.setdefault(type_id, [])
                seen += [subscript] * (subscript not in seen)
                said.append(str(seen.index(subscript)).translate(_SUBSCRIPTS))
        line = " ".join(said)
        for pattern, replacement in _REWORDED:
            line = re.sub(pattern, replacement, line)
        return _COMBINATION.sub(lambda names: " ".join(sorted(names[0].split())), line)

    def names_at(
        self, words: Sequence[str], at: int, any_case: bool
    ) -> Iterator[tuple[str, str, int]]:
        """Each type that is named at a place, longest first, with its subscript and its end."""
        names = self._names.get(words[at].casefold(), ()) if at < len(words) else ()
        found = [(name, t) for name, t in names if tuple(words[at : at + len(name)]) == name]
        if any_case and not found:
            typed = [word.casefold() for word in words[at:]]
            found = [(n, t) for n, t in names if typed[: len(n)] == [w.casefold() for w in n]]
        for name, type_id in found:
            end = at + len(name)
            subscript = words[end] if end < len(words) and "₀" <= words[end][0] <= "₉" else ""
            yield type_id, subscript, end + bool(subscript)

    def parses(self, text: str) -> list[Parse]:
        """The ways to find clauses in a sentence; none if there are too many to tell."""
        words = self.words(text)
        shares_verb = "both" in words or words[:1] == [
            "No"
        ]  # as in "is both tenured and contracted"
        words = [word for word in words if word not in _FILLERS]
        scan = _Scan(self, words, shares_verb)
        waiting, found = [_State(0, Parse())], list[Parse]()
        for _ in range(_MOST_STEPS):
            if not waiting:
                return found
            state = waiting.pop()
            if state.at < len(words):
                waiting += reversed(scan.following(state))
            else:
                found.append(state.parse)
        return []

    def patterns(self, word: str, subject: Thing | None) -> list[_Pattern]:
        family = self.schema.family[subject.type] if subject else ""
        return self._patterns.get((word, family), [])


class _Scan:
    """The steps through one sentence: a clause where one starts, or else a name or a word."""

    def __init__(self, vocabulary: Vocabulary, words: list[str], shares_verb: bool) -> None:
        self._vocabulary, self._schema = vocabulary, vocabulary.schema
        self._words, self._folded = words, [word.casefold() for word in words]
        self._shares_verb = shares_verb

    def following(self, state: _State) -> list[_State]:
        at, parse, subjects, _ = state
        word = self._folded[at]
        matches = [*self._facts(state, None)]
        for subject in subjects:
            matches += [*self._facts(state, subject), *self._links(state, subject)]
        if matches:
            fits = [(match, self._misfit(match.parse.clauses[-1])) for match in matches]
            best = {match.at: misfit for match, misfit in sorted(fits, key=lambda f: -f[1])}
            return [match for match, misfit in fits if misfit == best[match.at]]
        if subjects and self._folded[at : at + 2] == ["is", "where"]:
            return [_State(at + 2, parse, (), parse.mentions[-1])]
        any_case = at == 0 or self._folded[at - 1] in _POINTERS
        named = next(self._vocabulary.names_at(self._words, at, any_case), None)
        if named and word in _POINTERS:  # as the A of "A Parcel has …", where a type is called A
            named = None if any(self._vocabulary.names_at(self._words, at + 1, False)) else named
        if named:
            thing = self._thing(parse.mentions, named[0], named[1], at)
            parse = parse._replace(mentions=(*parse.mentions, thing))
            return [state._replace(at=named[2], parse=parse, subjects=(thing,))]
        if word in ("that", "who", "which") and parse.mentions:
            state = state._replace(subjects=parse.mentions[-1:])
        return [state._replace(at=at + 1)]

    def _misfit(self, clause: Clause) -> int:
        """Of two fact types with one reading, the one is meant whose players are named."""
        lineage, total = self._schema.lineage, 0
        for role, thing in clause.things.items():
            player = self._schema.player.get(role, thing.type)
            total += 0 if player == thing.type else 1 if player in lineage(thing.type) else 20
        return total

    def _thing(self, known: tuple[Thing, ...], type_id: str, subscript: str, at: int) -> Thing:
        alike = (t for t in reversed(known) if (t.type, t.subscript) == (type_id, subscript))
        new = Thing(type_id, subscript, at)
        return new if not subscript and at and self._folded[at - 1] in _NEW else next(alike, new)

    def _after(
        self, state: _State, end: int, clause: Clause, mentions: tuple[Thing, ...], subject: Thing
    ) -> _State:
        clause = clause._replace(part=self._words[:end].count(";"))
        parse = Parse((*state.parse.clauses, clause), mentions)
        return _State(end, parse, tuple(dict.fromkeys((subject, mentions[0]))))

    def _facts(self, state: _State, subject: Thing | None) -> Iterator[_State]:
        patterns = self._vocabulary.patterns
        found = [*patterns(self._folded[state.at], subject), *patterns("", subject)]
        if self._folded[state.at - 1] in ("or", *["and"] * self._shares_verb):
            shared = (*patterns("is", subject), *patterns("was", subject))
            found += [each._replace(items=each.items[1:]) for each in shared if each.items[1:]]
        for pattern in found:
            given = {pattern.subject: subject} if pattern.subject and subject else {}
            ways = self._matched(pattern, 0, state.at, given, state.parse.mentions)
            for end, things, mentions in ways:
                clause = Clause(pattern.fact.id, things, state.nesting, pattern.reading)
                yield self._after(state, end, clause, mentions, next(iter(things.values())))

    def _matched(
        self,
        pattern: _Pattern,
        item: int,
        at: int,
        things: dict[str, Thing],
        mentions: tuple[Thing, ...],
    ) -> Iterator[tuple[int, dict[str, Thing], tuple[Thing, ...]]]:
        if item == len(pattern.items):
            yield at, things, mentions
        elif isinstance(slot := pattern.items[item], Slot):
            role = pattern.reading.roles[slot.place]
            family = self._schema.family[self._schema.player[role]]
            for thing, end in self._terms(at, _folded(slot.before), mentions):
                if self._schema.family[thing.type] == family:
                    more = things | {role: thing}
                    yield from self._matched(pattern, item + 1, end, more, (*mentions, thing))
        elif self._folded[at : at + 1] == [slot]:
            if at and self._words[at] != slot and self._words[at] not in pattern.reading.text:
                return  # "is a Company" is not the reading "is a company"
            yield from self._matched(pattern, item + 1, at + 1, things, mentions)

    def _terms(
        self, at: int, adjectives: tuple[str, ...], mentions: tuple[Thing, ...]
    ) -> Iterator[tuple[Thing, int]]:
        """The things that are named at a place, after any words that count them."""
        if mentions and at < len(self._words) and self._folded[at] in _SELF:
            yield mentions[-1], at + 1
        for start in range(at, len(self._words)):
            if tuple(self._folded[start : start + len(adjectives)]) == adjectives:
                names = self._vocabulary.names_at(self._words, start + len(adjectives), True)
                for type_id, subscript, end in names:
                    yield self._thing(mentions, type_id, subscript, start), end
            word = self._words[start]
            is_count = word in _COUNTING or word[0].isdigit() or word == "instances"
            if not (is_count or self._folded[start - 1 : start + 1] == ["instances", "of"]):
                return

    def _links(self, state: _State, subject: Thing) -> Iterator[_State]:
        """That a thing is of a type, is another thing, or takes part in an objectified fact."""
        schema, at, mentions = self._schema, state.at, state.parse.mentions
        if self._words[at] in ("a", "an") and self._folded[at - 1] not in ("then", "while", "if"):
            for type_id, _, end in self._vocabulary.names_at(self._words, at + 1, False):
                if schema.family[type_id] == schema.family[subject.type]:
                    clause = Clause(type_id, {type_id: subject})
                    yield self._after(state, end, clause, mentions, subject)
        if self._folded[at] == "is" and subject == mentions[-1]:
            start = at + 1 + (self._folded[at + 1 : at + 2] in (["some"], ["that"]))
            for type_id, subscript, end in self._vocabulary.names_at(self._words, start, False):
                other = self._thing(mentions, type_id, subscript, start)
                if other != subject and schema.family[type_id] == schema.family[subject.type]:
                    clause = Clause("", {"left": subject, "right": other})
                    yield self._after(state, end, clause, (*mentions, other), subject)
        for verb in (["involves"], ["is", "involved", "in"]):
            if self._folded[at : at + len(verb)] != verb:
                continue
            for other, end in self._terms(at + len(verb), (), mentions):
                whole, part = (subject, other) if len(verb) == 1 else (other, subject)
                nested = (schema.types[above].objectifies for above in schema.lineage(whole.type))
                for fact in (schema.facts[fact_id] for fact_id in nested if fact_id):
                    for role in fact.roles:
                        if schema.family.get(role.player) == schema.family[part.type]:
                            clause = Clause(fact.id, {role.id: part}, whole)
                            yield self._after(state, end, clause, (*mentions, other), subject)
