"""The constraints found so far, each with what in the database it came from."""

from hashlib import sha256

from ormcore.relational.mapping import Field, Mapping, Origin, TableModel
from ormcore.schema.constraints import (
    Constraint,
    JoinPath,
    Mandatory,
    OpaqueConstraint,
    PathStep,
    RoleSequence,
    SetComparison,
)


class Rules:
    """The constraints of one table. A constraint's id says what it is, so it is held once."""

    def __init__(self, mapping: Mapping, model: TableModel) -> None:
        self.mapping, self.model, self.table = mapping, model, model.table
        self.constraints: dict[str, Constraint] = {}

    def add(self, constraint: Constraint, *origins: Origin) -> None:
        self.constraints.setdefault(constraint.id, constraint)
        structure = [Origin(self.table.name.key, "structure")]
        self.mapping.origins.setdefault(constraint.id, []).extend(origins or structure)

    def mandatory(self, fields: list[Field], *origins: Origin) -> None:
        name = "|".join(field.id for field in fields)
        self.add(Mandatory(id=f"{name}:mandatory", roles=tuple(f.near for f in fields)), *origins)

    def compare_sets(self, kind: str, fields: list[Field], *origins: Origin) -> None:
        """A subset, an equality or an exclusion between the rows that have each field set."""
        sequences = tuple(RoleSequence(roles=(field.near,)) for field in fields)
        name = "|".join(field.id for field in fields)
        stated = {"id": f"{name}:{kind}", "kind": kind, "sequences": sequences}
        self.add(SetComparison.model_validate(stated), *origins)

    def unenforced(self, text: str, columns: tuple[str, ...], *origins: Origin) -> None:
        """A rule with no form here. It is in view wherever its columns are."""
        owners = filter(None, map(self.model.owner, columns))
        roles = [f.near if f.is_unary else f.far for f in owners if f.kind != "supertype"]
        whole = [self.model.id] if self.model.is_entity else [self.model.links[0].far]
        name = f"{self.model.id}:rule:{sha256(text.encode()).hexdigest()[:8]}"
        subjects = tuple(dict.fromkeys(roles or whole))
        self.add(OpaqueConstraint(id=name, subjects=subjects, text=text), *origins)


class Join:
    """A join path that is built by following fields from a row, whose variable is 0."""

    def __init__(self, mapping: Mapping) -> None:
        self._mapping = mapping
        self._steps: dict[tuple[str, int], PathStep] = {}
        self._variables = 1

    def follow(self, fields: list[Field], variable: int = 0) -> int:
        """The variable that some fields lead to, one after another."""
        for field in fields:
            parts = self._mapping.facts[field.fact]
            if (field.fact, variable) not in self._steps:
                fresh = range(self._variables, self._variables + len(parts) * (not field.is_unary))
                self._variables += len(fresh)
                objectified = field.linked and self._mapping.tables[field.table].is_entity
                self._steps[field.fact, variable] = PathStep(
                    predicate=field.fact,
                    variables=(*fresh,) if field.linked else (variable, *fresh),
                    object=variable if objectified else None,
                )
            at = parts.index(field) if field.linked else -1
            variable = self._steps[field.fact, variable].variables[at]
        return variable

    def sequence(self, outputs: dict[str, int]) -> RoleSequence:
        """The sequence of some roles, each with its variable."""
        steps = tuple(self._steps.values())
        path = JoinPath(steps=steps, outputs=tuple(outputs.values()))
        return RoleSequence(roles=tuple(outputs), path=path if len(steps) > 1 else None)
