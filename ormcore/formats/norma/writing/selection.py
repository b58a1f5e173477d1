"""Which edits to the constraints a NORMA file can take."""

from ormcore.formats.norma.writing.constraints import (
    ConstraintWriter,
    RoleConstraint,
    sequences_in,
)
from ormcore.formats.norma.writing.restrictions import Restriction, can_hold, holders_of
from ormcore.formats.norma.writing.target import TargetFile
from ormcore.schema.constraints import Constraint, Mandatory, PathStep, sequences_of, subjects_of
from ormcore.schema.edits.implied import refreshed
from ormcore.schema.model import Schema


def with_writable_edits(target: TargetFile, before: Schema, edited: Schema) -> Schema:
    """The schema that the file holds, with the constraints that it is to have."""
    selection, constraints = _Selection(target, before, edited), dict(before.constraint)
    for key in before.constraint | edited.constraint:
        old, new = before.constraint.get(key), edited.constraint.get(key)
        if isinstance(new, Mandatory) and new.implied:
            # It is over all the roles of its player, and the file may lack some.
            new = new.but(roles=tuple(filter(selection.stands, new.roles)))
        if old == new or (old and not selection.can_remove(old)):
            continue
        if new is None:
            del constraints[key]
        elif selection.can_write(new, old, constraints):
            constraints[key] = new
    # A role that stays in the file against the edits still counts as one that its player may play.
    staying = (player for role, player in before.player.items() if not selection.stands(role))
    players = [player for player in dict.fromkeys(staying) if player]
    return refreshed(edited, before.with_constraints(constraints.values()), players)


def _takes_a_place(restriction: Constraint) -> bool:
    """False for a rule that is only a note, of which a type can have any number."""
    return restriction.kind != "conditional" or bool(restriction.defines)


class _Selection:
    def __init__(self, target: TargetFile, before: Schema, edited: Schema) -> None:
        self._target, self._before, self._edited = target, before, edited

    def stands(self, key: str) -> bool:
        """Whether the file has a type or a role as edited. Else its constraints stay as well."""
        before, edited = self._before, self._edited
        if key in before.types:
            return key in edited.types
        if key in before.subtyping:
            arrow = edited.subtyping.get(key)
            return arrow is not None and arrow.but(identifies=False) == before.subtyping[key].but(
                identifies=False
            )
        fact = before.facts.get(key) or before.fact_of.get(key)
        other = edited.facts.get(fact.id) if fact else None
        if fact is None or other is None or fact.role_ids != other.role_ids:
            return False
        roles = fact.role_ids if key == fact.id else (key,)
        return all(before.player[role] == edited.player[role] for role in roles)

    def _step_stands(self, step: PathStep) -> bool:
        nested = step.object is None or step.predicate in self._before.objectifier
        return nested and self.stands(step.predicate)

    def _all_stands(self, constraint: Constraint) -> bool:
        paths = (sequence.path for sequence in sequences_of(constraint) if sequence.path)
        steps = (step for path in paths for step in path.steps)
        return all(map(self.stands, subjects_of(constraint))) and all(map(self._step_stands, steps))

    def can_remove(self, old: Constraint) -> bool:
        if isinstance(old, Restriction):
            in_file = bool(holders_of(self._target, old))
        else:
            in_file = old.id in self._target.constraints
        return in_file and self._all_stands(old)

    def can_write(
        self, new: Constraint, old: Constraint | None, kept: dict[str, Constraint]
    ) -> bool:
        if not self._all_stands(new):
            return False
        if isinstance(new, Restriction):
            subject = subjects_of(new)[0]  # which can have one of each kind
            rivals = (c for c in kept.values() if c.kind == new.kind and c.id != new.id)
            held = filter(_takes_a_place, rivals) if _takes_a_place(new) else ()
            is_free = all(subjects_of(rival)[0] != subject for rival in held)
            return is_free and can_hold(self._target, self._before, new)
        if not isinstance(new, RoleConstraint):
            return False
        writer = ConstraintWriter(self._target, self._before)
        keeps_roles = isinstance(old, type(new)) and sequences_in(old) == sequences_in(new)
        return writer.can_write(new, keeps_roles)
