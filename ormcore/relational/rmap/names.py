"""The words that a person would choose for a table or a column."""

import re

from ormcore.language.readings import reading_from, spoken_roles, template
from ormcore.schema.elements import FactType, Role
from ormcore.schema.model import Schema
from ormcore.words import event_noun, is_participle, split_words

Words = list[str]

_FILLERS = ("has", "have", "had", "is", "was", "are", "were", "a", "an", "the", "of")
_MOMENTS = (["date"], ["time"], ["date", "time"], ["datetime"], ["timestamp"])
_IDLE = (["on"], ["at"], ["in"], ["for"])  # these say nothing of a moment
_BEING_OF = re.compile(r"(?:is|was) (?:an? |the )?(\w+(?: \w+)?) of")
_SPELT_OUT = {"#": "nr"}


def words_of(name: str) -> Words:
    return [_SPELT_OUT.get(word, word.lower()) for word in split_words(name)]


def type_words(schema: Schema, type_id: str) -> Words:
    return words_of(schema.name_of(type_id)) or ["unnamed"]


def merged(first: Words, second: Words) -> Words:
    """Two lists of words, without saying twice where they meet.

    >>> merged(["home", "country"], ["country", "code"])
    ['home', 'country', 'code']
    """
    overlap = max(n for n in range(len(first) + 1) if first[len(first) - n :] == second[:n])
    return first + second[overlap:]


def without(prefix: Words, words: Words) -> Words:
    """Some words without a start that goes without saying, unless nothing would be left."""
    return words[len(prefix) :] if words[: len(prefix)] == prefix and words != prefix else words


def flag_words(fact: FactType) -> Words:
    """A unary's predicate, such as "is active"."""
    form = template(reading_from(fact).text)
    said = "".join(slot.before + slot.after + slot.then for slot in form.slots)
    return words_of(f"{form.front} {said}") or ["flag"]


def role_words(schema: Schema, role: Role) -> tuple[Words, bool]:
    """What a role is called, and whether that says more than the name of its player."""
    player = type_words(schema, role.player)
    if named := words_of(role.name):
        return named, named != player
    for reading in schema.fact_of[role.id].readings:
        for slot in template(reading.text).slots:
            if slot.bound and reading.roles[slot.place] == role.id:
                return [*merged(words_of(slot.before), player), *words_of(slot.after)], True
    if player in _MOMENTS and (verb := verb_words(schema, role)) and verb not in _IDLE:
        return with_verb(schema, role) if event_noun(verb[0]) or not verb[1:] else verb, True
    return player, False


def verb_words(schema: Schema, role: Role) -> Words:
    """The words that lead up to a role in a reading, such as "born in"."""
    for reading in schema.fact_of[role.id].readings:
        if (spoken := spoken_roles(reading)).count(role.id) and (at := spoken.index(role.id)):
            said = words_of(template(reading.text).slots[at - 1].then)
            told = [word for word in said if word not in _FILLERS]
            return told + ["of"] * bool(told and said[-1] == "of")  # "parent of" is no parent
    return []


def noun_words(schema: Schema, role: Role) -> Words:
    """What a reading says that its first role is: "parent" in "Person is a parent of Person"."""
    for reading in schema.fact_of[role.id].readings:
        if spoken_roles(reading)[0] == role.id:
            said = _BEING_OF.fullmatch(template(reading.text).slots[0].then.strip())
            if said and not any(map(is_participle, words := words_of(said[1]))):
                return words
    return []


def with_verb(schema: Schema, role: Role) -> Words:
    """A role's player with what tells it from others of its type: "birth country"."""
    verb, player = verb_words(schema, role), type_words(schema, role.player)
    noun = (
        event_noun(verb[0]) if verb and verb[1:] in ([], ["in"], ["on"], ["at"], ["from"]) else None
    )
    return merged(noun_words(schema, role) or ([noun] if noun else verb), player)


def link_words(schema: Schema, fact: FactType) -> list[Words]:
    """Names for the table of a fact type, the best first: its own, its players, its reading."""
    reading = reading_from(fact)
    players: Words = []
    whole: Words = words_of(template(reading.text).front)
    for slot in template(reading.text).slots:
        player = type_words(schema, schema.player[reading.roles[slot.place]])
        noun = [*words_of(slot.before), *player, *words_of(slot.after)]
        players, whole = merged(players, noun), [*whole, *noun, *words_of(slot.then)]
    is_plain = len({role.player for role in fact.roles}) == len(fact.roles) > 1
    own = words_of(fact.name)
    given = [own] if own and not set(players) <= set(own) and fact.name.isalpha() else []
    return [*given, *[players] * is_plain, whole]
