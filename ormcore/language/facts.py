"""Facts of a population, or their absence, as clauses: for a cell of a grid, or a question."""

from collections.abc import Collection, Mapping, Sequence

from ormcore.captions.assignment import Captions
from ormcore.captions.names import is_person
from ormcore.language.english import is_negative, listing, several, with_article
from ormcore.language.examples import needs_its_type
from ormcore.language.grammar import denial, for_many, reading_about, roles_to_spell_out
from ormcore.language.readings import (
    fill,
    player_names,
    predicate_from,
    reading_from,
    spoken_roles,
    template,
)
from ormcore.schema.elements import FactType, Reading
from ormcore.schema.identification import ref_sch
from ormcore.schema.population import Row
from ormcore.words import plural, starts_with_verb

Fact = tuple[str, Row]  # a fact type and one of its rows

_MOST_NAMED = 6  # instances in one list; more are only counted


class ClauseWriter:
    """Writes clauses about a captioned population, and keeps a record of what it has told.

    `about` are the fact types that it is going to speak of. An instance is not called by what
    those say of it, or "Row (Rialto, 1) is in Astor" would contradict itself. Without `renames`,
    one that goes by its parts keeps that caption, since it stands in a grid.
    """

    def __init__(self, captions: Captions, about: Collection[str] = (), renames: bool = False):
        self.captions, self.view = captions, captions.view
        self._about, self._renames = about, renames
        self._letters: dict[str, str] = {}  # for the instances that are renamed
        self.facts: dict[Fact, None] = {}
        self.keys: dict[str, str] = {}  # each with the type that it was first named in
        self.elements: dict[str, None] = {}  # the fact types and object types spoken of

    def tell(self, *elements: str) -> None:
        """Records fact types and object types as spoken of."""
        self.elements.update(dict.fromkeys(elements))

    def tell_fact(self, fact: Fact) -> None:
        """Records a fact as told."""
        self.facts[fact] = None
        self.tell(fact[0])

    def term(self, key: str, type_id: str, fact: str | None = None, full: bool = False) -> str:
        """An instance as one of a type, or else of the nearest type that it does belong to."""
        members = self.captions.population.instances
        known_as = next((t for t in self.view.relatives(type_id) if key in members.get(t, ())), "")
        self.tell(known_as or type_id)
        first = self.keys.setdefault(key, known_as or type_id)  # one name throughout a sentence
        named = (known_as or type_id) if full else first
        if letter := self._letter(key):
            return f"{self.view.name_of(named)} {letter}"
        naming = (name_fact for name_fact in self.captions[key].facts if name_fact in self._about)
        return self.captions.term(key, named, next(naming, fact), full)

    def name(self, key: str) -> str:
        """An instance without its type, as in the cell of a table."""
        caption = self.captions[key]
        by_id = caption.id and any(fact in self._about for fact in caption.facts)
        return self._letter(key) or (caption.id if by_id else caption.text)

    def _letter(self, key: str) -> str:
        caption = self.captions[key]
        if key not in self._letters and caption.kind == "parts" and not caption.facts:
            schemes = (ref_sch(self.view, above) for above in self.view.lineage(caption.type))
            spoken = (part.fact in self._about for s in schemes if s for part in s.parts)
            if self._renames and any(spoken):
                taken = len(self._letters)  # from the far end, where no other caption is
                self._letters[key] = "XYZWVU"[taken] if taken < 6 else f"X{taken}"
        return self._letters.get(key, "")

    def known_as(self, key: str, facts: Sequence[Fact] = ()) -> str:
        """An instance as the player that it is in some facts, or else in its first type."""
        roles = (zip(self.view.facts[fact].roles, row, strict=True) for fact, row in facts)
        types = [role.player for pairs in roles for role, player in pairs if player == key]
        types += [t for t, keys in self.captions.population.instances.items() if key in keys]
        return self.term(key, types[0], full=not facts)

    def terms(self, fact: FactType, keys: Mapping[str, str], reading: Reading) -> dict[str, str]:
        """The term for each role that has an instance, and the type's name for the others."""
        full, player = roles_to_spell_out(reading), self.view.player
        said = {r: self.term(key, player[r], fact.id, r in full) for r, key in keys.items()}
        return player_names(self.view, fact) | said

    def clause(self, fact: Fact, start: str | None = None, given: Mapping[str, str] = {}) -> str:
        """A fact, from a role where a reading starts there. `given` has terms for some roles."""
        fact_type = self.view.facts[fact[0]]
        reading = predicate_from(fact_type, start or "") or reading_from(fact_type, start)
        self.tell_fact(fact)
        keys = dict(zip(fact_type.role_ids, fact[1], strict=True))
        return fill(reading, self.terms(fact_type, keys, reading) | dict(given))

    def merged(self, facts: Sequence[Fact]) -> list[str]:
        """The facts, with those of one type that differ in one role said together."""
        rows: dict[str, list[Row]] = {}
        for fact in facts:
            self.tell_fact(fact)
            rows.setdefault(fact[0], []).append(fact[1])
        clauses: list[str] = []
        for fact_id, group in rows.items():
            together = self._together(self.view.facts[fact_id], group)
            clauses += [together] if together else [self.clause((fact_id, row)) for row in group]
        return clauses

    def _together(self, fact: FactType, rows: list[Row]) -> str:
        columns = dict(zip(fact.role_ids, zip(*rows, strict=True), strict=True))
        varying = [role for role, keys in columns.items() if len(set(keys)) > 1]
        if len(varying) != 1:
            return ""
        role = varying[0]
        readings = fact.readings or (reading_from(fact),)
        for reading in sorted(readings, key=lambda r: spoken_roles(r)[:1] == [role]):
            at = spoken_roles(reading).index(role) if role in spoken_roles(reading) else None
            slot = None if at is None else template(reading.text).slots[at]
            if slot is None or slot.after or (slot.before and not at) or is_negative(reading.text):
                continue
            terms = self.terms(fact, dict(zip(fact.role_ids, rows[0], strict=True)), reading)
            terms[role] = self._group(columns[role], role, reading, slot.before)
            pair = len(rows) == 2 and " and " in terms[role]
            if at and not starts_with_verb(slot.then):  # such a verb would have to be a plural
                return fill(reading, terms, {role: "both"} if pair else {})
            if reading == predicate_from(fact, role) and (many := for_many(reading, len(rows))):
                return fill(many, terms)
        return ""

    def _group(self, keys: Sequence[str], role: str, reading: Reading, adjective: str) -> str:
        """The instances in a role: "Ann and Bob". An adjective is repeated after the first."""
        player, fact = self.view.player[role], self.view.fact_of[role].id
        name, full = self.view.name_of(player), role in roles_to_spell_out(reading)
        terms = [self.term(key, player, fact, full) for key in keys]
        if len(set(terms)) < len(terms) or len(terms) > _MOST_NAMED:
            return f"{'two' if len(terms) == 2 else len(terms)} different {several(name)}"
        if (
            len(terms) > 2
            and len(name) > 2
            and plural(name)
            and all(term.startswith(f"{name} ") for term in terms)
        ):
            return f"{plural(name)} {listing(term.removeprefix(f'{name} ') for term in terms)}"
        return listing([terms[0], *(adjective + term for term in terms[1:])])

    def membership(self, arrow: str, term: str, holds: bool = True) -> str:
        """That an instance is in the subtype of a subtyping, or that it is not."""
        subtyping = self.view.subtyping[arrow]
        self.tell(subtyping.subtype, subtyping.supertype)
        kind = with_article(self.view.name_of(subtyping.subtype))
        return f"{term} is {kind}" if holds else f"{term} is not {kind}"

    def absence(self, role: str, key: str, term: str = "") -> str:
        """That an instance does not play a role, or is not in a subtype."""
        view = self.view
        # Only a person's name, as the subject, needs no type: not "No Book has Alex".
        leads = role in view.subtyping or predicate_from(view.fact_of[role], role)
        full = needs_its_type(view, role) or not (leads and is_person(view, view.player[role]))
        term = term or self.term(key, view.player[role], full=full)
        if role in view.subtyping:
            return self.membership(role, term, holds=False)
        return self.denial(view.fact_of[role], {role: key}, {role: term})

    def denial(self, fact: FactType, keys: Mapping[str, str], given: Mapping[str, str] = {}) -> str:
        """That no fact has these instances in these roles: "Chen places no Order"."""
        self.tell(fact.id)
        unnamed = {role: key for role, key in keys.items() if role not in given}
        terms = self.terms(fact, unnamed, reading_about(fact, keys)) | dict(given)
        return denial(self.view, fact, {role: terms[role] for role in keys})
