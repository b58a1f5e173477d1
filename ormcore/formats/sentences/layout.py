"""The lines of a model's text file: a section for each type and fact type, in order of name."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ormcore.errors import ParseError
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.english import with_article
from ormcore.language.entry.descriptions import described
from ormcore.language.entry.draft import Draft
from ormcore.language.entry.lines import lines_of
from ormcore.language.entry.passes import RULE_OPENING
from ormcore.language.entry.statements import parse
from ormcore.language.entry.value_lists import values_text
from ormcore.language.examples import fact_rules, is_spanning
from ormcore.language.object_types import (
    data_type_phrase,
    verbalize_derivation,
    verbalize_identifier,
    verbalize_type,
)
from ormcore.language.readings import (
    PLACE,
    fact_phrase,
    player_names,
    reading_from,
    role_phrase,
    template,
)
from ormcore.schema.constraints import Constraint, ValueRange, sequences_of, subjects_of
from ormcore.schema.edits.identifiers import mode_names, usual_type
from ormcore.schema.edits.implied import implied_roles, is_implied
from ormcore.schema.edits.names import automatic_name, tidy
from ormcore.schema.elements import DataType, FactType, ObjectType, Reading
from ormcore.schema.identification import key_parts, reference_part, written_mode
from ormcore.schema.model import Schema, grouped_by_key

_PLAIN_NAME = re.compile(r"[A-Z]\w*( [A-Z]\w*)*")
_STANDARD = ["{0} has {1}", "{0} is of {1}"]


class Section(NamedTuple):
    """A line that declares something, and the sentences about it."""

    title: str
    sentences: list[str]


class Layout:
    """The sections of a schema. What a reference mode implies is left unsaid."""

    def __init__(self, schema: Schema) -> None:
        self._schema, self._names = schema, Draft(schema)
        self._folded = {
            subject.id: part
            for subject in schema.object_types
            if (part := reference_part(schema, subject.id)) and self._is_standard(subject)
        }
        self._unsaid = {part.fact for part in self._folded.values()}
        self._inside = {
            part.type: owner
            for owner, part in self._folded.items()
            if len(schema.roles_of(part.type)) == 1 and len(schema.relatives(part.type)) == 1
            if not schema.types[part.type].note
        }
        due = {frozenset(implied_roles(schema, type_id)) for type_id in schema.types}
        implied = {frozenset(subjects_of(rule)) for rule in schema.constraints if is_implied(rule)}
        self.implies = bool(implied) and due - {frozenset()} <= implied  # one line says them all
        said = (
            rule
            for rule in schema.constraints
            if not (self.implies and is_implied(rule) and frozenset(subjects_of(rule)) in due)
        )
        self._rules = grouped_by_key((self._home(rule), rule) for rule in said)

    def sections(self) -> Iterator[Section]:
        schema = self._schema
        types = [each for each in schema.object_types if each.id not in self._inside]
        for subject in sorted(types, key=lambda each: (each.name.casefold(), each.name)):
            yield Section(self._type_title(subject), list(self._type_lines(subject)))
        facts = [f for f in schema.fact_types if f.complete and f.id not in self._unsaid]
        sections = [Section(self._fact_title(fact), self._fact_lines(fact)) for fact in facts]
        yield from sorted(sections, key=lambda each: (each.title.strip('["').casefold(), each))
        if loose := self._rule_lines(""):
            yield Section("Other rules", loose)

    def _is_standard(self, subject: ObjectType) -> bool:
        """Whether the fact type of a reference mode is just what typing that mode gives."""
        schema, part = self._schema, reference_part(self._schema, subject.id)
        assert part and part.fact and part.near and part.far
        fact = schema.facts[part.fact]
        readings = [(r.roles, r.text) for r in fact.readings]
        pairs = [(part.near, part.far), (part.far, part.near)]
        counts = [
            (rule.kind, subjects_of(rule), rule.deontic)
            for rule in schema.constraints_on(*fact.role_ids)
            if _is_count(schema, rule) and not is_implied(rule)
        ]
        usual = [("mandatory", part.near), ("uniqueness", part.near), ("uniqueness", part.far)]
        return (
            bool(subject.reference_mode)
            and schema.player[part.near] == subject.id
            and readings == list(zip(pairs, _STANDARD, strict=True))
            and sorted(counts) == sorted((kind, (role,), False) for kind, role in usual)
            and not (fact.note or fact.derivation or any(role.name for role in fact.roles))
            and fact.id not in schema.objectifier
            and len(self._names.facts_of([subject.id, part.type])) == 1
            and not any(
                self._names.facts_of([t, part.type]) for t in schema.lineage(subject.id)[1:]
            )
        )

    def _home(self, rule: Constraint) -> str:
        """The section of a rule: that of its fact type, or else of the type it is about."""
        schema, subjects = self._schema, subjects_of(rule)
        if not subjects:
            return ""
        place = (rule.about or rule.defines) if rule.kind == "conditional" else None
        place = place or subjects[0]
        if place in schema.fact_of:
            fact = schema.fact_of[place].id
            is_choice = rule.kind == "mandatory" and (len(subjects) > 1 or rule.implied)
            if fact not in self._unsaid and not is_choice:
                external = rule.kind == "uniqueness" and not schema.is_internal(subjects)
                owners = (t.id for t in schema.object_types if t.identifier == rule.id)
                return next(owners, fact) if external else fact
            if not is_choice and _is_count(schema, rule):
                return fact
            if not is_choice:
                return next(own for own, part in self._folded.items() if part.fact == fact)
        player = schema.player.get(place, place)
        return self._inside.get(player, player)

    def _rule_lines(self, subject: str) -> list[str]:
        schema, lines = self._schema, set[str]()
        for rule in self._rules.get(subject, ()):
            if rule.kind == "ring":
                parts: list[Constraint] = [rule.but(properties=[each]) for each in rule.properties]
            else:
                parts = [rule]
            if not (subject in schema.facts and _is_said_with_fact(schema, rule)):
                lines |= {verbalize_constraint(schema, part) for part in parts}
        return sorted(lines)

    def _type_title(self, subject: ObjectType) -> str:
        schema, data_type = self._schema, subject.data_type
        if subject.kind == "value":
            detail = f"(:{data_type.kind})" if _is_bare(data_type) else "()"
        else:
            mode = subject.reference_mode and written_mode(schema, subject.id)
            detail = f"({mode})" if mode and not set(mode) & set("(),（）") else ""
        name, twin = subject.name, self._names.named(subject.name.swapcase())
        if set(name) & set("[]") or (twin and twin.id != subject.id) or self._has_twin(subject):
            return f"{name} is {with_article(subject.kind)} type."
        is_plain = _PLAIN_NAME.fullmatch(name) and self._reads_as(name + detail, [name], [], False)
        return (name if is_plain else f"[{name}]") + detail

    def _has_twin(self, subject: ObjectType) -> bool:
        folded = subject.name.casefold()
        return sum(name.casefold() == folded for name in self._names.names_in(subject.name)) > 1

    def _type_lines(self, subject: ObjectType) -> Iterator[str]:
        schema, title = self._schema, self._type_title(subject)
        yield from _notes(subject.note)
        arrows = sorted(schema.arrows_from(subject.id), key=lambda a: schema.name_of(a.supertype))
        for arrow in arrows:
            names = [subject.name, schema.name_of(arrow.supertype)]
            line = "{} is a kind of {}.".format(*names)
            yield (
                line
                if self._reads_as(line, names, [])
                else "[{}] is a kind of [{}].".format(*names)
            )
        if subject.objectifies:
            phrase = fact_phrase(schema, subject.objectifies, numbered=True)
            yield f"Each {subject.name} stands for one fact “{phrase}”."
        part = self._folded.get(subject.id)
        word, usual = (
            mode_names(subject.name, m) if (m := written_mode(schema, subject.id)) else ("", "")
        )
        is_usual = part is not None and title.endswith(")") and schema.name_of(part.type) == usual
        chooses = subject.identifier or subject.objectifies or len(arrows) > 1
        if subject.kind == "entity" and chooses and not is_usual and key_parts(schema, subject.id):
            yield self._identifier_line(subject)
        if subject.kind == "value" and subject.data_type != DataType() and "(:" not in title:
            yield _data_type_line(subject)
        yield from self._properties(subject)
        if part and part.type in self._inside:
            values = schema.types[part.type]
            if values.data_type != (usual_type(word) if is_usual else DataType()):
                yield _data_type_line(values)
            yield from self._properties(values)
        elif part and is_usual and schema.types[part.type].data_type == DataType():
            yield from [_data_type_line(schema.types[part.type])] * (usual_type(word) != DataType())
        yield from self._rule_lines(subject.id)

    def _identifier_line(self, subject: ObjectType) -> str:
        """The verbaliser's, unless "its Name" would fit several fact types."""
        schema, parts = self._schema, key_parts(self._schema, subject.id)
        lineage = schema.lineage(subject.id)
        if all(part.far for part in parts) and any(
            part.near and sum(len(self._names.facts_of([own, part.type])) for own in lineage) > 1
            for part in parts
        ):
            roles = " and ".join(f"the {role_phrase(schema, part.far or '')}" for part in parts)
            return f"Each {subject.name} is identified by {roles}."
        return verbalize_identifier(schema, subject.id)

    def _properties(self, subject: ObjectType) -> Iterator[str]:
        for line in verbalize_type(self._schema, subject.id):
            if line.startswith((f"{subject.name} is independent", f"{subject.name} has at most")):
                yield line
        if subject.personal:
            yield f"{subject.name} is personal: sentences say “who”."
        yield from verbalize_derivation(subject.name, subject.derivation)
        if subject.examples:
            values = values_text(ValueRange(low=value, high=value) for value in subject.examples)
            yield f"Examples of {subject.name}: {values}"

    def _fact_title(self, fact: FactType) -> str:
        readings = fact.readings or (reading_from(fact),)
        names = player_names(self._schema, fact, numbered=True)
        players = [self._schema.name_of(self._schema.player[role]) for role in readings[0].roles]
        for level in range(3):
            title = " / ".join(_spelt(self._schema, reading, names, level) for reading in readings)
            if self._reads_as(title, players, [_in_spoken_order(r).text for r in readings]):
                break
        return title

    def _reads_as(
        self, line: str, players: list[str], texts: list[str], known: bool = True
    ) -> bool:
        if (
            RULE_OPENING.match(line)
            or described(line)
            or [e.text for e in lines_of(line)] != [line]
        ):
            return False
        try:
            statement = parse(line, self._names.names_in(line) if known else ())
        except ParseError:
            return False
        return (
            sorted(mention.name for mention in statement.players) == sorted(players)
            and [template(each.text) for each in statement.wordings] == list(map(template, texts))
            and not any(any(each.quantifiers) for each in statement.wordings)
        )

    def _fact_lines(self, fact: FactType) -> list[str]:
        schema, lines = self._schema, _notes(fact.note)
        nesting = schema.objectifier.get(fact.id)
        if fact.name and fact.name != (nesting.name if nesting else automatic_name(schema, fact)):
            lines.append(f"This fact type is called “{fact.name}”.")
        names = player_names(schema, fact, numbered=True)
        named = sorted((names[role.id], role.name) for role in fact.roles if role.name)
        lines += [f"The role of {player} is called “{name}”." for player, name in named]
        lines += verbalize_derivation("This fact type", fact.derivation)
        counts = (line for line in fact_rules(schema, fact.id) if "is not independent" not in line)
        return [*lines, *sorted(set(counts)), *self._rule_lines(fact.id)]


