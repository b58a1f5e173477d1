"""Several facts of a population, or their absence, as one clause."""

import re
from collections.abc import Sequence

from ormcore.checker import Fact
from ormcore.language.cases import NOT_TRUE, denial
from ormcore.language.clauses import is_personal
from ormcore.language.english import is_negative, listing, plural, several, with_article
from ormcore.language.examples import fact_clause, instance_term, needs_its_type
from ormcore.language.readings import bound_roles, fill, predicate_from, reading_from, spoken_roles
from ormcore.schema.constraints import RoleSequence
from ormcore.schema.elements import FactType, Reading
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema
from ormcore.schema.population import Population, Row

_PLURAL_VERBS = {"is": "are both", "was": "were both", "has": "both have", "does": "both do"}
_SURELY_NO_NOUN = re.compile(
    r" +(\{|(in|on|at|of|for|from|to|by|with|within|under|about|near|above|below|before|after"
    r"|\w+(ed|en|ing|ble)"
    r"|born|held|made|paid|run|sent|set|sold|built|known|shown|friendly)\b)"
)


def joined(clauses: Sequence[str]) -> str:
    """Clauses in a row, with commas where a bare "and" could be misread.

    An "it is not true that" goes last, or it would seem to deny the clauses after it too.
    """
    clauses = sorted(clauses, key=lambda each: each.startswith(NOT_TRUE))
    if len(clauses) > 1 and any(" and " in each for each in clauses):
        return f"{', '.join(clauses[:-1])}, and {clauses[-1]}"
    return listing(clauses)


