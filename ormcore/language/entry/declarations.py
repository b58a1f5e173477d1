"""Enters the types, subtypings and fact types that a parsed line states."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar, get_args

from ormcore.errors import EditError, ParseError
from ormcore.language.english import listing
from ormcore.language.entry.draft import Draft
from ormcore.language.entry.paraphrases import are_inverse
from ormcore.language.entry.quantifiers import with_quantifiers
from ormcore.language.entry.scanner import Mention
from ormcore.language.entry.statements import MODAL, ReadingDraft, Statement
from ormcore.language.object_types import DATA_NAMES
from ormcore.language.readings import PLACE, fill, template
from ormcore.schema.constraints import Constraint, sequences_of, subjects_of
from ormcore.schema.edits.domains import set_data_type
from ormcore.schema.edits.identifiers import mode_names, set_reference_mode
from ormcore.schema.edits.implied import is_implied
from ormcore.schema.edits.names import automatic_name, tidy
from ormcore.schema.edits.object_types import set_kind
from ormcore.schema.edits.subtypes import why_no_subtyping
from ormcore.schema.elements import (
    DataKind,
    DataType,
    FactType,
    ObjectType,
    Reading,
    Role,
    Subtyping,
)
from ormcore.schema.identification import written_mode
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import canonical
from ormcore.values.invented.words import words_of
from ormcore.words import infinitive

Result = TypeVar("Result")

_COUNTS = ("some", "that", "at most one", "exactly one")
DATA_KINDS: dict[str, DataKind] = {kind: kind for kind in get_args(DataKind)} | {
    name.casefold(): kind for kind, name in DATA_NAMES.items()
}
# A name with one of these head words plainly stands for a value, and not for a thing that has one.
_HEAD_WORDS: dict[DataKind, str] = {
    "date": "date",
    "datetime": "time timestamp",
    "integer": "year age quantity count score",
    "money": "price cost amount salary fee",
    "decimal": "percentage weight height length width distance temperature",
    "text": "name surname nickname title description text email url password postcode code",
    "unspecified": "nr number",  # a Room Nr may be 1a
}


def at(mention: Mention, edit: Callable[[], Result]) -> Result:
    """Runs an edit, and points at a mention if it is refused."""
    try:
        return edit()
    except EditError as refusal:
        raise ParseError(str(refusal), mention.start, mention.end) from refusal


def data_kind(name: str) -> DataKind:
    """The kind of values with a name such as "text" or "whole number"."""
    if kind := DATA_KINDS.get(tidy(name).casefold()):
        return kind
    choices = listing(get_args(DataKind)[1:], "or")
    raise EditError(f"“{tidy(name)}” is not a data type. Choose {choices}.")


def data_kind_named(name: str) -> DataKind | None:
    """The kind of value that a name's head word stands for, if any.

    >>> [data_kind_named(name) for name in ("Unit Price", "Date of Birth", "Price List")]
    ['money', 'date', None]
    """
    if name.startswith(("Number of ", "Nr of ")):
        return "integer"
    head = words_of(name.partition(" of ")[0])[-1:]
    return next((kind for kind, words in _HEAD_WORDS.items() if {*head} & {*words.split()}), None)


class Declarations:
    """Adds elements to a draft, and keeps what the lines so far have said of each type."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.modes: dict[str, str] = {}  # as typed
        self.identified: set[str] = set()  # the names whose identifier has a sentence of its own
        self._data_types: dict[str, DataType] = {}

    def details(self, statement: Statement) -> None:
        """Enters what stands in round brackets, and a type that is alone on its line."""
        alone = len(statement.players) == 1 and not statement.wordings
        for mention in (*statement.players, *statement.repeats):
            if mention.detail is not None or (alone and mention.values is None):
                at(mention, partial(self._declare, mention))

    def _declare(self, mention: Mention) -> None:
        draft, detail = self.draft, mention.detail
        is_value = detail is not None and detail[:1] in ("", ":")
        subject = draft.named(mention.name)
        subject = subject or draft.add_type(mention.name, "value" if is_value else "entity")
        if detail is None:
            return
        if not is_value:
            self._set_mode(subject, tidy(detail))
            return
        self.set_kind(subject, "value")
        kind, present = detail[1:].strip() and data_kind(detail[1:]), subject.data_type.kind
        if (
            kind
            and present != "unspecified"
            and subject.id not in draft.made_by
            and kind != present
        ):
            raise EditError(f"{subject.name} already has the data type {present}.")
        if kind and kind != present:
            self.set_data_type(subject, DataType(kind=kind))

    def set_kind(self, subject: ObjectType, kind: str) -> None:
        if subject.kind != kind:
            edit = partial(
                set_kind, type_id=subject.id, kind="value" if kind == "value" else "entity"
            )
            self.draft.edit_types([subject.id], edit)

    def set_data_type(self, subject: ObjectType, data_type: DataType) -> None:
        stated = self._data_types.setdefault(subject.id, data_type)
        if stated.kind != data_type.kind:
            raise EditError(f"{subject.name} already has the data type {stated.kind}.")
        if self.draft.types[subject.id].data_type != data_type:
            edit = partial(set_data_type, type_id=subject.id, data_type=data_type, spell=canonical)
            self.draft.edit_types([subject.id], edit)

    def _set_mode(self, subject: ObjectType, mode: str) -> None:
        draft = self.draft
        present = self.modes.get(subject.id) or written_mode(draft.start, subject.id)
        if present and present.casefold().strip(".:") == mode.casefold().strip(".:"):
            return
        if present or subject.identifier:
            by = f"({present})" if present else "its roles"
            raise EditError(f"{subject.name} is already identified by {by}. Leave out ({mode}).")
        if subject.name not in self.identified:
            values = draft.named(mode_names(subject.name, mode)[1])
            edit = partial(set_reference_mode, type_id=subject.id, mode=mode)
            draft.edit_types([subject.id, *([values.id] if values else [])], edit)
        self.modes[subject.id] = mode

    def players(self, statement: Statement) -> list[str]:
        """The types of a line. A new one is a value type where its name or its line says so."""
        self.details(statement)
        known = [self.draft.named(mention.name) for mention in statement.players]
        extends = not statement.wordings and any(each and each.kind == "value" for each in known)
        return [
            at(mention, partial(self.player, mention, bool(statement.wordings), extends)).id
            for mention in statement.players
        ]

    def player(self, mention: Mention, by_name: bool = True, is_value: bool = False) -> ObjectType:
        if known := self.draft.named(mention.name):
            return known
        kind = data_kind_named(mention.name) if by_name else None
        if mention.values is not None and kind in (None, "unspecified"):
            kind = "integer" if not mention.values.strip("{}()[]0123456789,.- ") else "text"
            kind = (
                "decimal" if kind == "integer" and "." in mention.values.replace("..", "") else kind
            )
        added = self.draft.add_type(mention.name, "value" if kind or is_value else "entity")
        self.draft.put(added := added.but(data_type=DataType(kind=kind or "unspecified")))
        return added

    def subtyping(self, subtype: str, supertype: str) -> None:
        draft = self.draft
        arrows, subject = draft.arrows_from(subtype), draft.types[subtype]
        if any(arrow.supertype == supertype for arrow in arrows):
            return
        reason = why_no_subtyping(draft.outline_of([subtype, supertype]), subtype, supertype)
        # In a whole text the lines come in any order, so a family may still be in pieces.
        is_early = subtype in draft.made_by and subtype not in draft.lineage(supertype)
        if reason and not (is_early and arrows and subject.kind == draft.types[supertype].kind):
            raise EditError(reason)
        identifies = not (subject.identifier or subject.objectifies or arrows)
        key = draft.new_id("subtyping", subtype, supertype)
        draft.put(Subtyping(id=key, subtype=subtype, supertype=supertype, identifies=identifies))
        draft.put(subject.but(independent=False))

    def known_roles(self, players: Sequence[str], wording: ReadingDraft) -> dict[int, str] | None:
        """The role of each player, if a fact type already has this reading.

        Words after a quantifier are bound to their type, whether or not the reading binds them.
        """
        wanted = [players[place] for place in wording.order]
        readings = [
            reading
            for fact in self.draft.facts_of(wanted)
            for reading in fact.readings
            if [self.draft.players[role] for role in reading.roles] == wanted
        ]
        same = [r for r in readings if template(r.text) == template(wording.text)]
        if not same and any(wording.quantifiers):
            same = [r for r in readings if _unbound(r.text) == _unbound(wording.text)]
        same = same or [r for r in readings if _is_restated(r.text, wording)]
        return dict(zip(wording.order, same[0].roles, strict=True)) if same else None

    def fact_type(self, players: Sequence[str], wordings: Sequence[ReadingDraft]) -> FactType:
        """The fact type with one of these readings, new if need be, and now with all of them."""
        draft = self.draft
        roles = next(filter(None, (self.known_roles(players, each) for each in wordings)), None)
        roles = roles or self._inverse_roles(players, wordings[0])
        if roles is None:
            first = wordings[0]
            fact = self._new_fact([players[place] for place in first.order], first.text)
            roles = dict(zip(first.order, fact.role_ids, strict=True))
        else:
            fact = next(f for f in draft.facts_of(players) if roles[0] in f.role_ids)
        for wording in wordings:
            reading = Reading(roles=tuple(roles[at] for at in wording.order), text=wording.text)
            known = (each.text for each in fact.readings if each.roles == reading.roles)
            if not any(_is_restated(text, wording) for text in known):
                fact = self._with_reading(fact, reading, any(wording.quantifiers))
        draft.put(fact)
        return fact

    def _inverse_roles(
        self, players: Sequence[str], wording: ReadingDraft
    ) -> dict[int, str] | None:
        """The roles of the one fact type of which this is plainly the inverse reading.

        Two lines of one text that count nothing declare two fact types, however alike.
        """
        draft, wanted = self.draft, [players[place] for place in reversed(wording.order)]
        found = {
            reading.roles[::-1]
            for fact in draft.facts_of(wanted)
            if any(wording.quantifiers) or fact.id not in draft.made_by
            for reading in fact.readings
            if [draft.players[role] for role in reading.roles] == wanted
            if are_inverse(reading.text, wording.text)
        }
        return dict(zip(wording.order, found.pop(), strict=True)) if len(found) == 1 else None

    def _new_fact(self, players: list[str], text: str) -> FactType:
        key = self.draft.new_id("fact", text, *players)
        roles = tuple(
            Role(id=self.draft.new_id("role", key, str(place)), player=player)
            for place, player in enumerate(players)
        )
        fact = FactType(id=key, name="", roles=roles)
        fact = fact.but(readings=(Reading(roles=fact.role_ids, text=text),))
        return fact.but(
            name=automatic_name(Schema(object_types=self.draft.stand_ins(players)), fact)
        )

    def _with_reading(self, fact: FactType, reading: Reading, counted: bool) -> FactType:
        readings = list(fact.readings)
        for place, known in enumerate(readings):
            if known.roles == reading.roles and template(known.text) == template(reading.text):
                return fact
            if (
                counted
                and known.roles == reading.roles
                and _unbound(known.text) == _unbound(reading.text)
            ):
                unbound = not any(slot.bound for slot in template(known.text).slots)
                readings[place] = reading if unbound and fact.id in self.draft.made_by else known
                return fact.but(readings=readings)
        return fact.but(readings=(*readings, reading))

    def counts(self, players: list[str], wordings: Sequence[ReadingDraft], deontic: bool) -> None:
        """Sets the bounds that quantifiers state, in a fact type that has these readings."""
        draft = self.draft
        for wording in (each for each in wordings if any(each.quantifiers)):
            known = self.known_roles(players, wording) or {}
            roles = [known[place] for place in wording.order]
            fact = next(f for f in draft.facts_of(players) if roles[0] in f.role_ids)
            modal = MODAL.match(wording.text, len("{0} "))
            is_own = any(reading.text == wording.text for reading in fact.readings)
            if len(roles) == 1 and modal and not (modal[1] or is_own):
                continue  # "Each Person may smoke" asks nothing of anyone
            old = [
                rule.but(deontic=False) if deontic else rule
                for rule in draft.rules_on(*roles)
                if rule.deontic == deontic and _is_count_in(fact, rule)
            ]
            part = Schema(object_types=draft.stand_ins(players), fact_types=[fact], constraints=old)
            new = with_quantifiers(part, roles, wording.quantifiers).constraints
            gone = [rule for rule in old if rule not in new]
            for rule in gone:
                line = draft.made_by.get(rule.id)
                if line not in (None, draft.line) and set(subjects_of(rule)) != set(roles):
                    raise EditError("Another line gives another count for this fact type.")
            for rule in gone:
                draft.remove_rule(rule.id)
            for rule in (rule for rule in new if rule not in old):
                draft.add_rule(rule.but(deontic=deontic))

    def bind_adjectives(self, rules: str) -> None:
        """Gives back the hyphens that a verbalisation leaves out of its titles, by their use."""
        draft = self.draft
        new = [fact for fact in draft.facts.values() if fact.id in draft.made_by]
        if any(s.bound for fact in new for r in fact.readings for s in template(r.text).slots):
            return
        for fact in new:
            draft.put(fact.but(readings=[self._as_used(each, rules) for each in fact.readings]))

    def _as_used(self, reading: Reading, rules: str) -> Reading:
        parts = PLACE.split(reading.text)
        for at in range(1, len(parts), 2):
            name = self.draft.types[self.draft.players[reading.roles[int(parts[at])]]].name
            words = parts[at - 1].split()
            for free in range(at > 1, len(words)):
                lead, bound = " ".join(words[:free]), " ".join([*words[free:], name])
                if any(f"{lead} {count} {bound}" in rules for count in _COUNTS):
                    parts[at - 1] = " ".join(
                        ["", *words[:free], f"{words[free]}-", *words[free + 1 :], ""]
                    )
                    break
        parts[1::2] = [f"{{{place}}}" for place in parts[1::2]]
        return reading.but(text=tidy("".join(parts)))

    def standard_fact(self, owner: str, part: str) -> FactType:
        """The fact type by which a type has a part of its identifier."""
        readings = ReadingDraft((0, 1), "{0} has {1}"), ReadingDraft((1, 0), "{0} is of {1}")
        return self.fact_type([owner, part], readings)

    def named_player(self, name: str, is_value: bool) -> ObjectType:
        mention = Mention(name.strip("[]"), None, "", 0, 0)
        return self.player(mention, not is_value, is_value)


def _is_count_in(fact: FactType, rule: Constraint) -> bool:
    counts = rule.kind in ("uniqueness", "frequency", "mandatory") and not is_implied(rule)
    plain = not any(sequence.path for sequence in sequences_of(rule))
    return counts and plain and set(subjects_of(rule)) <= set(fact.role_ids)


def _is_restated(reading: str, wording: ReadingDraft) -> bool:
    """Whether typed words are a reading with articles, or in a rule with "must" or "may".

    Outside a rule, "Person may drive Car" is a fact type of its own.
    """
    typed = re.sub(r" (?:an?|the) (?=\{)", " ", wording.text)
    modal = MODAL.match(typed, len("{0} "))
    if modal and any(wording.quantifiers) and reading.startswith("{0} "):
        bare = infinitive(reading.removeprefix("{0} "))
        return _unbound(f"{{0}} {bare}") == _unbound(f"{{0}} {typed[modal.end() :]}")
    return typed == reading != wording.text


def _unbound(text: str) -> str:
    places = [str(slot.place) for slot in template(text).slots]
    return fill(Reading(roles=tuple(sorted(places, key=int)), text=text), {p: p for p in places})
