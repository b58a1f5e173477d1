"""The tables of a tree without their rows: their columns, grouped by fact type."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from ormcore.forest.offers import Offer, can_extend, offers
from ormcore.forest.steps import composite_node
from ormcore.forest.tree import Edge, Tree, object_type_of
from ormcore.forest.umbrellas import (
    child_edges,
    fact_edges,
    is_implicit,
    subtype_edges,
    umbrella_roots,
)
from ormcore.language.readings import fact_phrase, header_phrase
from ormcore.schema.cases import Case
from ormcore.schema.model import Schema
from ormcore.tables.headers.cardinality import with_cardinality
from ormcore.tables.headers.titles import (
    identifying_parts,
    part_name,
    reference_of,
    titled_by_role,
    with_role_name,
)
from ormcore.tables.model import Bar, Column, Group, RoleBox, Table

NOT_EVALUATED = "derived: rule not evaluated"
_MOST_SUBTYPES_NAMED = 4


def empty_tables(schema: Schema, tree: Tree, not_shown: Collection[Case] = ()) -> list[Table]:
    """The tables of a tree with their headers only, each after the one that it hangs from.

    Roles that extend a column of subtypes stand in a table of their subtype.
    """
    tables: list[Table] = []
    holder: dict[int | None, int] = {}

    def add(name: str, parent: int | None, first: list[Group], edges: Sequence[Edge]) -> None:
        groups = titled_by_role(schema, [*first, *_fact_groups(schema, tree, edges)])
        worded = tuple(with_cardinality(schema, group, not_shown) for group in groups)
        holder.update((c.node, len(tables)) for group in groups[1:] for c in group.columns)
        tables.append(Table(name, parent, worded))

    for node in umbrella_roots(schema, tree):
        root, of_subtypes = _column(schema, tree, node), subtype_edges(schema, tree, node)
        first = [Group((root,))]
        if tree.node[node].subtypes:
            first.append(Group((_subtypes_column(schema, tree, root),), reading="is a"))
        own = [edge for edge in child_edges(schema, tree, node) if edge not in of_subtypes]
        add(str(node), holder.get(node), first, own)
        for subtype in dict.fromkeys(edge.link.start(schema) for edge in of_subtypes):
            edges = [edge for edge in of_subtypes if edge.link.start(schema) == subtype]
            column = _extendable(schema, tree, plain_column(schema, subtype, node))
            add(f"{node}:{subtype}", holder[node], [Group((column,))], edges)
    return tables


def column_offers(schema: Schema, tree: Tree, column: Column) -> list[Offer]:
    """The links that a column's ▸ lists. For subtypes, they are only the subtypes' own."""
    if column.node is None:
        return []
    offered = offers(schema, tree, column.node)
    if not column.subtypes and column.type == object_type_of(schema, tree.node[column.node]):
        return offered
    subtypes = schema.descendants(column.type)[bool(column.subtypes) :]
    return [offer for offer in offered if offer.via in subtypes]


def hides_subtypes(schema: Schema, tree: Tree, node: int) -> bool:
    """Whether a node has subtypes, but no column for them."""
    type_id = object_type_of(schema, tree.node[node]) or ""
    return bool(schema.subtypes(type_id)) and not tree.node[node].subtypes


def plain_column(schema: Schema, type_id: str, node: int | None = None) -> Column:
    """The column of an object type, without any button."""
    warning = NOT_EVALUATED if schema.types[type_id].derivation else ""
    title, reference = schema.name_of(type_id), reference_of(schema, type_id)
    return Column(node, type_id, title, reference, warning=warning)


def role_box(schema: Schema, role: str) -> RoleBox:
    """The box of a role, with the kind of its mandatory dot."""
    constraints = schema.mandatory_on(role)
    alethic = [constraint for constraint in constraints if not constraint.deontic]
    if alethic:
        return RoleBox(role, "implied" if all(dot.implied for dot in alethic) else "stated")
    return RoleBox(role, "deontic" if constraints else "no")


def _extendable(schema: Schema, tree: Tree, column: Column) -> Column:
    return replace(column, can_extend=bool(column_offers(schema, tree, column)))


def _subtypes_column(schema: Schema, tree: Tree, root: Column) -> Column:
    subtypes = tuple(dict.fromkeys(schema.subtypes(root.type)))
    derived = [t for t in schema.descendants(root.type)[1:] if schema.types[t].derivation]
    column = Column(
        root.node,
        root.type,
        "Kind",
        _names(schema, subtypes),
        subtypes=subtypes,
        warning=f"{_names(schema, derived)} {NOT_EVALUATED}" if derived else "",
        can_remove=True,
    )
    return _extendable(schema, tree, column)


def _names(schema: Schema, types: Sequence[str]) -> str:
    named = types if len(types) <= _MOST_SUBTYPES_NAMED else types[: _MOST_SUBTYPES_NAMED - 1]
    more = f" and {len(types) - len(named)} more" * (len(types) > len(named))
    return ", ".join(map(schema.name_of, named)) + more


def _fact_groups(schema: Schema, tree: Tree, edges: Sequence[Edge]) -> list[Group]:
    """A group for each fact type that some edges lead to, in the tree's Order."""
    place = {node: at for at, node in enumerate(tree.order)}
    groups: list[Group] = []
    inward: dict[str, list[Column]] = {}
    for edge in edges:
        if edge.link.reverse:
            inward.setdefault(edge.link.start(schema), []).append(_player(schema, tree, edge))
        else:
            groups.append(_fact_group(schema, tree, edge))
    groups += [Group(tuple(c), fact, fact_phrase(schema, fact)) for fact, c in inward.items()]

    def rank(column: Column) -> int:
        return place[column.node or 0]

    ordered = [replace(g, columns=tuple(sorted(g.columns, key=rank))) for g in groups]
    # A group keeps its place when its objects become a column, so its roles decide.
    ordered.sort(key=lambda g: rank(next((c for c in g.columns if c.role), g.columns[0])))
    return [_with_constraints(schema, group) for group in ordered]


