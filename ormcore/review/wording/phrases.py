"""A schema's names and readings as everyday phrases: "a policy", "be sold by no agent".

A verb phrase is in the form that follows "Can a policy …", unless it is `finite`.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence

from ormcore.captions.names import is_person
from ormcore.language.bounds import data_kind
from ormcore.language.english import is_negative, listing, with_article
from ormcore.language.readings import (
    Slot,
    predicate_from,
    reading_from,
    spoken_roles,
    template,
)
from ormcore.schema.elements import Reading
from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema, cached_per_structure
from ormcore.values.meaning import is_measure
from ormcore.words import (
    event_noun,
    infinitive,
    is_participle,
    negated,
    plural,
    singular,
    spaced,
    starts_with_verb,
)

Say = Callable[[str], str] | str
"""How to speak of a role's player: a function of its noun, such as `no`, or else fixed words."""

MOST_SPELT_OUT = 3  # details in one question; of more, the table or the note tells

_SPELT_OUT = {
    "nr": "number", "id": "ID", "ids": "IDs", "timestamp": "time", "qty": "quantity",
    "amt": "amount", "pct": "percentage", "dob": "date of birth", "url": "URL", "uuid": "UUID",
}  # fmt: skip
_OF_A_DAY = re.compile(r"\b(birth|death|hire|due|ship|shipping|order|expiry|issue|return) time$")
_WHERE = "one where "
_MOMENT = re.compile(r"(date ?time|date|time|day|year|moment|instant)")
_BELONGING = re.compile(r"has|contains|includes|(is|was) (part of|of|in|on|for|at)|belongs to")
_UNCOUNTED = re.compile(r"(data|information|equipment|software|money|feedback|advice|staff)$")
_DELETION = re.compile(
    r"(is |was |time |date )?(soft )?(delet(ed|ion)|discarded|remov(ed|al))( time| date| flag)?"
)
_PREPOSITION = re.compile(r" (at|on|in|by|for|to|from|of|with)$")


def everyday(name: str) -> str:
    """A name as it is written within a sentence.

    >>> everyday("BillingAddress_Id"), everyday("ITC Claimed"), everyday("ORDER LINE")
    ('billing address ID', 'ITC claimed', 'order line')
    """
    shouted = name.isupper() and len(name) > 4
    words = (w if w.isupper() and not shouted else w.lower() for w in spaced(name).split())
    words = (_SPELT_OUT.get(word, word) for word in words)
    words = (w.upper() if re.fullmatch("[b-df-hj-np-tv-xz]{3,4}", w) else w for w in words)
    return " ".join(words).replace("date time", "time").replace("E mail", "email")


def noun(schema: Schema, subject: str) -> str:
    """What an instance of a type, or the player of a role, is called."""
    type_id = schema.player.get(subject, subject)
    if type_id in schema.objectifier:
        type_id = schema.objectifier[type_id].id
    words = everyday(schema.name_of(type_id))
    is_thing = type_id in schema.types and schema.types[type_id].kind == "entity"
    return f"{words} record" if is_thing and _is_plural(words) else words


def _is_plural(words: str) -> bool:
    head = re.split(r" (?:of|for|in|per) ", words)[0].rpartition(" ")[2]
    return (head.islower() and singular(head) != head) or bool(_UNCOUNTED.search(head))


def a(words: str) -> str:
    """A noun with "a" or "an", if it takes one."""
    return words if _is_plural(words) else with_article(words)


def no(words: str) -> str:
    return f"no {words}"


def the_same(words: str) -> str:
    return f"the same {words}"


def that(words: str) -> str:
    return f"{'those' if _is_plural(words) and words.endswith('s') else 'that'} {words}"


def one(words: str) -> str:
    return f"one value for {words}" if _is_plural(words) else f"one {words}"


def more_than_one(words: str) -> str:
    return f"more than {one(words)}"


def a_different(words: str) -> str:
    return a(f"different {words}")


def many(words: str) -> str:
    """What follows a number above one."""
    if _is_plural(words):
        return f"values for {words}"
    if words.endswith(("person", "craft")):
        return re.sub(r"person$", "people", words)
    return plural(words) or f"{words} records"


