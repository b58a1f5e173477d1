"""The comparison of two schemas: which elements differ, and which rules only one of them states.

Elements are matched by id. Constraints are also matched by their canonical form, so a rule that
is only put in another way is no difference. `ormcore.entailment` says whether the rest matter.
"""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

from ormcore.caching import cached_property
from ormcore.schema.constraints import Constraint, valued_subjects
from ormcore.schema.constraints.canonical import Respelling, canonical
from ormcore.schema.elements import FactType, ObjectType, Subtyping
from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema

Element = ObjectType | FactType | Subtyping | Constraint
Kind = TypeVar("Kind", bound=Element, covariant=True)


@dataclass(frozen=True, slots=True)
class Difference(Generic[Kind]):
    """An element that only one of two schemas has, or that they write differently."""

    old: Kind | None
    new: Kind | None

    @property
    def element(self) -> Kind:
        """The element as it is now, or as it was before it went."""
        element = self.new or self.old
        assert element is not None
        return element

    @property
    def fields(self) -> list[str]:
        """The fields that changed; none if it came, went or became another class of element."""
        if type(self.old) is not type(self.new):
            return []
        names = type(self.element).model_fields
        return [name for name in names if getattr(self.old, name) != getattr(self.new, name)]


def only_in(differences: Iterable[Difference[Kind]], new: bool) -> list[Kind]:
    """The elements that only the new schema has, or only the old one."""
    return [each.element for each in differences if (each.old if new else each.new) is None]


class Comparison:
    """How a new schema differs from an old one. Each part is worked out on first use.

    `respell` is `values.domains.ranges.canonical_ranges`: a schema alone cannot read its values.
    """

    def __init__(self, old: Schema, new: Schema, respell: Respelling) -> None:
        self.old, self.new, self._respell = old, new, respell

    @cached_property
    def object_types(self) -> list[Difference[ObjectType]]:
        return _differences(self.old.types, self.new.types)

    @cached_property
    def fact_types(self) -> list[Difference[FactType]]:
        return _differences(self.old.facts, self.new.facts)

    @cached_property
    def subtypings(self) -> list[Difference[Subtyping]]:
        return _differences(self.old.subtyping, self.new.subtyping)

    @cached_property
    def constraints(self) -> list[Difference[Constraint]]:
        """The constraints that differ as written, whether or not they mean the same."""
        return _differences(self.old.constraint, self.new.constraint)

    def is_reworded(self, difference: Difference[Constraint]) -> bool:
        """Whether a constraint keeps its id and its meaning, and stays stated or implied."""
        old, new = difference.old, difference.new
        if old is None or new is None or "implied" in difference.fields:
            return False
        return not self._unmatched(self.old, [old], self.new, [new])

    @cached_property
    def removed_rules(self) -> list[Constraint]:
        """The old constraints that no new one restates, under whatever id and in whatever form."""
        differing = [each.old for each in self.constraints if each.old]
        return self._unmatched(self.old, differing, self.new, self.new.constraints)

    @cached_property
    def added_rules(self) -> list[Constraint]:
        """The new constraints that restate no old one."""
        differing = {each.new.id for each in self.constraints if each.new}
        in_order = [rule for rule in self.new.constraints if rule.id in differing]
        return self._unmatched(self.new, in_order, self.old, self.old.constraints)

    def _unmatched(
        self, schema: Schema, rules: list[Constraint], other: Schema, theirs: Iterable[Constraint]
    ) -> list[Constraint]:
        """The same words count as the same rule too: a new data type is a difference of its own."""
        kinds = {_FAMILIES.get(rule.kind, rule.kind) for rule in rules}
        alike = [rule for rule in theirs if _FAMILIES.get(rule.kind, rule.kind) in kinds]
        written = {rule.but(id="", name="") for rule in alike}
        rules = [rule for rule in rules if rule.but(id="", name="") not in written]
        meant = {meaning_of(other, rule, self._respell) for rule in alike} if rules else set()
        return [rule for rule in rules if meaning_of(schema, rule, self._respell) not in meant]


_FAMILIES = {"frequency": "uniqueness"}  # the one kind whose canonical form may be of another


def meaning_of(schema: Schema, rule: Constraint, respell: Respelling) -> Hashable:
    """A value that two constraints share only if they say the same, even in two schemas.

    It has the data types, since 1..3 is three whole numbers but no end of decimal ones.
    """
    form = canonical(schema, rule, respell)
    players = (schema.player.get(subject, subject) for subject in valued_subjects(form))
    value_types = (value_type_of(schema, player) for player in players if player)
    lines = (above for each in value_types if each for above in schema.lineage(each))
    return form, tuple(schema.types[type_id].data_type for type_id in lines)


def _differences(old: Mapping[str, Kind], new: Mapping[str, Kind]) -> list[Difference[Kind]]:
    """In the old order, and then those that are new."""
    pairs = ((old.get(key), new.get(key)) for key in {**old, **new})
    return [Difference(one, other) for one, other in pairs if one is not other and one != other]
