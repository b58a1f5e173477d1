"""Reads many lines in a few passes, so that their order does not matter and each is quick.

Types come first, then fact types, identifiers, and last the rules, which may speak of them all.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from itertools import islice, product

from ormcore.errors import EditError, ParseError
from ormcore.language.entry.declarations import Declarations, at
from ormcore.language.entry.descriptions import Description, Descriptions, Stage, described
from ormcore.language.entry.draft import Draft
from ormcore.language.entry.lines import Line
from ormcore.language.entry.misreadings import refuse_misreading
from ormcore.language.entry.paraphrases import reworded, singular_verb
from ormcore.language.entry.range_text import allowed_ranges
from ormcore.language.entry.rules import DEONTIC, Read, Unclear, read_rule
from ormcore.language.entry.scanner import Mention
from ormcore.language.entry.statements import MODAL, ReadingDraft, Statement, parse
from ormcore.language.entry.vocabulary import Vocabulary
from ormcore.language.examples import possibilities
from ormcore.progress import Progress, silent
from ormcore.schema.cases import fact_cases
from ormcore.schema.constraints import Constraint, ValueConstraint, subjects_of, valued_subjects
from ormcore.schema.constraints.implication import says_the_same
from ormcore.schema.constraints.wellformedness import why_not_evaluable, why_senseless
from ormcore.schema.edits.implied import is_implied
from ormcore.schema.edits.refusals import is_narrower
from ormcore.schema.integrity import first_fault
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import data_type_at

MAX_LINES = 50_000
_MOST_INHERITED = 200  # combinations of supertypes
RULE_OPENING = re.compile(
    r"(each|every|for each|in each|if|no|an?(?= .* only then)|it is|there (is|are)|at most one"
    r"|the (only )?(possible )?values?) ",
    re.IGNORECASE,
)
_POSSIBLE = re.compile("it is possible that ", re.IGNORECASE)
_DEFINITION = re.compile(r"(?:Each|Every) (.+?) is by definition an? (.+?) (?:who|that|which) ")
_NO_FACT = re.compile(r"(in each|if|it is|there|the) ", re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"|“[^”]*”|\[[^]]*\]|\{[^}]*\}')
# With one of these in its reading, a sentence is more than a fact type with counts.
_RULE_WORD = re.compile(
    r"\b(or|who|that|which|also|both|if|then|by definition|involves)\b|(?<!\w)'"
)
_DOUBTFUL = re.compile(r"\b(and|not|true|false)\b|(?<![\w{])\d")

_parse = lru_cache(maxsize=1024)(parse)


@dataclass
class Entry:
    """A line on its way into a schema."""

    index: int
    line: Line
    description: Description | None
    title: "Entry | None"  # the line above it that it may be about
    subject: str = ""  # the type or fact type that it is about, once it is entered
    players: list[str] = field(default_factory=list)  # if it declares something
    rules: tuple[Constraint, ...] = ()  # if it is a rule
    values: list[tuple[Mention, str]] = field(default_factory=list)  # each list, and its subject
    read: Read = field(default_factory=Read)
    mistake: EditError | None = None

    @property
    def is_title(self) -> bool:
        """Whether the sentences below it are about it."""
        return not self.line.indented and (not self.description or self.description.is_title)


class Passes:
    """Enters lines into a schema, going on past each mistake.

    Unless `strict`, a rule that makes no sense is kept, as from any file, for the check to report.
    """

    def __init__(
        self, start: Schema, lines: Iterable[Line], strict: bool, progress: Progress = silent
    ) -> None:
        self.draft, self._strict, self._progress = Draft(start), strict, progress
        self._declarations = Declarations(self.draft)
        self._descriptions = Descriptions(self._declarations)
        self._vocabulary: Vocabulary | None = None
        self.entries: list[Entry] = []
        title, lines = None, list(islice(lines, MAX_LINES + 1))
        if len(lines) > MAX_LINES:
            raise EditError(f"A text has at most {MAX_LINES:,} lines.")
        for index, line in enumerate(lines):
            line = line if described(line.text) else line._replace(text=reworded(line.text))
            self.entries.append(entry := Entry(index, line, described(line.text), title))
            if entry.is_title:
                title, entry.title = entry, None
        self._run()

    def _run(self) -> None:
        others = [entry for entry in self.entries if not entry.description]
        self._describe("kinds")
        self._each(others, self._enter_details)
        self._describe("types")
        # "A Person may own a Car" waits, since another line may declare "Person owns Car".
        others.sort(key=lambda entry: bool(MODAL.search(entry.line.text)))
        rules = self._each(others, self._enter_declaration)
        rules = self._each(rules, self._enter_subtyping)
        self._describe("facts")
        if any(entry.description and entry.description.is_title for entry in self.entries):
            self._declarations.bind_adjectives("\n".join(entry.line.text for entry in rules))
        rules = self._read_rules(rules, with_values=False)
        rules = self._each(rules, partial(self._enter_counts, last=False))
        self._describe("parts")
        self._describe("identifiers")
        rules = self._read_rules(rules, with_values=True)
        facts = len(self.draft.facts)
        rules = self._each(rules, partial(self._enter_counts, last=True))
        if len(self.draft.facts) > facts:
            rules = self._read_rules(rules, with_values=True)
        if listed := [entry for entry in self.entries if entry.values]:
            self._each(listed, partial(self._enter_values, self.draft.schema))
        if rules:
            self._each(rules, partial(self._refuse, self._vocabulary_now()))
        self._describe("last")
        self._check_soundness()
        self._describe("implied")

    def _each(self, entries: Sequence[Entry], step: Callable[[Entry], bool]) -> list[Entry]:
        """Takes a step for each line that has no mistake yet, and gives those that it leaves."""
        left = []
        for entry in (entry for entry in entries if entry.mistake is None):
            self._progress(f"Reading line {entry.line.number}")
            self.draft.line = entry.index
            try:
                if not step(entry):
                    left.append(entry)
            except EditError as refusal:
                entry.mistake = refusal
        return left

    def _describe(self, stage: Stage) -> None:
        def step(entry: Entry) -> bool:
            assert entry.description is not None
            self._descriptions.title = entry.title.subject if entry.title else ""
            found, actions = entry.description
            try:
                entry.subject = actions[stage](self._descriptions, found)
            except ParseError as refusal:  # its place is one within a quoted phrase
                raise EditError(refusal.cause) from None
            return True

        if due := [e for e in self.entries if e.description and stage in e.description.actions]:
            self._descriptions.schema = self.draft.schema
            self._each(due, step)

    def _statement(self, entry: Entry) -> Statement:
        text = _unmodal(entry.line.text)
        return _parse(text, self.draft.names_in(text))

    def _statement_if_any(self, entry: Entry) -> Statement | None:
        try:
            return self._statement(entry)
        except ParseError:
            return None

    def _enter_details(self, entry: Entry) -> bool:
        text = entry.line.text
        has_details = re.search(r"[\w\]]\(", text) and "“" not in text
        may_declare = has_details or not RULE_OPENING.match(text)
        if may_declare and (statement := self._statement_if_any(entry)):
            self._declarations.details(statement)
        return True

    def _enter_declaration(self, entry: Entry) -> bool:
        text = entry.line.text
        opening = RULE_OPENING.match(text)
        longer = (name for name in self.draft.names_in(text) if opening and opening[0] in name)
        if opening and not any(map(text.startswith, longer)):  # as "No Claim Bonus" does
            return False
        statement = self._statement(entry)
        is_sentence = any(any(wording.quantifiers) for wording in statement.wordings)
        is_ruling = is_sentence and _ruling_words(text, statement) - {"involves"}
        if (is_ruling and not self._is_known(statement)) or self._counts_inherited(statement):
            return False  # "A Person who smokes owns one Car" is not said of every Person
        return self._enter(entry, statement)

    def _enter_subtyping(self, entry: Entry) -> bool:
        """Where an Adult is a Person already, "Each Person is an Adult" is a rule."""
        text = entry.line.text
        if (defined := _DEFINITION.match(text)) and not self.draft.named(defined[1].strip("[]")):
            below, above = (self._declarations.named_player(n, False) for n in defined.groups())
            self._declarations.subtyping(below.id, above.id)
            return False  # its condition is read with the rules
        statement = self._statement_if_any(entry) if re.search(" is an? ", text) else None
        if not statement or statement.wordings or DEONTIC.match(text):
            return False
        types = [self.draft.named(mention.name) for mention in statement.players]
        if types[0] and types[-1] and types[0].id in self.draft.lineage(types[-1].id)[1:]:
            return False
        return self._enter(entry, statement)

    def _enter(self, entry: Entry, statement: Statement) -> bool:
        declarations = self._declarations
        if statement.wordings and not self._is_known(statement):
            refuse_misreading(_unmodal(entry.line.text), statement, self.draft.named)
            if self._counts_inherited(statement):
                raise EditError(
                    "A supertype has this fact type, so a subtype can only be said to have “some”, "
                    "after “Each”. For a fact type of its own, enter that first without a count."
                )
            statement = replace(statement, wordings=tuple(map(_without_demand, statement.wordings)))
        players = declarations.players(statement)
        places: Sequence[str] = players
        entry.subject = players[0]
        if statement.wordings:
            entry.subject = declarations.fact_type(players, statement.wordings).id
            roles = declarations.known_roles(players, statement.wordings[0]) or {}
            places = [roles[place] for place in range(len(players))]
            declarations.counts(players, statement.wordings, bool(DEONTIC.match(entry.line.text)))
        elif len(players) == 2:
            at(statement.players[0], partial(declarations.subtyping, *players))
        entry.players = players
        for mention, player, place in zip(statement.players, players, places, strict=True):
            if mention.values is not None:  # a known type is limited only in this role
                is_new = self.draft.made_by.get(player) == entry.index
                entry.values.append((mention, player if is_new else place))
        return True

    def _counts_inherited(self, statement: Statement) -> bool:
        """Whether a line counts in a supertype's fact type. A twin of that would limit nothing."""
        draft, wordings = self.draft, statement.wordings[:1]
        types = [draft.named(mention.name) for mention in statement.players]
        if not (all(types) and any(c and c.counts for w in wordings for c in w.quantifiers)):
            return False
        ways = product(*(draft.lineage(each.id) for each in types if each))
        return not self._is_known(statement) and any(
            self._declarations.known_roles(players, wordings[0])
            for players in islice(ways, _MOST_INHERITED)
        )

    def _enter_counts(self, entry: Entry, last: bool) -> bool:
        """Takes a sentence that is no rule on known fact types as a fact type with quantifiers."""
        text = entry.line.text
        statement = self._statement_if_any(entry)
        if statement is None or not (statement.wordings or last) or _POSSIBLE.match(text):
            return False
        if not self._is_known(statement):
            words = " ".join(wording.text for wording in statement.wordings)
            if _NO_FACT.match(DEONTIC.sub("", text)) or not statement.wordings:
                return False
            ruling = _ruling_words(text, statement)
            if ruling - {"involves"} or (ruling and entry.read.has_facts):
                return False
            if _DOUBTFUL.search(words) and (not last or entry.read.near):
                return False
            if entry.rules:  # a rule on values, which waits for the identifiers
                return False
        return self._enter(entry, statement)

    def _is_known(self, statement: Statement) -> bool:
        types = [self.draft.named(mention.name) for mention in statement.players]
        players = [each.id for each in types if each]
        return len(players) == len(types) and any(
            self._declarations.known_roles(players, wording) for wording in statement.wordings
        )

    def _vocabulary_now(self) -> Vocabulary:
        if self._vocabulary is None or self._vocabulary.schema is not self.draft.schema:
            self._vocabulary = Vocabulary(self.draft.schema)
        return self._vocabulary

    def _read_rules(self, entries: list[Entry], with_values: bool) -> list[Entry]:
        if not entries:
            return []
        return self._each(entries, partial(self._enter_rule, self._vocabulary_now(), with_values))

    def _enter_rule(self, vocabulary: Vocabulary, with_values: bool, entry: Entry) -> bool:
        schema, text = vocabulary.schema, entry.line.text
        if _POSSIBLE.match(text) or (not with_values and re.search(r"\bvalues? of ", text)):
            return False
        try:
            entry.read = read_rule(vocabulary, text)
        except EditError:
            if with_values:
                raise
            entry.read = Read(has_facts=True)
            statement = self._statement_if_any(entry)
            if statement and self._is_known(statement):
                raise
        entry.rules = entry.read.rules
        if not entry.rules or (valued_subjects(entry.rules[0]) and not with_values):
            return False
        if self._sets_bounds(entry):
            entry.rules = ()
            return self._enter(entry, self._statement(entry))
        for rule in entry.rules:
            self._add(schema, rule)
        first = subjects_of(entry.rules[0])
        place = next((subject for subject in first if subject in schema.fact_of), first[0])
        fact = schema.fact_of.get(place)
        entry.subject = fact.id if fact else schema.player.get(place, place)
        return True

    def _sets_bounds(self, entry: Entry) -> bool:
        """Whether a plain count takes the place of one that was there before this text."""
        rule, counts = entry.rules[0], ("uniqueness", "frequency")
        if rule.kind not in counts or not any(
            old.kind in counts and set(subjects_of(old)) == set(subjects_of(rule))
            for old in self.draft.start.constraints_on(*subjects_of(rule))
        ):
            return False
        statement = self._statement_if_any(entry)
        return statement is not None and self._is_known(statement)

    def _add(self, schema: Schema, rule: Constraint) -> None:
        draft = self.draft
        if self._strict and (reason := why_senseless(schema, rule)):
            raise EditError(reason)
        near = [r for r in draft.rules_on(*subjects_of(rule)) if is_implied(r) == is_implied(rule)]
        old = [other for other in near if other.id not in draft.made_by]
        if any(rule == other.but(id="") for other in near) or any(
            says_the_same(schema, other, rule) for other in old
        ):
            return
        if any(is_narrower(schema, other, rule) for other in old):
            raise EditError("It already follows from a uniqueness constraint on fewer roles.")
        for other in near:
            if other.deontic != rule.deontic:
                continue
            if rule.kind == other.kind == "ring" and rule.sequences == other.sequences:
                draft.put(
                    other.but(properties=[*dict.fromkeys(other.properties + rule.properties)])
                )
                return
            if other in old and _replaces(rule, other):
                draft.put(rule.but(id=other.id, name=other.name))
                return
            if other in old and is_narrower(schema, rule, other):
                draft.remove_rule(other.id)
        draft.add_rule(rule)

    def _enter_values(self, schema: Schema, entry: Entry) -> bool:
        for mention, subject in entry.values:
            read = partial(allowed_ranges, mention.values or "", data_type_at(schema, subject))
            rule = ValueConstraint(id="", subject=subject, ranges=at(mention, read))
            if reason := why_not_evaluable(schema, rule):
                raise ParseError(reason, mention.start, mention.end)
            self._add(schema, rule)
            entry.rules += (rule,)
        return True

    def _refuse(self, vocabulary: Vocabulary, entry: Entry) -> bool:
        text = entry.line.text
        if _POSSIBLE.match(text):
            entry.subject = _allowing(vocabulary, text)
            return True
        if entry.read.near:
            raise Unclear("This is no rule as it stands. Did you mean:", entry.read.near)
        if not (entry.read.has_facts or _NO_FACT.match(DEONTIC.sub("", text))):
            self._statement(entry)  # it may have a more exact complaint
        raise EditError(
            "This is no rule on the fact types that are there. Enter each fact type that it speaks "
            "of, and use their words. To keep words such as “or” in a reading, put them in quotes."
        )

    def _check_soundness(self) -> None:
        draft = self.draft
        nests = draft.arrows != draft.start.subtyping or any(e.description for e in self.entries)
        if (nests or not self._strict) and (fault := first_fault(draft.schema)):
            about = (
                e for e in reversed(self.entries) if e.subject in (fault.element, *fault.cycle)
            )
            entry = next(about, self.entries[draft.made_by.get(fault.element, -1)])
            entry.mistake = entry.mistake or EditError(f"With this, {fault.message}")