def who(schema: Schema, subject: str) -> str:
    """The relative pronoun for a type, or for the player of a role."""
    type_id = schema.player.get(subject, subject)
    return "who" if type_id in schema.types and is_person(schema, type_id) else "that"


def far_role(schema: Schema, near: str) -> str | None:
    """The other role of a binary fact type."""
    others = [r for r in schema.fact_of[near].role_ids if r != near] if near in schema.roles else []
    return others[0] if len(others) == 1 else None


@cached_per_structure
def attribute(schema: Schema, far: str) -> str | None:
    """What the player of a role is to the other player, if a noun says it: "return date"."""
    near, found = far_role(schema, far), _attribute(schema, far)
    if near is None or found is None:
        return None
    rivals = (far_role(schema, role.id) for role in schema.roles_of(schema.player[near]))
    alike = [r for r in rivals if r and r != far and _attribute(schema, r) == found]
    if alike and _verb_to(schema, far) != "has":
        return None
    is_timestamp = data_kind(schema, schema.player[far]) == "datetime"
    return _OF_A_DAY.sub(r"\1 date", found) if is_timestamp else found


@cached_per_structure
def _attribute(schema: Schema, far: str) -> str | None:
    near = far_role(schema, far)
    reading = reading_from(schema.fact_of[far], near)
    if near is None or spoken_roles(reading) != [near, far]:
        return None
    first, slot = template(reading.text).slots
    verb, name = _verb_to(schema, far), _with_adjectives(schema, far, slot)
    if template(reading.text).front or slot.then.strip() or is_negative(verb):
        return None
    if found := re.fullmatch(r"(?:(.+) )?has(?: an?| the)?(?: (.+))?", verb):
        between = found[2] or ""
        if not starts_with_verb(found[1] or "") and not _is_verbal(between):
            return _without_repeats(f"{first.after} {found[1] or ''} {between} {name}")
    if not _is_value(schema, far):
        return None
    if _MOMENT.fullmatch(name):
        event = _PREPOSITION.sub("", re.sub(r"^(was|is|has been|were) ", "", verb))
        *adverbs, last = event.split() or [""]
        if verb.endswith((" from", " to", " until")) and not is_participle(last):
            return f"“{verb.removeprefix('is ')}” {name}"
        if known := event_noun(last):
            return " ".join([*adverbs, known, name])
        return f"{name} {event.removeprefix('had ')}" if is_participle(last) else None
    if verb in ("is", "was", "is of", "is in") or (slot.bound and starts_with_verb(verb)):
        return name
    return None


def reference(schema: Schema, role: str) -> tuple[str, str] | None:
    """For a role of a fact type that holds another type's ID: ("member ID", "member")."""
    other = far_role(schema, role)
    for near, far in ((role, other), (other, role)) if other else ():
        name = attribute(schema, far) or ""
        thing = singular(re.sub(r" (UU)?ID$", "", name))
        is_id = name.endswith("ID") and thing != name and _is_value(schema, far)
        if is_id and _is_thing(schema, thing) and noun(schema, near) != thing:
            return name, thing
    return None


@cached_per_structure
def _is_thing(schema: Schema, words: str) -> bool:
    return any(noun(schema, t.id) == words for t in schema.object_types if t.kind == "entity")


@cached_per_structure
def deletion_marks(schema: Schema, type_id: str) -> tuple[str, ...]:
    """The roles that say of an instance that it is deleted, though it is kept."""
    roles = (role.id for role in schema.roles_of(type_id) if schema.fact_of[role.id].complete)
    return tuple(role for role in roles if _DELETION.fullmatch(heading(schema, role)))


def _is_verbal(words: str) -> bool:
    """Whether the words after "has" go on with the verb, as in "has been sent to"."""
    first = words.partition(" ")[0]
    return first == "been" or is_participle(first) or bool(_PREPOSITION.search(f" {words}"))


def _verb_to(schema: Schema, far: str) -> str:
    reading = reading_from(schema.fact_of[far], far_role(schema, far))
    return template(reading.text).slots[0].then.strip()


def _is_value(schema: Schema, role: str) -> bool:
    player = schema.player[role]
    timed = value_type_of(schema, player) and _MOMENT.fullmatch(noun(schema, player))
    return schema.types[player].kind == "value" or bool(timed) or is_measure(schema, player)


