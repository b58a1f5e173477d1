"""Joins as clauses, in which a thing is "some Order" at first and "that Order" from then on."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ormcore.language.english import listing, subscripted, with_article
from ormcore.language.readings import fill, predicate_from, reading_from, spoken_roles, template
from ormcore.schema.constraints import JoinPath, PathStep, RoleSequence
from ormcore.schema.derived import variable_types
from ormcore.schema.elements import Reading
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema


@dataclass(eq=False)
class Variable:
    """A thing that a sentence speaks of."""

    type: str
    recurs: bool = True  # whether the sentence refers back to it
    quantifier: str = "some"  # for its first mention
    mentioned: bool = False


@dataclass(frozen=True, eq=False)
class Atom:
    """A fact, the membership of an object type, a link, or, without a predicate, an identity.

    A link says that an objectified fact, its first variable, involves the second.
    """

    predicate: str
    variables: tuple[Variable, ...]
    object: Variable | None = None


_LINK = "{link}"  # no id has braces


class SentenceVariables:
    """The variables of one sentence. Make them all before saying any: subscripts depend on it."""

    def __init__(self, schema: Schema) -> None:
        self.schema = schema
        self.variables: list[Variable] = []
        self.numbered: list[Variable] = []  # those with a subscript, in the order of their mention

    def new(self, type_id: str, recurs: bool = True, quantifier: str = "some") -> Variable:
        self.variables.append(Variable(type_id, recurs, quantifier))
        return self.variables[-1]

    def bind(self, join: JoinPath, outputs: Sequence[Variable]) -> list[Atom]:
        """The atoms of a join with these outputs. Its other variables are made here."""
        known: dict[int, Variable] = {}
        identities: list[Atom] = []
        for number, variable in zip(join.outputs, outputs, strict=True):
            if known.setdefault(number, variable) is not variable:
                identities.append(Atom("", (known[number], variable)))
        places = variable_types(self.schema, join)
        needed = {n for n, types in places.items() if len(types) > 1 or n in known}
        steps = [said for step in join.steps for said in self._simplified(step, needed)]
        spoken = {number for step in steps for number in (*step.variables, step.object)}
        for number, types in places.items():
            if number in spoken and number not in known:
                known[number] = self.new(narrowest(self.schema, types), recurs=number in needed)
        atoms = [
            Atom(
                step.predicate,
                tuple(known[number] for number in step.variables),
                None if step.object is None else known[step.object],
            )
            for step in steps
        ]
        return ([atom for atom in atoms if not self._is_redundant(atom)] or atoms) + identities

    def _simplified(self, step: PathStep, needed: set[int]) -> list[PathStep]:
        """A step through an objectified fact as links to just the roles that matter.

        The whole fact must be said where a player's type does not tell which role it plays.
        """
        if step.object is None or step.object not in needed:
            return [step.but(object=None)]
        roles = self.schema.facts[step.predicate].roles
        players = [self.schema.family.get(role.player) for role in roles]
        linked = [(n, p) for n, p in zip(step.variables, players, strict=True) if n in needed]
        if not linked or any(players.count(player) > 1 for _, player in linked):
            return [step]
        return [PathStep(predicate=_LINK, variables=(step.object, number)) for number, _ in linked]

    def bind_roles(self, roles: tuple[str, ...], outputs: Sequence[Variable]) -> list[Atom]:
        return self.bind(join_of(self.schema, RoleSequence(roles=roles)), outputs)

    def _is_redundant(self, atom: Atom) -> bool:
        return atom.predicate in self.schema.lineage(atom.variables[0].type)

    def name(self, variable: Variable) -> str:
        return self.schema.name_of(variable.type) if variable.type else "unspecified object"

    def _needs_subscript(self, variable: Variable) -> bool:
        alike = [other for other in self.variables if self.name(other) == self.name(variable)]
        return len(alike) > 1 and any(other.recurs for other in alike)

    def noun(self, variable: Variable) -> str:
        """The name of a variable, which counts as a mention."""
        variable.mentioned = True
        if not self._needs_subscript(variable):
            return self.name(variable)
        if variable not in self.numbered:
            self.numbered.append(variable)
        alike = [other for other in self.numbered if self.name(other) == self.name(variable)]
        return subscripted(self.name(variable), alike.index(variable) + 1)

    def nouns(self, variables: Iterable[Variable]) -> str:
        return listing(self.noun(variable) for variable in dict.fromkeys(variables))

    def _quantifier(self, variable: Variable) -> str:
        if not variable.mentioned:
            return variable.quantifier
        return "" if self._needs_subscript(variable) else "that"

    def term(self, variable: Variable) -> str:
        return f"{self._quantifier(variable)} {self.noun(variable)}".lstrip()

    def pronoun(self, variable: Variable, thing: str = "that", person: str = "who") -> str:
        return person if is_personal(self.schema, variable.type) else thing

    def leads(self, variable: Variable, atoms: Iterable[Atom]) -> bool:
        """Whether every atom can be said as a verb phrase with this variable as its subject."""
        return all(
            (atom.predicate in self.schema.types and atom.variables == (variable,))
            or (
                (atom.predicate == _LINK or self._predicate(atom, variable))
                and atom.variables.count(variable) == 1
            )
            for atom in atoms
        )

    def _predicate(self, atom: Atom, subject: Variable) -> Reading | None:
        fact = self.schema.facts.get(atom.predicate)
        if fact is None or atom.object or subject not in atom.variables:
            return None
        return predicate_from(fact, fact.role_ids[atom.variables.index(subject)])

    def subject(self, variable: Variable) -> str:
        """The name of a variable that is said once, as the subject of `verb_phrases`."""
        variable.recurs = False
        return self.noun(variable)

    def verb_phrases(self, subject: Variable, atoms: Iterable[Atom]) -> str:
        """What the atoms say of a variable that `leads` them: "places some Order"."""
        return listing(self._verb_phrase(subject, atom) for atom in atoms)

    def _verb_phrase(self, subject: Variable, atom: Atom) -> str:
        if atom.predicate == _LINK:
            whole, part = atom.variables
            if subject is whole:
                return f"involves {self.term(part)}"
            return f"is involved in {self.term(whole)}"
        if reading := self._predicate(atom, subject):
            return self._filled(atom, reading, without_subject=True)
        return f"is {with_article(self.schema.name_of(atom.predicate))}"

    def say(self, atoms: Iterable[Atom]) -> str:
        """The atoms as one clause, linked by "and" and by relative pronouns."""
        waiting, text, link = list(atoms), "", ""
        subject: Variable | None = None
        tail: Variable | None = None
        while waiting:
            fresh = [variable for variable in self.variables if not variable.mentioned]
            if tail and (atom := self._led_by(tail, waiting)):
                text += f" {self.pronoun(tail)} {self._verb_phrase(tail, atom)}"
                start, subject = tail, None
            elif subject and (atom := self._led_by(subject, waiting)):
                text += f" and {self._verb_phrase(subject, atom)}"
                start = subject
            else:
                atom = next((a for a in waiting if _mentioned(a)), waiting[0])
                start = self._best_subject(atom)
                text += link + self._clause(atom, start)
                subject = start if self.leads(start, [atom]) else None
            waiting.remove(atom)
            link = ", and " if atom.object or start is tail else " and "
            tail = self._tail(atom, start, fresh)
        return text

    def _led_by(self, variable: Variable, atoms: list[Atom]) -> Atom | None:
        return next((atom for atom in atoms if self.leads(variable, [atom])), None)

    def _best_subject(self, atom: Atom) -> Variable:
        """A thing already spoken of, unless the roles have one type and so keep one wording."""
        ring = max(Counter(variable.type for variable in atom.variables).values()) > 1
        known = (v for v in _mentioned(atom) if not ring and self._predicate(atom, v))
        if fact := self.schema.facts.get(atom.predicate):
            first = [*spoken_roles(reading_from(fact)), fact.role_ids[0]][0]
            return next(known, atom.variables[self.schema.position[first]])
        return (_mentioned(atom) or atom.variables)[0] if atom.predicate else atom.variables[0]

    def _tail(self, atom: Atom, start: Variable, fresh: list[Variable]) -> Variable | None:
        """The variable that a clause has just introduced with its last word."""
        if atom.predicate == _LINK:
            return next((v for v in atom.variables if v in fresh and v is not start), None)
        reading = self._predicate(atom, start)
        last = template(reading.text).slots[-1] if reading else None
        if not reading or not last or (last.after + last.then).strip():
            return None
        variable = atom.variables[self.schema.position[reading.roles[last.place]]]
        return variable if variable in fresh and variable is not start else None

    def _clause(self, atom: Atom, start: Variable) -> str:
        if not atom.predicate:
            return " is ".join(self.term(variable) for variable in atom.variables)
        if atom.predicate not in self.schema.facts:
            return f"{self.term(start)} {self._verb_phrase(start, atom)}"
        nesting = f"{self.term(atom.object)} is where " if atom.object else ""
        reading = self._predicate(atom, start) or reading_from(self.schema.facts[atom.predicate])
        return nesting + self._filled(atom, reading)

    def _filled(self, atom: Atom, reading: Reading, without_subject: bool = False) -> str:
        terms, quantifiers = dict.fromkeys(reading.roles, ""), {}
        for role in spoken_roles(reading)[without_subject:]:
            variable = atom.variables[self.schema.position[role]]
            quantifiers[role] = self._quantifier(variable)
            terms[role] = self.noun(variable)
        return fill(reading, terms, quantifiers)


def _mentioned(atom: Atom) -> list[Variable]:
    return [
        variable for variable in (*atom.variables, atom.object) if variable and variable.mentioned
    ]


def is_personal(schema: Schema, type_id: str) -> bool:
    """Whether a type takes "who": it or a supertype is marked personal, or is called Person."""
    types = [schema.types[above] for above in schema.lineage(type_id) if above]
    return any(
        object_type.personal or object_type.name.casefold() == "person" for object_type in types
    )


def output_types(schema: Schema, sequence: RoleSequence) -> list[str]:
    """The type of each column of a sequence. On a join path a role may be a mere stand-in."""
    players = [schema.player[role] for role in sequence.roles]
    if sequence.path is None:
        return players
    types = variable_types(schema, sequence.path)
    return [
        player if player in types[output] else narrowest(schema, types[output])
        for player, output in zip(players, sequence.path.outputs, strict=True)
    ]


def narrowest(schema: Schema, types: Iterable[str]) -> str:
    """Of some related types, the one with the most supertypes."""
    return max(types, key=lambda type_id: len(schema.lineage(type_id)))


def common_type(schema: Schema, types: Sequence[str]) -> str:
    """The nearest type above all of some types; an empty id where they have none."""
    lineages = {type_id: schema.lineage(type_id) for type_id in types}
    shared = [
        up for up in lineages[types[0]] if all(up in lineage for lineage in lineages.values())
    ]
    return narrowest(schema, shared) if shared else ""
