"""Role sequences in real roles, with a join path only where the obvious one will not do."""

from ormcore.formats.fbm.roles import RoleTable
from ormcore.formats.fbm.source import FbmFile
from ormcore.formats.xml import Element, child, children
from ormcore.schema.constraints import JoinPath, RoleSequence
from ormcore.schema.join_builder import JoinBuilder, Node, Visit, canonical_join
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema

RoleRun = list[str]
"""The roles that a path passes in one fact."""


class SequenceReader:
    """Reads the role sequences of constraints, with their join paths."""

    def __init__(self, source: FbmFile, roles: RoleTable, schema: Schema) -> None:
        self._source, self._roles, self._schema = source, roles, schema

    def listed(self, argument: Element) -> list[str]:
        return [self._source.role_in(reference) for reference in children(argument, "Role", "*")]

    def read(self, listed: list[str], argument: Element | None = None) -> RoleSequence:
        """An objectifier's role in a link has no real role, so the role linked to stands in."""
        table = self._roles
        plain = RoleSequence(roles=tuple(table.link.get(r) or table.real[r] for r in listed))
        route = [] if argument is None else self._route(argument)
        if "" in route:
            return plain.but(path=JoinPath(unsupported="a reference to a missing role"))
        runs = self._runs(route or listed)
        linked = any(role in table.link for role in listed)
        if not linked and (not route or len(runs) == 1):
            return plain
        stated = None if argument is None else child(argument, "JoinPath")
        if stated is not None and stated.get("JoinPathError", "None") != "None":
            return plain.but(path=JoinPath(unsupported="an error that the file itself reports"))
        path = self._join(runs, listed)
        obvious = canonical_join(path) == canonical_join(join_of(self._schema, plain))
        return plain if obvious else plain.but(path=path)

    def _route(self, argument: Element) -> list[str]:
        steps = children(argument, "JoinPath", "RolePath", "*")
        return [self._source.role_in(step) for step in steps]

    def _runs(self, route: list[str]) -> list[RoleRun]:
        """A path enters a fact by one role and leaves by another. A role met again opens a new
        fact, except where Boston merely writes a lone role twice.
        """
        runs: list[RoleRun] = []
        for role in route:
            last = runs[-1] if runs else []
            if last == [role]:
                continue
            if last and role not in last and self._roles.fact_of[role] == self._fact(last):
                last.append(role)
            else:
                runs.append([role])
        return runs

    def _fact(self, run: RoleRun) -> str:
        return self._roles.fact_of[run[0]]

    def _join(self, runs: list[RoleRun], listed: list[str]) -> JoinPath:
        table, builder = self._roles, JoinBuilder(self._schema)
        for at, run in enumerate(runs):
            roles = table.of_fact[self._fact(run)]
            if not all(table.player[r] and (r in table.real or r in table.link) for r in roles):
                return JoinPath(unsupported="a fact type that is unfinished or left out")
            self._visit(builder, at, self._fact(run))
            if at:
                if (joint := self._joint(runs[at - 1], run)) is None:
                    return JoinPath(unsupported="two steps that do not meet")
                builder.unify([(at - 1, joint[0]), (at, joint[1])])
        outputs = []
        for place, role in enumerate(listed):
            passing = [at for at, run in enumerate(runs) if self._fact(run) == table.fact_of[role]]
            if not passing:
                return JoinPath(unsupported="no step for one of its roles")
            outputs.append((passing[-1 if place else 0], role))
        return builder.join(list(outputs))

    def _visit(self, builder: JoinBuilder, at: int, fact: str) -> None:
        table = self._roles
        roles = table.of_fact[fact]
        if fact in table.arrows:
            lower, upper = table.arrows[fact]
            builder.unify([(at, lower), (at, upper)])
            builder.memberships.append((table.player[lower], (at, lower)))
            return
        near = next((role for role in roles if role in table.link), None)
        real = self._schema.fact_of[table.link[near] if near else roles[0]]
        players: dict[str, Node] = {table.real[role]: (at, role) for role in roles if role != near}
        nested = (at, near or "") if real.id in self._schema.objectifier else None
        builder.visits.append(Visit(real.id, players, nested))

    def _joint(self, before: RoleRun, after: RoleRun) -> tuple[str, str] | None:
        """Where two runs meet: at the roles that the path names, or else at the only place that
        fits. An empty role stands for the instance that objectifies the fact.
        """
        ends, starts = self._families(before), self._families(after)
        if ends[before[-1]] == starts[after[0]]:
            return before[-1], after[0]
        pairs = [(a, b) for a in ends for b in starts if ends[a] == starts[b]]
        return pairs[0] if len(pairs) == 1 else None

    def _families(self, run: RoleRun) -> dict[str, str]:
        table, schema = self._roles, self._schema
        players = {role: table.player[role] for role in table.of_fact[self._fact(run)]}
        if nested := schema.objectifier.get(self._source.fact_id(self._fact(run))):
            players[""] = nested.id
        return {role: schema.family[player] for role, player in players.items()}