def _unmodal(text: str) -> str:
    """A sentence of the same length without its "It is obligatory that"."""
    if (modal := DEONTIC.match(text)) and "obligatory" in modal[0]:
        return " " * modal.end() + text[modal.end()].upper() + text[modal.end() + 1 :]
    return text


def _ruling_words(text: str, statement: Statement) -> set[str]:
    words, unquoted = " ".join(each.text for each in statement.wordings), _QUOTED.sub("", text)
    return {word[0] for word in _RULE_WORD.finditer(words) if word[0] in unquoted}


def _without_demand(wording: ReadingDraft) -> ReadingDraft:
    """The "must" of "Each Order must have one Date" is in the rule, and no part of the reading."""
    modal = MODAL.match(wording.text, len("{0} "))
    lead, *others = wording.quantifiers
    is_rule = any(each and each.counts for each in others) if others else lead
    if not (modal and modal[1] and is_rule and wording.text.startswith("{0} ")):
        return wording
    verb, gap, rest = wording.text[modal.end() :].partition(" ")
    if re.search(r"(?<!p)(?<!^f)(?<!^re)ly$", verb):  # an adverb
        return wording
    return replace(wording, text=f"{{0}} {singular_verb(verb)}{gap}{rest}")


def _replaces(rule: Constraint, old: Constraint) -> bool:
    """A type or a role has one list of values, and a subtype has one definition."""
    if rule.kind == "conditional" and old.kind == "conditional":
        return rule.defines is not None and rule.defines == old.defines
    return rule.kind == old.kind == "value" and subjects_of(rule) == subjects_of(old)


def _allowing(vocabulary: Vocabulary, text: str) -> str:
    """The fact type in which what is said to be possible is so. Such a sentence adds nothing."""
    schema, loose = vocabulary.schema, vocabulary.loose(text)
    clauses = (c for parse in vocabulary.parses(text) for c in parse.clauses if c.reading)
    facts = list(dict.fromkeys(clause.predicate for clause in clauses))
    for fact in facts:
        if loose in map(vocabulary.loose, possibilities(schema, fact, fact_cases(schema, fact))):
            return fact
    raise EditError(
        "The rules do not say that this is possible. To lift a limit, type the fact type with "
        "“any number of”."
    )
