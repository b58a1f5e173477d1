"""What two rows of a join must agree on, by keys and by the subsets that lead to keys."""

from collections.abc import Iterable, Iterator

from ormcore.schema.constraints import JoinPath, PathStep, SetComparison
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema
from ormcore.sizing.inequalities import inclusions, keys_of
from ormcore.sizing.quantities import columns_of

Variable = int | tuple[int, int]  # the join's own, or one of a join that a subset brings in
Dependency = tuple[list[Variable], list[Variable], tuple[str, ...]]
"""Rows that agree on the first variables agree on the second, because of these constraints."""


class Dependencies:
    """The functional dependencies among the variables of one join."""

    def __init__(self, schema: Schema, join: JoinPath) -> None:
        self._schema = schema
        self._rules: list[Dependency] = []
        for step in join.steps:
            self._rules += self._of_keys(step, {}, ())
        for step in join.steps:
            self._add_inherited(step)

    def determining(self, same: Iterable[int], targets: Iterable[int]) -> list[tuple[str, ...]]:
        """For each target on which rows that agree on `same` must agree too, the reasons."""
        known: dict[Variable, tuple[str, ...]] = dict.fromkeys(same, ())
        size = -1
        while size < (size := len(known)):
            for given, then, ids in self._rules:
                if all(variable in known for variable in given):
                    used = (
                        *(constraint_id for variable in given for constraint_id in known[variable]),
                        *ids,
                    )
                    known = dict.fromkeys(then, tuple(dict.fromkeys(used))) | known
        return [known[target] for target in targets if target in known]

    def _of_keys(
        self, step: PathStep, renamed: dict[int, Variable], because: tuple[str, ...]
    ) -> Iterator[Dependency]:
        if fact := self._schema.facts.get(step.predicate):
            own = [*step.variables, *([] if step.object is None else [step.object])]
            whole = [renamed.get(variable, variable) for variable in own]
            if step.object is not None:
                yield whole[-1:], whole, because
            for key, ids in keys_of(self._schema, fact.id):
                yield [whole[self._schema.position[role]] for role in key], whole, because + ids

    def _add_inherited(self, step: PathStep) -> None:
        """A subset of a relation has that relation's keys."""
        schema = self._schema
        roles = schema.facts[step.predicate].role_ids if step.predicate in schema.facts else ()
        for rule in schema.constraints_on(*roles):
            for inner, outer in inclusions(rule) if isinstance(rule, SetComparison) else ():
                columns = columns_of(schema, inner)
                if len(columns) > 1 and columns[0] in roles and not rule.deontic:
                    ours = [step.variables[schema.position[role]] for role in columns]
                    self._add_join(join_of(schema, outer), ours, rule.id)

    def _add_join(self, join: JoinPath, outputs: list[int], because: str) -> None:
        used = [v for step in join.steps for v in (*step.variables, step.object) if v is not None]
        renamed: dict[int, Variable] = {variable: (len(self._rules), variable) for variable in used}
        renamed |= zip(join.outputs, outputs, strict=True)
        for step in join.steps:
            self._rules += self._of_keys(step, renamed, (because,))