class ClauseWriter:
    def __init__(self, view: Schema, population: Population) -> None:
        self._view, self._population = view, population

    def term(self, key: str, type_id: str, full: bool = False) -> str:
        """An instance as one of a type, or else of the nearest type that it does belong to."""
        members = self._population.instances
        known_as = (t for t in self._view.relatives(type_id) if key in members.get(t, ()))
        return instance_term(self._view, self._population, key, next(known_as, type_id), full)

    def known_as(self, key: str, facts: Sequence[Fact] = ()) -> str:
        """An instance as the player that it is in some facts, or else in its first type."""
        roles = (zip(self._view.facts[fact].roles, row, strict=True) for fact, row in facts)
        types = [role.player for pairs in roles for role, each in pairs if each == key]
        types += [each for each, keys in self._population.instances.items() if key in keys]
        return self.term(key, types[0], full=not facts)

    def each(self, facts: Sequence[Fact]) -> list[str]:
        return [fact_clause(self._view, self._population, *fact) for fact in facts]

    def merged(self, facts: Sequence[Fact]) -> list[str]:
        """The facts, with those of one type that differ in one role said together."""
        rows: dict[str, list[Row]] = {}
        for fact_id, row in facts:
            rows.setdefault(fact_id, []).append(row)
        clauses: list[str] = []
        for fact_id, group in rows.items():
            together = self._together(self._view.facts[fact_id], group)
            clauses += [together] if together else self.each([(fact_id, row) for row in group])
        return clauses

    def _together(self, fact: FactType, rows: list[Row]) -> str:
        columns = dict(zip(fact.role_ids, zip(*rows, strict=True), strict=True))
        varying = [role for role, keys in columns.items() if len(set(keys)) > 1]
        if len(varying) != 1:
            return ""
        role = varying[0]
        for reading in fact.readings or (reading_from(fact),):
            bound = bound_roles(reading)
            terms = {
                r: self.term(k[0], self._view.player[r], r in bound) for r, k in columns.items()
            }
            terms[role] = self._group(columns[role], self._view.player[role])
            if role in bound or is_negative(reading.text):
                continue
            if spoken_roles(reading)[0] != role:
                return fill(reading, terms)
            if reading == predicate_from(fact, role) and (many := _for_many(reading, len(rows))):
                return fill(many, terms)
        return ""

    def _group(self, keys: Sequence[str], type_id: str) -> str:
        """ "Orders 1001 and 1002", or "Ann and Bob"."""
        name, terms = self._view.name_of(type_id), [self.term(key, type_id) for key in keys]
        if len(set(terms)) < len(terms):
            return f"{'two' if len(terms) == 2 else len(terms)} different {several(name)}"
        if len(name) > 2 and plural(name) and all(each.startswith(f"{name} ") for each in terms):
            return f"{plural(name)} {listing(each.removeprefix(f'{name} ') for each in terms)}"
        return listing(terms)

    def absence(self, role: str, key: str) -> str:
        """That an instance does not play a role, or is not in a subtype."""
        view, player = self._view, self._view.player[role]
        term = self.term(key, player, needs_its_type(view, role))
        if arrow := view.subtyping.get(role):
            return f"{term} is not {with_article(view.name_of(arrow.subtype))}"
        fact = view.fact_of[role]
        reading = reading_from(fact)
        actor = spoken_roles(reading)[0]
        acts = len(fact.roles) == 2 and actor != role and reading == predicate_from(fact, actor)
        if acts and is_personal(view, view.player[actor]) and not is_negative(reading.text):
            return fill(reading, {actor: "nobody", role: term})
        return denial(view, role, term)

    def membership(self, sequence: RoleSequence, row: Row) -> list[str]:
        """That an instance is in a subtype, which no fact says."""
        if arrow := self._view.subtyping.get(sequence.roles[0]):
            subtype = with_article(self._view.name_of(arrow.subtype))
            return [f"{self.term(row[0], arrow.supertype)} is {subtype}"]
        return []

    def lack(self, sequence: RoleSequence, row: Row) -> str:
        """That a role sequence does not have a row."""
        if len(row) == 1 and sequence.path is None:
            return self.absence(sequence.roles[0], row[0])
        join = join_of(self._view, sequence)
        keys, met = dict(zip(join.outputs, row, strict=True)), set[int]()

        def said(variable: int, type_id: str) -> str:
            if variable in keys:
                return self.term(keys[variable], type_id)
            quantifier = "that" if variable in met else "some"
            met.add(variable)
            return f"{quantifier} {self._view.name_of(type_id)}"

        clauses = []
        for step in join.steps:
            if (fact := self._view.facts.get(step.predicate)) is None:
                kind = with_article(self._view.name_of(step.predicate))
                clauses.append(f"{said(step.variables[0], step.predicate)} is {kind}")
                continue
            variables, reading = (
                dict(zip(fact.role_ids, step.variables, strict=True)),
                reading_from(fact),
            )
            terms = {r: said(variables[r], self._view.player[r]) for r in spoken_roles(reading)}
            clauses.append(fill(reading, terms))
            if step.object is not None:
                clauses[-1] += f" (as {said(step.object, self._view.objectifier[fact.id].id)})"
        return NOT_TRUE + listing(clauses)


def _for_many(reading: Reading, count: int) -> Reading | None:
    """A reading with its verb in the plural, "{0} both place {1}", where that is safe."""
    found = re.fullmatch(r"(\{\d+\}) +([a-z]+)( .*|)", reading.text.strip())
    if not found or re.search(r"\b(and|or|its|an?)\b", found[3]):
        return None
    if found[2] in ("is", "was") and "{" in found[3] and not _SURELY_NO_NOUN.match(found[3]):
        return None  # "is name of" would need "are both names of"
    verb = _PLURAL_VERBS.get(found[2]) or f"both {_plural_verb(found[2])}"
    verb = verb if count == 2 else verb.replace("both", "all")
    return reading.but(text=f"{found[1]} {verb}{found[3]}")


def _plural_verb(verb: str) -> str:
    """
    >>> [_plural_verb(each) for each in ("places", "supplies", "lies", "teaches", "paid")]
    ['place', 'supply', 'lie', 'teach', 'paid']
    """
    if re.search(r"..ies$", verb):
        return f"{verb[:-3]}y"
    return verb[:-2] if re.search(r"(ss|sh|ch|x|zz|go)es$", verb) else verb.removesuffix("s")
