"""Readings with their verb in the plural or denied, where a rule of thumb is safe."""

import re
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise

from ormcore.language.clauses import is_personal
from ormcore.language.english import is_negative, listing
from ormcore.language.readings import (
    bound_roles,
    fill,
    player_names,
    predicate_from,
    reading_from,
    spoken_roles,
    template,
)
from ormcore.schema.elements import FactType, Reading
from ormcore.schema.model import Schema
from ormcore.words import bare_verb, negated, starts_with_verb

NOT_TRUE = "it is not true that "
_SUBJECT_AND_VERB = re.compile(r"(\{\d+\}) +([a-z]+)( .*|)")
_PLURAL_VERBS = {"is": "are both", "was": "were both", "has": "both have", "does": "both do"}
_SURELY_NO_NOUN = re.compile(
    r" +(\{|(in|on|at|of|for|from|to|by|with|within|under|about|near|above|below|before|after"
    r"|\w+(ed|en|ing|ble)"
    r"|born|due|lent|kept|held|made|paid|run|sent|set|sold|built|known|shown|friendly)\b)"
)


def joined(clauses: Sequence[str]) -> str:
    """Clauses in a row, with commas where a bare "and" could be misread.

    An "it is not true that" goes last, or it would seem to deny the clauses after it too.
    """
    clauses = sorted(clauses, key=lambda clause: clause.startswith(NOT_TRUE))
    if len(clauses) > 1 and any(" and " in clause or ", " in clause for clause in clauses):
        return f"{', '.join(clauses[:-1])}, and {clauses[-1]}"
    return listing(clauses)


def linked(one: str, conjunction: str, other: str, subject: str) -> str:
    """Two clauses with a conjunction. A subject that both start with is said once."""
    phrases = [clause.removeprefix(f"{subject} ") for clause in (one, other)]
    shared = phrases[0] != one and ", " not in one and all(map(starts_with_verb, phrases))
    return f"{one}, {conjunction} {phrases[1] if shared else other}"


def roles_to_spell_out(reading: Reading) -> set[str]:
    """The roles where a name alone says too little: after an adjective, or a bare "has" or "is"."""
    slots = template(reading.text).slots
    vague = (later for slot, later in pairwise(slots) if slot.then.strip() in ("has", "is"))
    return bound_roles(reading) | {reading.roles[slot.place] for slot in vague}


def for_many(reading: Reading, count: int) -> Reading | None:
    """A reading with its verb in the plural, "{0} both place {1}"."""
    found = _SUBJECT_AND_VERB.fullmatch(reading.text.strip())
    if not found or re.search(r"\b(and|or|its|an?)\b", found[3]):
        return None
    if found[2] in ("is", "was") and "{" in found[3] and not _SURELY_NO_NOUN.match(found[3]):
        return None  # "is name of" would need "are both names of"
    verb = _PLURAL_VERBS.get(found[2]) or f"both {bare_verb(found[2])}"
    verb = verb if count == 2 else verb.replace("both", "all")
    return reading.but(text=f"{found[1]} {verb}{found[3]}")


def _denied(reading: Reading) -> Reading | None:
    """A reading that says the opposite, "{0} does not place {1}"."""
    found = _SUBJECT_AND_VERB.fullmatch(reading.text.strip())
    if not found or is_negative(reading.text) or re.search(r"\b(and|or)\b", found[3]):
        return None
    opposite = negated(found[2] + found[3])
    return reading.but(text=f"{found[1]} {opposite}") if opposite else None


def reading_about(fact: FactType, roles: Collection[str]) -> Reading:
    """The reading that has one of some roles as its subject, or else the first."""
    return next(filter(None, (predicate_from(fact, role) for role in roles)), reading_from(fact))


def denial(schema: Schema, fact: FactType, terms: Mapping[str, str], quantifier: str = "") -> str:
    """That no fact has these terms in these roles: "Chen places no Order".

    A quantifier goes before each of the terms.
    """
    reading = reading_about(fact, terms)
    for at, role in enumerate(reading.roles):  # "is for product having no Product"
        doubled = rf"(?i)\b{re.escape(schema.name_of(schema.player[role]))} having (?=\{{{at}\}})"
        reading = reading if role in terms else reading.but(text=re.sub(doubled, "", reading.text))
    others, form = [r for r in spoken_roles(reading) if r not in terms], template(reading.text)
    negative = is_negative(reading.text)  # "not stock any" would mean "none"
    counts = dict.fromkeys(others, "some" if negative else "any") | dict.fromkeys(terms, quantifier)
    said = player_names(schema, fact) | dict(terms)
    # In "Ann for serving no Meal got any Tip", the "no" would not deny the verb.
    lead = spoken_roles(reading)[0]
    in_reach = len(fact.roles) < 3 or lead in others or starts_with_verb(form.slots[0].then)
    is_plain = not (form.front or negative or starts_with_verb(form.slots[-1].then))
    if others and in_reach and is_plain:
        first = others[0]
        if reading == predicate_from(fact, first) and is_personal(schema, schema.player[first]):
            return fill(reading, said | {first: "nobody"}, counts | {first: ""})
        return fill(reading, said, counts | {first: "no"})
    opposite = _denied(reading) if spoken_roles(reading)[0] in terms else None
    return fill(opposite, said, counts) if opposite else NOT_TRUE + fill(reading, said, counts)
