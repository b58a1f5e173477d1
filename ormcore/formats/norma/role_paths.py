"""A NORMA role path as an inner join over real roles."""

from collections.abc import Container

from ormcore.formats.norma.roles import RoleTable
from ormcore.formats.norma.source import ModelFile, id_of
from ormcore.formats.xml import Element, child, children, flag
from ormcore.limits import MAX_NESTING
from ormcore.schema.constraints import JoinPath
from ormcore.schema.join_builder import JoinBuilder, Node, Visit
from ormcore.schema.model import Schema


class Unsupported(Exception):
    """A path that is more than an inner join. The text follows "Its join path has"."""


RoleRun = list[tuple[str, Node]]
"""A run of pathed roles within one of NORMA's fact types: its role ids, with their nodes."""


def read_path(
    source: ModelFile, roles: RoleTable, schema: Schema, sequence: Element
) -> JoinPath | None:
    """The path that a role sequence states; None if it states none."""
    owner = child(sequence, "JoinRule", "JoinPath")
    if owner is None:
        return None
    leads = [*children(owner, "PathComponents", "*"), *children(owner, "PathComponent", "*")]
    if not leads:
        return None
    try:
        if len(leads) > 1:
            raise Unsupported("several alternative routes")
        walk = _PathReader(source, roles, schema)
        walk.lead(_resolved(source, leads[0]))
        return walk.builder.join([walk.output(owner, role) for role in children(sequence, "Role")])
    except Unsupported as reason:
        return JoinPath(unsupported=str(reason))


def _resolved(source: ModelFile, lead: Element) -> Element:
    """A path may be shared with another constraint or a derivation rule, which then holds it."""
    if lead.get("ref") is None:
        return lead
    paths = {id_of(path): path for path in source.model.iter("{*}RolePath")}
    return paths[_known(source, lead, paths, "role path")]


def _known(source: ModelFile, reference: Element, known: Container[str], kind: str) -> str:
    if key := source.target(reference, known, kind):
        return key
    raise Unsupported(f"a reference to a missing {kind}")


def add_run(builder: JoinBuilder, roles: RoleTable, schema: Schema, run: RoleRun) -> None:
    """Adds a run of roles, which may be those of a link fact type or of a subtype arrow."""
    real = [roles.link.get(role) or roles.real.get(role, "") for role, _ in run]
    if len(set(real)) == 1 and real[0] in schema.subtyping:
        builder.unify(node for _, node in run)
        builder.memberships.append((schema.subtyping[real[0]].subtype, run[0][1]))
        return
    if not all(role in schema.fact_of for role in real) or not schema.is_internal(real):
        raise Unsupported("a step that is not within one fact type")
    fact = schema.fact_of[real[0]]
    if not fact.complete:
        raise Unsupported("a fact type with a role that has no player")
    players: dict[str, Node] = {}
    objects = [node for role, node in run if role in roles.link]
    if objects and fact.id not in schema.objectifier:
        raise Unsupported("a link to a fact type that is not objectified")
    builder.unify(objects)
    for (role, node), standing_for in zip(run, real, strict=True):
        if role not in roles.link:
            builder.unify([players.setdefault(standing_for, node), node])
    builder.visits.append(Visit(fact.id, players, objects[0] if objects else None))


class _PathReader:
    def __init__(self, source: ModelFile, roles: RoleTable, schema: Schema) -> None:
        self._source, self._roles, self._schema = source, roles, schema
        self.builder = JoinBuilder(schema)
        self._runs: list[RoleRun] = []
        self._nodes: dict[str, Element] = {}

    def lead(self, path: Element) -> None:
        if child(path, "Conditions", "*") is not None:
            raise Unsupported("a calculated condition")
        self._follow(path, None, None)
        for unifier in children(path, "ObjectUnifiers", "*"):
            self.builder.unify(self._node(member) for member in children(unifier, "*"))
        for pathed in list(self._nodes.values()):
            for other in children(pathed, "CorrelatedWith"):
                self.builder.unify([pathed, self._node(other)])
        for run in self._runs:
            add_run(self.builder, self._roles, self._schema, run)

    def _follow(self, path: Element, at: Node | None, run: RoleRun | None) -> None:
        for root in children(path, "RootObjectType"):
            at, run = self._enter(root), None
            type_id = _known(self._source, root, self._source.objects, "object type")
            self.builder.memberships.append((type_id, root))
        for pathed in children(path, "PathedRoles", "PathedRole"):
            role, purpose = self._role(pathed), pathed.get("Purpose")
            if purpose == "PostOuterJoin":
                raise Unsupported("an outer join")
            if run is None or purpose != "SameFactType":
                run = []
                self._runs.append(run)
                self.builder.unify([pathed] if at is None else [at, pathed])
            at = self._enter(pathed)
            run.append((role, at))
        branches = children(path, "SubPaths", "SubPath")
        if branches and flag(path, "SplitIsNegated"):
            raise Unsupported("a negation")
        if len(branches) > 1 and path.get("SplitCombinationOperator", "And") != "And":
            raise Unsupported("a choice between branches")
        for branch in branches:
            self._follow(branch, at, run)

    def _enter(self, element: Element) -> Node:
        if flag(element, "IsNegated"):
            raise Unsupported("a negation")
        if child(element, "ValueRestriction", "*") is not None:
            raise Unsupported("a condition on values")
        if len(self._nodes) >= MAX_NESTING:
            raise Unsupported(f"more than {MAX_NESTING} steps")
        self._nodes[id_of(element) or f"#{len(self._nodes)}"] = element
        return element

    def _role(self, pathed: Element) -> str:
        if pathed.get("ref") not in self._source.roles:
            _known(self._source, pathed, self._source.query_roles, "role")
            raise Unsupported("a subquery")
        return pathed.get("ref", "")

    def _node(self, reference: Element) -> Node:
        return self._nodes[_known(self._source, reference, self._nodes, "path step")]

    def output(self, owner: Element, role: Element) -> Node:
        """The node that a constraint's role is projected from. Old files say so in the role."""
        projections = children(owner, "JoinPathProjections", "*", "ConstraintRoleProjection")
        holder = next(
            (projection for projection in projections if projection.get("ref") == id_of(role)), role
        )
        origin = child(holder, "ProjectedFrom", "*")
        if origin is None:
            raise Unsupported("a role that it does not reach")
        if origin.tag.endswith(("CalculatedValue", "Constant")):
            raise Unsupported("a calculated value")
        return self._node(origin)
