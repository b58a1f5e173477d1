"""Following the paths of an expression from the roles of the concept or relationship it is on."""

from ormcore.formats.ossie.expressions import Path
from ormcore.formats.ossie.keys import relationship_of
from ormcore.relational.expressions import Unsupported
from ormcore.schema.constraints import JoinPath, PathStep, RoleSequence
from ormcore.schema.elements import FactType
from ormcore.schema.join_builder import canonical_join
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema


class PathResolver:
    """A join that grows as paths are followed. Its first variables are the owner's own."""

    def __init__(self, schema: Schema, owner: str) -> None:
        self._schema = schema
        self.fact = schema.facts.get(owner)
        self.types = [role.player for role in self.fact.roles] if self.fact else [owner]
        self._own = len(self.types)
        self.steps: list[PathStep] = []

    @property
    def own_step(self) -> PathStep:
        predicate = self.fact.id if self.fact else self.types[0]
        return PathStep(predicate=predicate, variables=tuple(range(self._own)))

    def follow(self, path: Path) -> int:
        """The variable at the end of a path."""
        first, *names = path.names
        variable = self._variable(first)
        if not names and path.arguments:
            raise Unsupported
        for at, name in enumerate(names, 1):
            fact = relationship_of(self._schema, self.types[variable], name)
            if fact is None:
                raise Unsupported
            variable = self._step(fact, variable, path.arguments if at == len(names) else ())
        return variable

    def _variable(self, name: str) -> int:
        """The role with a name; else a concept's unnamed role, its only role, or a subtype's."""
        names = [role.name for role in self.fact.roles] if self.fact else [""]
        own = self.types[: self._own]
        named = [at for at, role_name in enumerate(names) if role_name == name]
        typed = [at for at, type_id in enumerate(own) if type_id == name]
        unnamed = [at for at in typed if not names[at]]
        inherited = [at for at, type_id in enumerate(own) if name in self._schema.lineage(type_id)]
        found = named or unnamed or typed or inherited
        if len(found) != 1:
            raise Unsupported
        return found[0]

    def _step(self, fact: FactType, start: int, arguments: tuple[Path, ...]) -> int:
        """Adds a visit to a relationship, whose arguments fill the roles after the first."""
        spare = len(fact.roles) - 1 - len(arguments)
        if spare < 0 or (arguments and spare > 1):
            raise Unsupported
        functional = len(fact.roles) == 2 and {fact.role_ids[0]} in self._schema.keys(fact.id)
        if fact is self.fact and functional and not start and spare:
            return 1  # Flight.departs_at, within departs_at itself, is its own second role
        given = [self.follow(argument) for argument in arguments]
        fresh = list(range(len(self.types), len(self.types) + spare))
        self.types += [role.player for role in fact.roles[len(fact.roles) - spare :]]
        variables = [start, *given, *fresh]
        family = self._schema.family
        if any(
            family[self.types[v]] != family[r.player]
            for v, r in zip(variables, fact.roles, strict=True)
        ):
            raise Unsupported
        self.steps.append(PathStep(predicate=fact.id, variables=tuple(variables)))
        return variables[-1]

    def shared(self) -> list[int]:
        """The owner's variables that the paths have used."""
        return [v for v in range(self._own) if any(v in step.variables for step in self.steps)]

    def sequence(self, steps: list[PathStep], outputs: list[int]) -> RoleSequence:
        """Some variables of a join as a role sequence, with a path unless it is the obvious one."""
        role_of: dict[int, str] = {}
        for step in reversed(steps):
            if fact := self._schema.facts.get(step.predicate):
                role_of |= dict(zip(step.variables, fact.role_ids, strict=True))
        if not outputs or not all(output in role_of for output in outputs):
            raise Unsupported
        plain = RoleSequence(roles=tuple(role_of[output] for output in outputs))
        path = JoinPath(steps=tuple(steps), outputs=tuple(outputs))
        obvious = canonical_join(path) == canonical_join(join_of(self._schema, plain))
        return plain if obvious else plain.but(path=path)