def _with_adjectives(schema: Schema, role: str, slot: Slot) -> str:
    return _without_repeats(f"{slot.before}{noun(schema, role)}{slot.after}".replace("_", " "))


def _without_repeats(words: str) -> str:
    return re.sub(r"\b(\w+(?: \w+)?) \1\b", r"\1", " ".join(words.split()), flags=re.IGNORECASE)


def label(schema: Schema, far: str) -> str:
    """A noun for the player of a role, which tells it from the others of its fact type."""
    if found := attribute(schema, far):
        return found
    fact = schema.fact_of[far]
    for reading in fact.readings:
        for role, slot in zip(spoken_roles(reading), template(reading.text).slots, strict=True):
            if role == far and slot.bound:
                return _with_adjectives(schema, far, slot)
    if schema.roles[far].name:
        return everyday(schema.roles[far].name)
    reading = reading_from(fact)
    order, slots = spoken_roles(reading), template(reading.text).slots
    generic = _MOMENT.fullmatch(noun(schema, far))
    twice = [role.player for role in fact.roles].count(schema.player[far]) > 1
    if far in order[1:] and (twice or generic):
        lead = slots[order.index(far) - 1].then.strip()
        if twice or not lead.endswith(("on", "at", "in", "for")):
            return f"“{lead}” {noun(schema, far)}"
    return noun(schema, far)


def does(schema: Schema, near: str, say: Say | Mapping[str, Say] = a, finite: bool = False) -> str:
    """That an instance plays a role, or is in a subtype. With `no`, that it does not.

    Where no reading starts at the role, the phrase is "be one where …".
    """
    width = len(schema.fact_of[near].roles) if near in schema.roles else 1
    phrase = _does(schema, near, say)
    if say is no and not phrase.startswith("has no ") and width != 2:
        plain = _does(schema, near, "any {}".format)
        if width == 1 or not plain.startswith(f"is {_WHERE}"):
            return (negated(plain) or f"has not {plain}") if finite else f"not {infinitive(plain)}"
    return phrase if finite else infinitive(phrase)


def _does(schema: Schema, near: str, say: Say | Mapping[str, Say]) -> str:
    if arrow := schema.subtyping.get(near):
        return f"is {a(noun(schema, arrow.subtype))}"
    fact, far = schema.fact_of[near], far_role(schema, near)
    others = [role for role in spoken_roles(reading_from(fact, near)) if role != near]
    says = {role: say.get(role, a) if isinstance(say, Mapping) else say for role in others}
    if say is no:
        says |= dict.fromkeys(others[1:], "any {}".format)
    if far and (name := attribute(schema, far)):
        return has(says.get(far, a), name)
    if reading := predicate_from(fact, near):
        return filled(schema, reading, says | {near: ""})
    if far and _is_only_link(schema, near, far) and not _is_value(schema, near):
        return has(says.get(far, a), noun(schema, far))
    if far and (name := attribute(schema, near)) and name != noun(schema, near):
        return f"is the {name} of {said(says.get(far, a), noun(schema, far))}"
    once = [role.player for role in fact.roles].count(schema.player[near]) == 1
    if fact.id in schema.objectifier and once and say in (a, no):
        return has(a if say is a else no, noun(schema, fact.id))
    name = noun(schema, near)

    def own(words: str) -> str:
        return f"this {name}{f' as {words}' * (words != name)}"

    return f"is {_WHERE}{filled(schema, reading_from(fact, near), says | {near: own})}"


def as_clause(phrase: str) -> str | None:
    """The clause in a verb phrase "be one where …"; None for any other."""
    denied, where, clause = phrase.partition(f"be {_WHERE}")
    if not where or denied not in ("", "not "):
        return None
    return f"it is untrue that {clause}" if denied else clause


def has(say: Say, name: str) -> str:
    """That an instance has an attribute, with a finite verb."""
    return f"has {say} as {name}" if isinstance(say, str) else f"has {say(name)}"


def said(say: Say, words: str) -> str:
    """A noun as it is to be spoken of."""
    return say if isinstance(say, str) else say(words)


def _is_only_link(schema: Schema, near: str, far: str) -> bool:
    """Whether "has" can only mean this fact type, between two types."""
    fact, ends = schema.fact_of[near], {schema.player[near], schema.player[far]}
    links = (schema.fact_of[role.id] for role in schema.roles_of(schema.player[near]))
    rivals = (link for link in links if ends <= {role.player for role in link.roles})
    plain = bool(_BELONGING.fullmatch(_verb_to(schema, near)))
    return plain and len(ends) == 2 and all(rival is fact for rival in rivals)


