"""Writing a role sequence, with its join as one of NORMA's role paths."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import count

from ormcore.formats.norma.roles import RoleTable
from ormcore.formats.norma.writing.markup import IdSource, add
from ormcore.formats.xml import Element
from ormcore.schema.constraints import PathStep, RoleSequence
from ormcore.schema.join_builder import simplified
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema

Place = tuple[str, int]
"""A role of the file, and the variable that plays it."""


class Unwritable(Exception):
    """A join that no role path in this file can state."""


@dataclass(eq=False)
class _PathedRole:
    role: str
    variable: int
    enters: bool  # whether it enters a fact type, or else stays in that of the role before it
    onward: list["_PathedRole"] = field(default_factory=list)


class RolePath:
    """A role sequence in the file's own roles, with its join as a tree that hangs from a root.

    Raises `Unwritable` for a join that is not connected, or that needs a link the file lacks.
    With `by_boolean`, a unary that is stored as a binary is named by its boolean's role.
    """

    def __init__(
        self, schema: Schema, table: RoleTable, sequence: RoleSequence, by_boolean: bool
    ) -> None:
        self._schema, self._table, self._sequence = schema, table, sequence
        self._boolean = {table.real[role]: role for role in table.boolean if by_boolean}
        self._fresh = count(-1, -1)
        self._nodes: list[_PathedRole] = []
        self._branches: list[_PathedRole] = []
        self.roles = [self._boolean.get(role, role) for role in sequence.roles]
        if sequence.path or not (len(self.roles) == 1 or schema.is_internal(sequence.roles)):
            self._plan()

    def _plan(self) -> None:
        join = simplified(self._schema, join_of(self._schema, self._sequence))
        if join.unsupported:
            raise Unwritable
        self._outputs = join.outputs
        places = (v for step in join.steps for v in (*step.variables, step.object) if v is not None)
        self._uses = Counter([*places, *join.outputs])
        self._facts = [places for step in join.steps for places in self._facts_of(step)]
        for at, (role, output) in enumerate(zip(self._sequence.roles, join.outputs, strict=True)):
            if role in self._schema.subtyping:
                self._facts += [self._arrow(role, output)] * (not self._is_visited(role, output))
            elif any(s.object == output and self._fact_id(role) == s.predicate for s in join.steps):
                self.roles[at] = role if self._is_visited(role, output) else self._link(role)
        degrees = Counter(variable for places in self._facts for _, variable in places)
        self._branches = self._enter_facts(max(degrees, key=degrees.__getitem__, default=0))
        reached = {node.variable for node in self._nodes}
        if self._facts or not reached.issuperset(join.outputs):
            raise Unwritable

    def _fact_id(self, role: str) -> str:
        return self._schema.fact_of[role].id

    def _is_visited(self, role: str, variable: int) -> bool:
        return any((role, variable) in places for places in self._facts)

    def _facts_of(self, step: PathStep) -> list[list[Place]]:
        """A step as facts of the file: itself, a subtype fact, or the links of its object."""
        fact = self._schema.facts.get(step.predicate)
        if fact is None:
            arrows = self._schema.arrows_from(step.predicate)
            listed = [arrow for arrow in arrows if arrow.id in self._sequence.roles]
            return [self._arrow(arrow.id, step.variables[0]) for arrow in listed or arrows[:1]]
        places = list(zip(fact.role_ids, step.variables, strict=True))
        needed = [(r, v) for r, v in places if self._uses[v] > 1 or r in self._sequence.roles]
        if step.object is None:
            booleans = (self._boolean.get(role) for role, _ in needed)
            return [needed + [(role, next(self._fresh)) for role in booleans if role in self.roles]]
        copies = {self._table.real[copy]: copy for copy in self._table.copies}
        return [
            [(self._link(role), step.object), (copies.get(role, role), variable)]
            for role, variable in needed or places[:1]
        ]

    def _arrow(self, arrow: str, variable: int) -> list[Place]:
        return [(arrow, variable), (self._table.arrows[arrow][1], next(self._fresh))]

    def _link(self, role: str) -> str:
        """The role that the objectifying type plays in the link to a role."""
        for link, linked in self._table.link.items():
            if linked == role:
                return link
        raise Unwritable

    def _enter_facts(self, variable: int) -> list[_PathedRole]:
        """The branches from a variable into each fact that has it and is not yet on the path."""
        here = [places for places in self._facts if any(v == variable for _, v in places)]
        self._facts = [places for places in self._facts if places not in here]
        branches = []
        for places in here:
            first = next(place for place in places if place[1] == variable)
            entry = _PathedRole(*first, enters=True)
            entry.onward = [_PathedRole(*place, False) for place in places if place != first]
            self._nodes += [entry, *entry.onward]
            branches.append(entry)
        for node in (node for entry in branches for node in entry.onward):
            node.onward = self._enter_facts(node.variable)
        return branches

    def write(self, sequence: Element, new_id: IdSource) -> None:
        """Fills a <RoleSequence>."""
        entries = [add(sequence, "Role", id=new_id(), ref=role) for role in self.roles]
        if not self._branches:
            return
        ids = {node: new_id() for node in self._nodes}
        owner = add(add(sequence, "JoinRule"), "JoinPath", id=new_id())
        lead_id, root_id = new_id(), new_id()
        lead = add(add(owner, "PathComponents"), "RolePath", id=lead_id)
        add(lead, "RootObjectType", id=root_id, ref=self._table.player[self._branches[0].role])
        _write_branches(lead, self._branches, ids, new_id)
        self._write_unifiers(lead, root_id, ids, new_id)
        holder = add(owner, "JoinPathProjections")
        projections = add(holder, "JoinPathProjection", id=new_id(), ref=lead_id)
        for entry, role, output in zip(entries, self.roles, self._outputs, strict=True):
            is_boolean = role in self._table.boolean
            fitting = (
                n for n in self._nodes if n.variable == output or (is_boolean and n.role == role)
            )
            origin = max(fitting, key=lambda node: node.role == role)
            projection = add(
                projections, "ConstraintRoleProjection", id=new_id(), ref=entry.get("id", "")
            )
            add(add(projection, "ProjectedFrom"), "PathedRole", ref=ids[origin])

    def _write_unifiers(
        self, lead: Element, root_id: str, ids: dict[_PathedRole, str], new_id: IdSource
    ) -> None:
        """Closes the cycles: a variable that the tree reaches twice is still one instance."""
        reached = {self._branches[0].variable: [("PathRoot", root_id)]}
        for node in self._nodes:
            if not node.enters:
                reached.setdefault(node.variable, []).append(("PathedRole", ids[node]))
        if repeated := [members for members in reached.values() if len(members) > 1]:
            holder = add(lead, "ObjectUnifiers")
            for members in repeated:
                unifier = add(holder, "ObjectUnifier", id=new_id())
                for tag, key in members:
                    add(unifier, tag, ref=key)


def _write_branches(
    path: Element, branches: list[_PathedRole], ids: dict[_PathedRole, str], new_id: IdSource
) -> None:
    """Writes roles one after another until the tree forks, and then a subpath for each branch."""
    holder = add(path, "PathedRoles") if len(branches) == 1 else path
    while len(branches) == 1:
        (node,) = branches
        purpose = "PostInnerJoin" if node.enters else "SameFactType"
        add(holder, "PathedRole", id=ids[node], ref=node.role, Purpose=purpose)
        branches = node.onward
    if branches:
        path.set("SplitCombinationOperator", "And")
        holder = add(path, "SubPaths")
        for branch in branches:
            _write_branches(add(holder, "SubPath", id=new_id()), [branch], ids, new_id)
