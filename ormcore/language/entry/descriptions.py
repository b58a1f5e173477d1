"""Reads the sentences that describe one type or fact type: its kind, identifier, note and so on."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice, product
from typing import Literal, NamedTuple

from ormcore.errors import EditError
from ormcore.language.entry.declarations import Declarations, data_kind
from ormcore.language.entry.reading_text import parse_reading
from ormcore.language.entry.rules import Unclear
from ormcore.language.entry.statements import parse
from ormcore.language.entry.value_lists import parse_values
from ormcore.language.entry.vocabulary import plain_digits
from ormcore.language.object_types import data_type_phrase
from ormcore.language.readings import fact_phrase, player_names, role_phrase
from ormcore.schema.constraints import Mandatory, OpaqueConstraint, Uniqueness, subjects_of
from ormcore.schema.edits.identifiers import identifier_choices, mode_names
from ormcore.schema.edits.implied import implied_roles, is_implied
from ormcore.schema.edits.names import tidy, valid_name
from ormcore.schema.edits.object_types import set_independent
from ormcore.schema.elements import DataType, Derivation, FactType, ObjectType
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import data_type_at

Stage = Literal["kinds", "types", "facts", "parts", "identifiers", "last", "implied"]
IMPLIED = "Each instance plays some role, unless its type is independent."
_MEASURES = {
    "length": r"(\d{1,9}) (?:character|digit)",
    "scale": r"(\d{1,9}) after",
    "bits": r"(\d{1,3}) bits",
}
_PART = re.compile(r"(?:, and |, | and )(?=(?:its|their|the|whether) )(?![^“]*”)")
_MOST_CHOICES = 256


class Description(NamedTuple):
    """A recognised sentence, and what it does at each stage of entering a text."""

    found: re.Match[str]
    actions: dict[Stage, Callable[["Descriptions", re.Match[str]], str]]

    @property
    def is_title(self) -> bool:
        return "kind" in self.found.groupdict() or self.found[0] == "Other rules"


class Descriptions:
    """Each method enters one sentence, and returns the id of the element that it is about."""

    def __init__(self, declarations: Declarations) -> None:
        self._declarations, self._draft = declarations, declarations.draft
        self.title = ""  # the element whose line stands above the sentence
        self.schema = self._draft.start  # as it was when the stage began
        self._noted: set[str] = set()

    def _type(self, found: re.Match[str]) -> ObjectType:
        return self._draft.known(found["name"])

    def _fact(self, phrase: str) -> FactType:
        """The fact type that a phrase is a reading of, which it may give without its hyphens."""
        draft, schema = self._draft, self.schema
        statement = parse(phrase, draft.names_in(phrase))
        players = [draft.known(mention.name).id for mention in statement.players]
        for wording in statement.wordings[:1]:
            if roles := self._declarations.known_roles(players, wording):
                return next(f for f in draft.facts_of(players) if roles[0] in f.role_ids)
        for fact in draft.facts_of(players):
            if fact.id in schema.facts and fact_phrase(schema, fact.id, numbered=True) == phrase:
                return fact
        raise EditError(f"There is no fact type “{phrase}”.")

    def _subject(self, found: re.Match[str]) -> ObjectType | FactType:
        """The type or the quoted fact type that a sentence names, or else its title."""
        name = found.groupdict().get("name")
        if name and name[0] in '“"':
            return self._fact(name[1:-1])
        if name and name.casefold() != "this fact type":
            return self._type(found)
        subject = self._draft.types.get(self.title) or self._draft.facts.get(self.title)
        if subject is None or (name and isinstance(subject, ObjectType)):
            raise EditError("Put this under the line of the type or fact type that it is about.")
        return subject

    def model(self, found: re.Match[str]) -> str:
        self._draft.rename(found["text"])
        return ""

    def kind(self, found: re.Match[str]) -> str:
        draft, name, kind = self._draft, tidy(found["name"]), found["kind"].lower()
        subject = draft.named(name)
        if subject is None or (subject.name != name and subject.id in draft.made_by):
            subject = draft.named(name.strip("[]")) if name[0] == "[" else None
            subject = subject or draft.add_type(name.strip("[]") if name[0] == "[" else name, kind)
        self._declarations.set_kind(subject, kind)
        return subject.id

    def data_type(self, found: re.Match[str]) -> str:
        words, _, details = found["text"].partition("(")
        measures = {key: int(m[1]) for key, p in _MEASURES.items() if (m := re.search(p, details))}
        data_type = DataType(kind=data_kind(words)).but(
            fixed_length="fixed" in details or ("length" in measures and "up to" not in details),
            unsigned="not negative" in details,
            yes_no="Y or N" in details,
            **measures,
        )
        said = data_type_phrase(data_type)
        if set(re.findall(r"\w+", details)) != set(re.findall(r"\w+", said.partition("(")[2])):
            example = "decimal number (up to 8 digits, 2 after the point, not negative)"
            raise EditError(f"Write a data type as in “text (up to 40 characters)” or “{example}”.")
        subject = self._declarations.named_player(found["name"], is_value=True)
        self._declarations.set_data_type(subject, data_type)
        return subject.id

    def reading(self, found: re.Match[str]) -> str:
        fact = self._draft.facts.get(self.title)
        if fact is None:
            raise EditError("Put this under the line of its fact type.")
        types = self._draft.stand_ins(role.player for role in fact.roles)
        reading = parse_reading(
            Schema(object_types=types, fact_types=[fact]), fact.id, found["text"]
        )
        if reading not in fact.readings:
            self._draft.put(fact.but(readings=(*fact.readings, reading)))
        return fact.id

    def objectification(self, found: re.Match[str]) -> str:
        draft, declarations, phrase = self._draft, self._declarations, found["text"]
        statement = parse(phrase, draft.names_in(phrase))
        if not statement.wordings:
            raise EditError(f"“{phrase}” is no fact type.")
        players = declarations.players(statement)
        types = draft.stand_ins(players)
        alike = (
            fact
            for fact in draft.facts_of(players)
            if fact_phrase(Schema(object_types=types, fact_types=[fact]), fact.id, None, True)
            == phrase
        )
        fact = next(alike, None) or declarations.fact_type(players, statement.wordings)
        name = found["name"].strip("[]")
        subject = draft.named(name) or draft.add_type(name, "entity")
        if subject.kind == "value":
            raise EditError(f"{subject.name} is a value type, so it cannot objectify a fact type.")
        if subject.objectifies not in (None, fact.id):
            raise EditError(f"{subject.name} already objectifies another fact type.")
        draft.put(subject.but(objectifies=fact.id))
        if fact.id in draft.made_by:
            draft.put(fact.but(name=subject.name))
        return subject.id

    def announce(self, found: re.Match[str]) -> str:
        self._declarations.identified.add(found["name"].strip("[]"))
        return ""

    def parts(self, found: re.Match[str]) -> str:
        """Adds a fact type for each part of an identifier that has none yet."""
        draft, declarations = self._draft, self._declarations
        name = found["name"].strip("[]")
        subject = draft.named(name) or draft.add_type(name, "entity")
        nested = draft.facts.get(subject.objectifies or "")
        for words in _PART.split(found["text"]):
            if words.startswith(("its ", "their ")):
                is_value = subject.id in declarations.modes
                part = declarations.named_player(words.partition(" ")[2], is_value).id
                linked = any(draft.facts_of([own, part]) for own in draft.lineage(subject.id))
                if not linked and not (nested and part in (role.player for role in nested.roles)):
                    declarations.standard_fact(subject.id, part)
        return subject.id

    def identifier(self, found: re.Match[str]) -> str:
        draft, schema, subject = self._draft, self.schema, self._type(found)
        if subject.kind == "value":
            raise EditError(f"{subject.name} is a value type, so its values identify themselves.")
        roles = self._identifying(subject, _PART.split(found["text"]))
        facts = [schema.fact_of[role] for role in roles]
        if all(len(fact.roles) == 1 for fact in facts) and not subject.objectifies:
            raise EditError(f"Unary fact types alone cannot identify {subject.name}.")
        stated = self._key_on(roles)
        for far, fact in zip(roles, facts, strict=True):
            if fact.id != subject.objectifies and len(fact.roles) == 2:
                near = tuple(role for role in fact.role_ids if role != far)
                if not self._key_on(near):
                    draft.add_rule(Uniqueness(id="", roles=near))
                dots = (
                    r for r in draft.rules_on(*near) if r.kind == "mandatory" and r.roles == near
                )
                if (not stated or len(roles) == 1) and all(
                    is_implied(r) or r.deontic for r in dots
                ):
                    draft.add_rule(Mandatory(id="", roles=near))
        key = stated or draft.add_rule(Uniqueness(id="", roles=roles))
        if key.id in draft.made_by and key.kind == "uniqueness" and key.path is None:
            draft.put(key.but(roles=roles))
        if key.id != subject.identifier:
            mode = self._declarations.modes.get(subject.id)
            word = mode_names(subject.name, mode)[0] if mode else ""
            draft.put(subject.but(identifier=key.id, reference_mode=word))
        for arrow in draft.arrows_from(subject.id):
            draft.put(arrow.but(identifies=False))
        return subject.id

    def _key_on(self, roles: tuple[str, ...]) -> Uniqueness | None:
        keys = (r for r in self._draft.rules_on(*roles[:1]) if r.kind == "uniqueness")
        return next((k for k in keys if not k.deontic and set(k.roles) == set(roles)), None)

    def _identifying(self, subject: ObjectType, parts: list[str]) -> tuple[str, ...]:
        """The roles that some phrases name. Where several fit, those that are a key already."""
        schema = self.schema
        choices = identifier_choices(schema, subject.id)
        for above in schema.lineage(subject.id)[1:]:
            choices += identifier_choices(schema, above)
        for own in schema.roles_of(subject.id):  # as of a folder in a folder of a subtype
            choices += [r for r in schema.fact_of[own.id].role_ids[:2] if r != own.id]
        fitting = []
        for words in parts:
            typed = plain_digits(words).replace("[", "").replace("]", "").replace('"', "“", 1)
            typed = typed.replace('"', "”").casefold()
            fitting.append([r for r in dict.fromkeys(choices) if typed in _phrases(schema, r)])
            if not fitting[-1]:
                raise EditError(f"No role fits “{words}”. Name each part as “its Name”.")
        options = [o for o in islice(product(*fitting), _MOST_CHOICES) if len(set(o)) == len(o)]
        nested = schema.facts.get(subject.objectifies or "")
        options = [o for o in options if nested and set(o) <= set(nested.role_ids)] or options
        options = [option for option in options if self._key_on(option)] or options
        if not options:
            raise EditError("It names one role twice.")
        if len({frozenset(option) for option in options}) > 1:
            said = (" and ".join(f"the {role_phrase(schema, r)}" for r in o) for o in options[:8])
            lead = f"Each {subject.name} is identified by"
            raise Unclear("Type the one that you mean:", (f"{lead} {each}." for each in said))
        return options[0]

    def inherited(self, found: re.Match[str]) -> str:
        draft, subject, above = self._draft, self._type(found), self._draft.known(found["text"])
        if all(arrow.supertype != above.id for arrow in draft.arrows_from(subject.id)):
            raise EditError(f"{subject.name} is no direct subtype of {above.name}.")
        for arrow in draft.arrows_from(subject.id):
            draft.put(arrow.but(identifies=arrow.supertype == above.id))
        draft.put(subject.but(identifier=None, reference_mode=""))
        return subject.id

    def unidentified(self, found: re.Match[str]) -> str:
        if (subject := self._type(found)).identifier:
            raise EditError(f"{subject.name} has an identifier. Remove it in the inspector.")
        return subject.id

    def independent(self, found: re.Match[str]) -> str:
        draft, subject = self._draft, self._type(found)
        if subject.id in draft.made_by:
            draft.put(subject.but(independent=True))
        elif not subject.independent:
            draft.edit_types(
                [subject.id], partial(set_independent, type_id=subject.id, independent=True)
            )
        return subject.id

    def personal(self, found: re.Match[str]) -> str:
        self._draft.put((subject := self._type(found)).but(personal=True))
        return subject.id

    def domain_size(self, found: re.Match[str]) -> str:
        if (subject := self._type(found)).kind != "value":
            raise EditError(f"{subject.name} is an entity type, so it has no values of its own.")
        self._draft.put(subject.but(domain_size=int(found["text"])))
        return subject.id

    def examples(self, found: re.Match[str]) -> str:
        subject = self._type(found)
        try:
            ranges = parse_values(found["text"], data_type_at(self.schema, subject.id))
        except EditError as refusal:
            raise EditError(getattr(refusal, "cause", str(refusal))) from None
        if any(each.low != each.high for each in ranges):
            raise EditError("An example is one value, and no range.")
        self._draft.put(subject.but(examples=[each.low for each in ranges]))
        return subject.id

    def derivation(self, found: re.Match[str]) -> str:
        subject = self._subject(found)
        key = subject.derivation.id if subject.derivation else f"{subject.id}.rule"
        self._draft.put(subject.but(derivation=Derivation(id=key, text=found["text"] or "")))
        return subject.id

    def note(self, found: re.Match[str]) -> str:
        """The lines of one text add up, and together replace the note that was there."""
        subject = self._subject(found)
        earlier = [subject.note] if subject.id in self._noted else []
        self._noted.add(subject.id)
        self._draft.put(subject.but(note="\n".join([*earlier, found["text"]])))
        return subject.id

    def fact_name(self, found: re.Match[str]) -> str:
        subject = self._subject(found)
        self._draft.put(subject.but(name=valid_name(found["text"])))
        return subject.id

    def role_name(self, found: re.Match[str]) -> str:
        fact = self._draft.facts.get(self.title)
        names = player_names(self.schema, fact, numbered=True) if fact else {}
        named = [
            r for r, name in names.items() if plain_digits(name) == plain_digits(found["role"])
        ]
        if not fact or not named:
            raise EditError(f"Put this under the line of a fact type with {found['role']} in it.")
        name = valid_name(found["text"])
        self._draft.put(
            fact.but(roles=[r.but(name=name) if r.id in named else r for r in fact.roles])
        )
        return fact.id

    def opaque(self, found: re.Match[str]) -> str:
        draft = self._draft
        fact = draft.facts.get(self.title)
        subjects = fact.role_ids if fact else (self.title,) * (self.title in draft.types)
        rule = OpaqueConstraint(id="", subjects=subjects, text=found["text"])
        if all(rule != other.but(id="") for other in draft.rules_on(*subjects_of(rule))):
            draft.add_rule(rule.but(deontic=found[0].startswith("It is")))
        return self.title

    def implied(self, found: re.Match[str]) -> str:
        schema = self.schema
        for roles in filter(None, (implied_roles(schema, type_id) for type_id in schema.types)):
            if not any(map(is_implied, self._draft.rules_on(*roles))):
                self._draft.add_rule(Mandatory(id="", roles=roles, implied=True))
        return ""

    def nothing(self, found: re.Match[str]) -> str:
        return self.title


def _phrases(schema: Schema, role: str) -> Iterator[str]:
    fact, name = schema.fact_of[role], schema.name_of(schema.player[role])
    said = [f"its {name}", f"their {name}", f"the {role_phrase(schema, role)}"]
    if len(fact.roles) == 1:
        said = [
            f"whether “{fact_phrase(schema, fact.id)}” holds",
            *said * (fact.id in schema.objectifier),
        ]
    return (plain_digits(each).casefold() for each in said)


_NAME, _QUOTE = r"(?P<name>.{1,600}?)", r"[“\"](?P<text>.*)[”\"]"
_FORMS: list[tuple[str, dict[Stage, Callable[[Descriptions, re.Match[str]], str]]]] = [
    (rf"Note(?: on {_NAME})?: ?(?P<text>.*)", {"last": Descriptions.note}),
    (
        r"(?:It is obligatory that t|T)he source file states this rule: (?P<text>.*?)",
        {"last": Descriptions.opaque},
    ),
    (rf"This model is called {_QUOTE}", {"kinds": Descriptions.model}),
    (rf"(?P<name>This fact type) is called {_QUOTE}", {"last": Descriptions.fact_name}),
    (rf"The role of (?P<role>.+?) is called {_QUOTE}", {"last": Descriptions.role_name}),
    (rf"Also read as {_QUOTE}", {"facts": Descriptions.reading}),
    (rf"{_NAME} is derived(?: by the rule {_QUOTE})?", {"last": Descriptions.derivation}),
    (rf"{_NAME} is an? (?P<kind>entity|value) type", {"kinds": Descriptions.kind}),
    (rf"The data type of {_NAME} is (?P<text>.+?)", {"types": Descriptions.data_type}),
    (
        rf"(?:Each|Every) {_NAME} stands for one fact {_QUOTE}",
        {"facts": Descriptions.objectification},
    ),
    (
        rf"(?:Each |Every )?{_NAME} is identified by (?P<text>(?:its|their|the .+ in|whether) .+?)",
        {
            "kinds": Descriptions.announce,
            "parts": Descriptions.parts,
            "identifiers": Descriptions.identifier,
        },
    ),
    (rf"Each {_NAME} is identified as an? (?P<text>.+?)", {"identifiers": Descriptions.inherited}),
    (rf"{_NAME} has no identifier yet", {"last": Descriptions.unidentified}),
    (
        rf"{_NAME} is independent: an instance need not play any role",
        {"last": Descriptions.independent},
    ),
    (rf"{_NAME} is personal: sentences say [“\"]who[”\"]", {"parts": Descriptions.personal}),
    (rf"{_NAME} has at most (?P<text>\d{{1,18}}) values?", {"last": Descriptions.domain_size}),
    (rf"Examples of {_NAME}: (?P<text>.+)", {"last": Descriptions.examples}),
    (IMPLIED.removesuffix("."), {"implied": Descriptions.implied}),
    ("Other rules|This fact type has no reading yet", {"last": Descriptions.nothing}),
]
_PATTERNS = [(re.compile(rf"(?:{words})\.?"), actions) for words, actions in _FORMS]


def described(text: str) -> Description | None:
    """The description that a sentence is, if it is one."""
    for pattern, actions in _PATTERNS:
        if found := pattern.fullmatch(text):
            return Description(found, actions)
    return None
