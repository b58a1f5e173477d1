"""What a comparison finds: the differences, the matches that they rest on, and the verdict."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from ormcore.document import Answer
from ormcore.errors import EditError
from ormcore.review.questions.examples.exhibits import Exhibit
from ormcore.review.wording.plain import PlainQuestion
from ormcore.schema.constraints import Constraint
from ormcore.schema.constraints.implication import implying
from ormcore.schema.edits.constraints import add_constraint, remove_constraint, replace_constraint
from ormcore.schema.edits.domains import set_data_type
from ormcore.schema.elements import DataType
from ormcore.schema.model import Schema
from ormcore.schema.population import Population
from ormcore.values.domains.data_types import canonical

Side = Literal["old", "new"]
Group = Literal["allowed", "forbidden", "structure"]
"""Newly allowed, newly forbidden, or changed structure."""
Verdict = Literal["same", "none found", "differs"]
Basis = Literal["correction", "id", "name", "reading", "spelling", "structure"]

Corrections = Mapping[str, str | None]
"""For an old object type, fact type or role: the new one that it is, or None if there is none."""

OTHER: dict[Side, Side] = {"old": "new", "new": "old"}


@dataclass(frozen=True, slots=True)
class Match:
    """An object type or a fact type, with its counterpart. Without one, it has only one id."""

    kind: Literal["type", "fact"]
    old: str | None
    new: str | None
    old_name: str = ""
    new_name: str = ""
    basis: Basis | None = None

    @property
    def is_guess(self) -> bool:
        return self.basis in ("spelling", "structure")

    @property
    def is_renamed(self) -> bool:
        return bool(self.old and self.new) and self.old_name != self.new_name


@dataclass(frozen=True, slots=True)
class Edit:
    """What makes one schema agree with the other about a difference."""

    remove: tuple[str, ...] = ()
    add: tuple[Constraint, ...] = ()  # one with the id of a stated constraint takes its place
    data_type: tuple[str, DataType] | None = None  # of a value type

    def applied_to(self, schema: Schema) -> Schema:
        """The edited schema. Raises `EditError` if the edit does not fit it, or no longer does."""
        if self.data_type:
            if self.data_type[0] not in schema.types:
                raise EditError("That value type is no longer in the schema.")
            schema = set_data_type(schema, *self.data_type, canonical)
        for constraint in self.remove:
            schema = remove_constraint(schema, constraint)
        for rule in self.add:
            if rule.id in schema.constraint:
                schema = replace_constraint(schema, rule)
            elif not implying(schema, rule):  # another edit may have brought it already
                schema = add_constraint(schema, rule)
        return schema


@dataclass(frozen=True)
class Difference:
    """An example that one schema allows and the other forbids, or a change of structure.

    A change of structure has a sentence and no example. So has a rule that cannot be evaluated.
    """

    sentence: str  # the example, or the change
    allowed_by: Side | None = None  # None for a change of structure
    rule: str = ""  # in words, what decides; for a new or lost element, the rules on it
    constraints: tuple[str, ...] = ()  # its ids in the other schema; "domain:<type>" is a data type
    question: PlainQuestion | None = None  # "Can two members ...?", over a little table
    shown: Exhibit | None = None  # the example as the review tells it
    population: Population | None = None  # all of it, with the ids of the schema that allows it
    carried: Constraint | None = None  # the deciding rule with those ids, if it can have them
    subjects: Mapping[Side, tuple[str, ...]] = field(default_factory=dict)  # types and fact types
    edits: Mapping[Side, Edit] = field(default_factory=dict)  # by which a side takes the other's
    answers: tuple[Answer, ...] = ()  # the saved answers that the new schema contradicts in this

    @property
    def group(self) -> Group:
        if self.allowed_by is None:
            return "structure"
        return "allowed" if self.allowed_by == "new" else "forbidden"


@dataclass(frozen=True)
class Outcome:
    """How a new schema differs in meaning from an old one."""

    differences: tuple[Difference, ...] = ()  # those with answers first, then by group
    matches: tuple[Match, ...] = ()
    undecided: tuple[str, ...] = ()  # in words, the rules with neither an example nor a proof
    notes: tuple[str, ...] = ()  # what changed and forbids nothing, such as a deontic rule

    @property
    def verdict(self) -> Verdict:
        """It is "same" only if each rule of either schema is proved to hold in the other."""
        if self.differences:
            return "differs"
        return "none found" if self.undecided or self.doubts else "same"

    @property
    def doubts(self) -> list[Match]:
        """The guesses that no word supports: "passed" is placed as "failed" is."""
        return [match for match in self.matches if match.basis == "structure"]

    @property
    def guesses(self) -> list[Match]:
        return [match for match in self.matches if match.is_guess]
