"""Readings with their verb in the plural or denied, where a rule of thumb is safe."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ormcore.language.cases import NOT_TRUE
from ormcore.language.english import is_negative, listing, starts_with_verb
from ormcore.language.readings import bound_roles, template
from ormcore.schema.elements import Reading

_SUBJECT_AND_VERB = re.compile(r"(\{\d+\}) +([a-z]+)( .*|)")
_PLURAL_VERBS = {"is": "are both", "was": "were both", "has": "both have", "does": "both do"}
_AUXILIARIES = {"is", "was", "are", "were", "does", "did", "may", "must", "will", "could", "should"}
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
    verb = _PLURAL_VERBS.get(found[2]) or f"both {_bare_verb(found[2])}"
    verb = verb if count == 2 else verb.replace("both", "all")
    return reading.but(text=f"{found[1]} {verb}{found[3]}")


def denied(reading: Reading) -> Reading | None:
    """A reading that says the opposite, "{0} does not place {1}"."""
    found = _SUBJECT_AND_VERB.fullmatch(reading.text.strip())
    if not found or is_negative(reading.text) or re.search(r"\b(and|or)\b", found[3]):
        return None
    subject, verb, rest = found.groups()
    if verb in _AUXILIARIES or (verb == "has" and re.match(r" +(been|\w+ed)( |$)", rest)):
        return reading.but(text=f"{subject} {verb} not{rest}")
    if verb.endswith("s"):
        return reading.but(text=f"{subject} does not {_bare_verb(verb)}{rest}")
    return None


def _bare_verb(verb: str) -> str:
    """
    >>> [_bare_verb(verb) for verb in ("places", "supplies", "lies", "teaches", "has", "paid")]
    ['place', 'supply', 'lie', 'teach', 'have', 'paid']
    """
    if verb == "has":
        return "have"
    if re.search(r"..ies$", verb):
        return f"{verb[:-3]}y"
    return verb[:-2] if re.search(r"(ss|sh|ch|x|zz|go)es$", verb) else verb.removesuffix("s")
