"""The evidence for a slip in one fact type: a key or a mandatory role that was left out."""

from ormcore.language.readings import reading_from, spoken_roles
from ormcore.review.questions.evidence.names import (
    NAMES,
    NUMBERS,
    PERSONAL,
    is_owner,
    is_person,
    naming,
    quoted,
)
from ormcore.review.questions.kinds.same_values import is_reference, own_attributes
from ormcore.review.questions.placement import is_value_like
from ormcore.review.questions.question import Evidence
from ormcore.schema.cases import Case
from ormcore.schema.identification import is_reference_fact, ref_sch
from ormcore.schema.model import Schema
from ormcore.values.invented.words import words_of
from ormcore.values.meaning import style_of_type


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_ONE_EACH = _words(
    "birth born birthday dob death died gender sex mother father surname capital age height weight"
    " status price total salary quantity created founded current main primary preferred default"
)
_FURTHER = _words(
    "nick nickname alias other alternate alternative former previous middle maiden short second"
    " third secondary additional optional old past local display preferred known also"
)
_IDENTIFYING = _words(
    "passport ssn isbn issn vin iban imei ean upc sku barcode doi orcid username login email uuid"
    " guid slug"
)
_NUMBERED = _words(
    "serial licence license registration account tax vat security insurance card badge national"
    " membership member employee student staff chassis engine plate tracking identity"
)
_REQUIRED = _words("status state quantity type kind category created creation price amount")
_OFTEN_MISSING = _FURTHER | _words(
    "end ended death died cancelled deleted closed note comment remark description reason fax"
)


def case_evidence(schema: Schema, case: Case) -> Evidence:
    """The evidence against a significant case that the schema allows."""
    if case.fact not in schema.facts:
        return {"part of a key": "A key has these in it, and fewer parts might do."}
    if case.kind == "absent":
        return _absence(schema, case.roles[0])
    if case.kind != "repeat" or not case.roles:
        return {"a count": "No rule limits how many there are."}
    fact = schema.facts[case.fact]
    found = {"a repeat": "No key stops this."}
    players = [schema.player[role] for role in case.roles]
    if not schema.uniqueness_of(fact.id) and not all(is_value_like(schema, p) for p in players):
        leads = spoken_roles(reading_from(fact))[0] in case.roles
        feature = "no key at all" if leads else "no key at all, read backwards"
        found[feature] = f"{quoted(schema, case.roles[0])} has no uniqueness constraint."
    others = [role for role in fact.role_ids if role not in case.roles]
    if others[1:]:
        return found
    if case.roles[1:]:
        if style_of_type(schema, schema.player[others[0]]) == "amount" or (
            is_value_like(schema, schema.player[others[0]])
            and style_of_type(schema, schema.player[others[0]]) in ("words", "code")
        ):
            name = schema.name_of(schema.player[others[0]])
            found["a value in the key"] = f"The other roles usually decide a value such as {name}."
        return found
    return (
        found | _several(schema, case.roles[0], others[0]) | _shared(schema, *case.roles, *others)
    )


def _several(schema: Schema, near: str, far: str) -> Evidence:
    """One instance with several of something."""
    if is_value_like(schema, schema.player[near]):
        return {}
    named, fact = naming(schema, far), quoted(schema, far)
    is_value = is_value_like(schema, schema.player[far])
    many_to_many = {far} not in schema.keys(schema.fact_of[far].id)
    if not _FURTHER.isdisjoint(named.words - {"preferred"}) or not (is_value or many_to_many):
        return {}
    by_nature = _ONE_EACH & (named.words if is_value else {*named.noun[:-1], *named.verb})
    is_inverse = named.verb[-1:] == ("of",) and not is_value  # "is mother of"
    if (by_nature and not is_inverse) or (named.head in NAMES and "given" not in named.noun):
        return {"one by nature": f"There is usually just one for each, but {fact} allows several."}
    if is_value:
        return {"several values": f"Such a value is usually single, but {fact} allows several."}
    if is_owner(schema, far, near):
        return {"several owners": f"{fact} reads as if there were one, but allows several."}
    return {}