def _is_count(schema: Schema, rule: Constraint) -> bool:
    """Whether a constraint is a key or a mandatory role within one fact type."""
    roles = subjects_of(rule)
    simple = rule.kind == "uniqueness" or (rule.kind == "mandatory" and len(roles) == 1)
    return simple and schema.is_internal(roles) and not any(s.path for s in sequences_of(rule))


def _is_said_with_fact(schema: Schema, rule: Constraint) -> bool:
    """By `fact_rules`, or not at all: the key of a unary tells nothing."""
    if rule.kind == "uniqueness" and schema.is_internal(rule.roles):
        return not is_spanning(schema, rule) or len(rule.roles) == 1
    return _is_count(schema, rule) and not is_implied(rule)


def _is_bare(data_type: DataType) -> bool:
    return data_type.kind != "unspecified" and "(" not in data_type_phrase(data_type)


def _data_type_line(subject: ObjectType) -> str:
    return f"The data type of {subject.name} is {data_type_phrase(subject.data_type)}."


def _notes(note: str) -> list[str]:
    return [f"Note: {line}".rstrip() for line in note.strip().splitlines()]


def _in_spoken_order(reading: Reading) -> Reading:
    places = [int(place) for place in dict.fromkeys(PLACE.findall(reading.text))]
    text = PLACE.sub(lambda place: f"{{{places.index(int(place[1]))}}}", reading.text)
    return Reading(roles=tuple(reading.roles[place] for place in places), text=tidy(text))


def _spelt(schema: Schema, reading: Reading, names: dict[str, str], level: int) -> str:
    """A reading as it is typed: plainly, or with its names in brackets, or its words quoted too."""
    parts = PLACE.split(tidy(reading.text))
    for at in range(1, len(parts), 2):
        role = reading.roles[int(parts[at])]
        name = schema.name_of(schema.player[role])
        parts[at] = f"[{name}]{names[role][len(name) :]}" if level else names[role]
    if level == 2:
        parts[::2] = [re.sub(r"(\S.*\S|\S)", _quoted, words) for words in parts[::2]]
    return "".join(parts)


def _quoted(words: re.Match[str]) -> str:
    return f"“{words[0]}”" if '"' in words[0] else f'"{words[0]}"'