def filled(schema: Schema, reading: Reading, says: Mapping[str, Say]) -> str:
    """A reading in everyday words. A role that `says` leaves out gets "a"."""
    form = template(reading.text)
    text = form.front
    for role, slot in zip(spoken_roles(reading), form.slots, strict=True):
        name = _with_adjectives(schema, role, slot)
        # "is for product having Product" and "is for a Product" need neither twice.
        text = re.sub(rf" ({re.escape(name)}( having)?|an?|the|some) $", " ", text, flags=re.I)
        text += said(says.get(role, a), name) + slot.then
    return re.sub(r"\bno person\b", "nobody", " ".join(text.split()))


def all_at_once(phrases: Iterable[str]) -> str:
    """Verb phrases joined by "and", with "have" said once.

    >>> all_at_once(["have the same name", "be open", "have the same city"])
    'have the same name and city and be open'
    """
    phrases = list(dict.fromkeys(phrases))
    clauses = listing(filter(None, map(as_clause, phrases)))
    had = [p.removeprefix("have ") for p in phrases if is_having(p)]
    rest = [p for p in phrases if not is_having(p) and not as_clause(p)]
    if all(words.startswith("the same ") for words in had):
        had[1:] = [words.removeprefix("the same ") for words in had[1:]]
    rest.sort(key=lambda phrase: phrase.startswith("not "))  # or it would seem to deny the others
    said = listing([f"have {listing(had)}"] * bool(had) + rest)
    if said and clauses:
        return f"{said}, while {clauses}"
    return said or (clauses and f"be {_WHERE}{clauses}")


def other_details(schema: Schema, type_id: str, named: Sequence[str], missing: int) -> str:
    """What follows "has" for an instance that lacks the last of some roles, too many to name."""
    own = (role.id for role in schema.roles_of(type_id) if not schema.fact_of[role.id].derivation)
    other = "other " * (missing < len(named))
    if all(role in named or schema.is_mandatory(role) for role in own):
        its = "their" if who(schema, type_id) == "who" else "its"
        return "no other optional detail" if other else f"none of {its} {missing} optional details"
    return f"none of {missing} {other}details, such as “{heading(schema, named[-missing])}”"


def is_having(phrase: str) -> bool:
    """Whether a verb phrase is "have" with an object, and not as in "have written"."""
    return phrase.startswith("have ") and not _is_verbal(phrase.split()[1])


def heading(schema: Schema, near: str) -> str:
    """What a role says of its player, over a column: "card number", "was sold by"."""
    far = far_role(schema, near)
    if far and (name := attribute(schema, far)):
        return name
    phrase = _does(schema, near, str)
    if phrase.startswith(f"is {_WHERE}"):
        return phrase.removeprefix(f"is {_WHERE}")
    return phrase.removeprefix("has ") if far and is_having(infinitive(phrase)) else phrase


def column_heading(schema: Schema, near: str, far: str) -> str:
    """The same for one of several other roles: "represents school", and then "in activity"."""
    reading = predicate_from(schema.fact_of[near], near) or reading_from(schema.fact_of[near])
    slots, at = template(reading.text).slots, spoken_roles(reading).index(far)
    name = _with_adjectives(schema, far, slots[at])
    if at:
        return _without_repeats(f"{slots[at - 1].then} {name}")
    return f"{name} that {slots[0].then.strip()}" if starts_with_verb(slots[0].then) else name


def is_moment(schema: Schema, subject: str) -> bool:
    """Whether the values of a type, or in a role, are points in time."""
    return data_kind(schema, schema.player.get(subject, subject)) in ("date", "time", "datetime")


def sharing(schema: Schema, hub: str, far: str) -> str:
    """That two instances of a type agree in the player of a role."""
    if far in schema.subtyping or not schema.fact_of[far].roles[1:]:
        return f"both {does(schema, far)}"
    near = far_role(schema, far)
    if near and schema.family[schema.player[near]] == schema.family.get(hub):
        return does(schema, near, the_same)
    return f"have the same {label(schema, far)}"