def _shared(schema: Schema, value: str, holder: str) -> Evidence:
    """Two instances with one value that looks as if it identified them."""
    player, owner = schema.player[value], schema.player[holder]
    named, own_words = naming(schema, value), words_of(schema.name_of(owner))
    in_a_key = any(rule.kind == "uniqueness" and not schema.is_internal(rule.roles)
                   for rule in schema.constraints_on(value))  # fmt: skip
    if in_a_key or is_value_like(schema, owner) or not named.noun:
        return {}
    name, kind = schema.name_of(player), schema.name_of(owner)
    why = f"{name} looks as if it identified one {kind}, but no key says so."
    topic = [word for word in named.noun if word not in NUMBERS | {"address", "name"}]
    is_number = named.head in NUMBERS
    is_own = bool(topic) and tuple(topic) == own_words[-len(topic) :]
    if topic and (topic[-1] in _IDENTIFYING or named.noun[-2:] == ("user", "name")):
        return {"an identifier by name": why}
    if not is_value_like(schema, player):
        return {}
    if is_number and (is_own or not _NUMBERED.isdisjoint(topic)):
        return {"a number of its own": why}
    personal = is_person(schema, owner) or not PERSONAL.isdisjoint(named.noun)
    if named.head in NAMES and (is_own or not topic) and not personal:
        attributes = own_attributes(schema, owner)
        if not any(is_reference(schema, a.far) for a in attributes if a.far != a.near):
            return {"the name of a listed thing": why}
    return {}


def _absence(schema: Schema, near: str) -> Evidence:
    fact = schema.fact_of[near]
    others = [role for role in fact.role_ids if role != near]
    if len(others) != 1 or {near} not in schema.keys(fact.id):
        return {"no part in a relation": f"{quoted(schema, near)} is optional."}
    far, owner = others[0], schema.player[near]
    named, phrase = naming(schema, far), quoted(schema, far)
    found = {"an optional attribute": f"{phrase} is optional."}
    if not _OFTEN_MISSING.isdisjoint(named.words):
        return found | {"often missing": ""}
    scheme = ref_sch(schema, owner)
    siblings = [a for a in own_attributes(schema, owner) if a.near and a.far not in (far, a.near)]
    if scheme and far in (part.far for part in scheme.parts):
        why = f"{phrase} helps to identify each {schema.name_of(owner)}, but is optional."
        found["an optional part of an identifier"] = why
    if named.head in NAMES and _is_own_name(schema, far, owner):
        names = (a.near for a in siblings if naming(schema, a.far).head in NAMES)
        if not any(role and schema.is_mandatory(role) for role in names):
            found["an optional name"] = f"A name is usually required, but {phrase} is optional."
    elif is_reference(schema, far):
        ring = schema.family[schema.player[far]] == schema.family[owner]
        rivals = any(naming(schema, a.far).verb == named.verb for a in siblings)
        if is_owner(schema, far, near) and not ring and not rivals:
            found["an optional owner"] = f"{phrase} says where it belongs, but is optional."
    elif not _REQUIRED.isdisjoint({named.head, *named.verb}):
        found["usually required"] = f"Such a value is usually required, but {phrase} is optional."
    if _is_required_elsewhere(schema, far):
        name = schema.name_of(schema.player[far])
        found["required elsewhere"] = f"Wherever else the model has {name}, it is required."
    return found


def _is_own_name(schema: Schema, role: str, owner: str) -> bool:
    """Whether a name is that of the instance itself, and not of a reporter or a station."""
    named = naming(schema, role)
    own = {*words_of(schema.name_of(owner)), *PERSONAL}
    return own.issuperset(named.noun[:-1]) and not {"by", "to"} & {*named.verb}


def _is_required_elsewhere(schema: Schema, far: str) -> bool:
    """Whether two or more other types have such an attribute, and all of them must."""
    holders = [
        near.id
        for role in schema.roles_of(schema.player[far])
        if role.id != far and len((fact := schema.fact_of[role.id]).roles) == 2
        for near in fact.roles
        if near.id != role.id and {near.id} in schema.keys(fact.id)
        if not is_reference_fact(schema, fact.id)
    ]
    return len(holders) > 1 and all(map(schema.is_mandatory, holders))