def _fact_group(schema: Schema, tree: Tree, edge: Edge) -> Group:
    node = tree.node[edge.child]
    columns = [_player(schema, tree, onward) for onward in fact_edges(schema, tree, node.id)]
    reading = header_phrase(schema, edge.link.role)
    if node.shown:
        columns.append(_column(schema, tree, node.id))
    elif not is_implicit(tree, node.id):
        columns, reading = [Column(node.id, node.type, reading, can_remove=True)], ""
    hidden = node.id if node.type in schema.objectifier and not node.shown else None
    return Group(tuple(columns), node.type, reading, near=edge.link.role, hidden_objects=hidden)


def _with_constraints(schema: Schema, group: Group) -> Group:
    fact, (first, *others) = schema.facts[group.fact or ""], group.columns
    shown = [role for role in (group.near, *(c.role for c in group.columns)) if role]
    return replace(
        group,
        columns=(replace(first, warning=NOT_EVALUATED) if fact.derivation else first, *others),
        boxes=tuple(role_box(schema, role) for role in dict.fromkeys([*shown, *fact.role_ids])),
        bars=tuple(Bar(c.id, c.roles, c.deontic) for c in schema.uniqueness_of(fact.id)),
    )


def _player(schema: Schema, tree: Tree, edge: Edge) -> Column:
    """The column of a role. Where a type plays several in a fact type, the role is named too."""
    column, role = _column(schema, tree, edge.child), edge.link.role
    player_repeats = sum(other.player == column.type for other in schema.fact_of[role].roles) > 1
    return replace(
        column, role=role, title=with_role_name(schema, role) if player_repeats else column.title
    )


def _column(schema: Schema, tree: Tree, node: int) -> Column:
    type_id = object_type_of(schema, tree.node[node])
    if type_id is None:
        unary = schema.facts[tree.node[node].type]
        return Column(node, unary.id, header_phrase(schema, unary.roles[0].id))
    composite = composite_node(schema, tree, node)
    parts = tree.idf_nodes.get(composite, ()) if composite is not None else ()
    in_grid = node == tree.root.id or node in tree.e_in
    return replace(
        plain_column(schema, type_id, node),
        parts=_part_columns(schema, tree, type_id, parts) if parts else (),
        can_extend=in_grid
        and (can_extend(schema, tree, node) or hides_subtypes(schema, tree, node)),
        can_explode=composite is not None and not parts,
        can_remove=node in tree.e_in,
    )


def _part_columns(
    schema: Schema, tree: Tree, type_id: str, nodes: tuple[int, ...]
) -> tuple[Column, ...]:
    parts = identifying_parts(schema, type_id)
    return tuple(
        replace(column, title=part_name(schema, part, parts)) if part.far else column
        for column, part in zip((_column(schema, tree, n) for n in nodes), parts, strict=True)
    )
