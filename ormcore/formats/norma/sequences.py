"""The role sequences of constraints, in real roles and with a path only where one is needed."""

from ormcore.formats.norma.role_paths import RoleRun, Unsupported, add_run, read_path
from ormcore.formats.norma.roles import RoleTable
from ormcore.formats.norma.source import ModelFile
from ormcore.formats.xml import Element
from ormcore.schema.constraints import JoinPath, RoleSequence
from ormcore.schema.elements import FactType, Role
from ormcore.schema.join_builder import JoinBuilder, canonical_join
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema


class SequenceReader:
    """Reads the role sequences of constraints, with their join paths."""

    def __init__(self, source: ModelFile, roles: RoleTable, schema: Schema) -> None:
        self._source, self._roles, self._schema = source, roles, schema

    def read(self, holder: Element, listed: list[str]) -> RoleSequence:
        """No real role belongs to an objectifying type in its own links, so the role linked to
        stands in for it, and the path projects the objectifying instance.
        """
        table = self._roles
        plain = RoleSequence(roles=tuple(table.link.get(r) or table.real[r] for r in listed))
        path = read_path(self._source, table, self._schema, holder)
        if any(role in table.link for role in listed):
            return plain.but(path=path or self._through_links(listed))
        if path is None or canonical_join(path) == canonical_join(join_of(self._schema, plain)):
            return plain
        return plain.but(path=path)

    def _through_links(self, listed: list[str]) -> JoinPath:
        """The obvious path, found as if the links among the roles were ordinary fact types."""
        table, schema = self._roles, self._schema
        links = {table.link[role]: role for role in listed if role in table.link}
        proxy = {real: f"{role}.proxy" for real, role in links.items()}
        facts = tuple(
            FactType(
                id=f"{role}.link",
                name="",
                roles=(
                    Role(id=role, player=table.player[role]),
                    Role(id=proxy[real], player=schema.player[real]),
                ),
            )
            for real, role in links.items()
        )
        linked = schema.but(fact_types=schema.fact_types + facts)
        roles = (r if r in table.link else proxy.get(table.real[r], table.real[r]) for r in listed)
        join = join_of(linked, RoleSequence(roles=tuple(roles)))
        if join.unsupported:
            return join
        try:
            return self._in_real_roles(linked, join, {own: real for real, own in proxy.items()})
        except Unsupported as reason:
            return JoinPath(unsupported=str(reason))

    def _in_real_roles(self, linked: Schema, join: JoinPath, proxied: dict[str, str]) -> JoinPath:
        builder = JoinBuilder(self._schema)
        for step in join.steps:
            roles = (proxied.get(role, role) for role in linked.facts[step.predicate].role_ids)
            run: RoleRun = list(zip(roles, step.variables, strict=True))
            add_run(builder, self._roles, self._schema, run)
            if step.object is not None:
                builder.visits[-1] = builder.visits[-1]._replace(object=step.object)
        return builder.join(list(join.outputs))
