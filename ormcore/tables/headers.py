"""The header of an umbrella's table: its columns, grouped by fact type."""

from dataclasses import replace

from ormcore.forest.offers import can_extend
from ormcore.forest.steps import composite_node
from ormcore.forest.tree import Edge, Tree, object_type_of
from ormcore.forest.umbrellas import child_edges, fact_edges, is_implicit
from ormcore.language.readings import fact_phrase, header_phrase, template
from ormcore.schema.identification import Part, mode_notation, ref_sch, simple_chain, value_type_of
from ormcore.schema.model import Schema
from ormcore.tables.model import Bar, Column, Group, RoleBox


def groups_of(schema: Schema, tree: Tree, node: int) -> tuple[Group, ...]:
    """The root column of a node's table, then a group for each fact type in the tree's Order."""
    place = {each: at for at, each in enumerate(tree.order)}
    groups: list[Group] = []
    inward: dict[str, list[Column]] = {}
    for edge in child_edges(schema, tree, node):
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
    return (Group((_column(schema, tree, node),)), *(_marked(schema, each) for each in ordered))


def _fact_group(schema: Schema, tree: Tree, edge: Edge) -> Group:
    node = tree.node[edge.child]
    columns = [_player(schema, tree, each) for each in fact_edges(schema, tree, node.id)]
    reading = header_phrase(schema, edge.link.role)
    if node.shown:
        columns.append(_column(schema, tree, node.id))
    elif not is_implicit(tree, node.id):
        columns, reading = [Column(node.id, node.type, reading, can_remove=True)], ""
    hidden = node.id if node.type in schema.objectifier and not node.shown else None
    return Group(tuple(columns), node.type, reading, near=edge.link.role, hidden_objects=hidden)


def _player(schema: Schema, tree: Tree, edge: Edge) -> Column:
    return _named_by_role(schema, _column(schema, tree, edge.child), edge.link.role)


def _named_by_role(schema: Schema, column: Column, role: str) -> Column:
    """Where a type plays several roles of a fact type, its name alone does not say which."""
    fact, name = schema.fact_of[role], schema.roles[role].name
    twins = [each.id for each in fact.roles if each.player == column.type]
    if len(twins) > 1 and name:
        column = replace(column, title=f"{column.title} [{name}]")
    return replace(column, role=role)


def _column(schema: Schema, tree: Tree, node: int) -> Column:
    type_id = object_type_of(schema, tree.node[node])
    if type_id is None:
        unary = schema.facts[tree.node[node].type]
        return Column(node, unary.id, header_phrase(schema, unary.roles[0].id))
    composite = composite_node(schema, tree, node)
    parts = tree.idf_nodes.get(composite, ()) if composite is not None else ()
    in_grid = node == tree.root.id or node in tree.e_in
    return Column(
        node,
        type_id,
        schema.name_of(type_id),
        reference_of(schema, type_id),
        parts=_part_columns(schema, tree, type_id, parts) if parts else (),
        can_extend=in_grid and can_extend(schema, tree, node),
        can_explode=composite is not None and not parts,
        can_remove=node in tree.e_in,
    )


def _part_columns(
    schema: Schema, tree: Tree, type_id: str, nodes: tuple[int, ...]
) -> tuple[Column, ...]:
    parts = _parts_of(schema, type_id)
    return tuple(
        replace(column, title=_part_name(schema, part, parts)) if part.far else column
        for column, part in zip((_column(schema, tree, n) for n in nodes), parts, strict=True)
    )


def reference_of(schema: Schema, type_id: str) -> str:
    """How a header says what identifies a type: "(.nr)" or "(Order, Product)"."""
    chain = [type_id, *(part.type for part in simple_chain(schema, type_id))]
    if value_type_of(schema, type_id) and len(chain) > 1:
        return f"({mode_notation(schema, chain[-2]) or schema.name_of(chain[-1])})"
    parts = _parts_of(schema, type_id)
    names = [_part_name(schema, each, parts) for each in parts]
    return f"({', '.join(names)})" if names else ""


def _parts_of(schema: Schema, type_id: str) -> tuple[Part, ...]:
    """Those of the composite identifier at the end of a type's simple identification."""
    chain = simple_chain(schema, type_id)
    scheme = ref_sch(schema, chain[-1].type if chain else type_id)
    return scheme.parts if scheme else ()


def _part_name(schema: Schema, part: Part, among: tuple[Part, ...]) -> str:
    """Parts of one type are told apart by their roles: "given Name" and "family Name"."""
    if part.type not in schema.types:
        return fact_phrase(schema, part.type)
    name = schema.name_of(part.type)
    if part.far is None or sum(each.type == part.type for each in among) == 1:
        return name
    for reading in schema.fact_of[part.far].readings:
        for slot in template(reading.text).slots:
            if slot.bound and reading.roles[slot.place] == part.far:
                return slot.before + name + slot.after
    role_name = schema.roles[part.far].name
    return f"{name} [{role_name}]" if role_name else name


def _marked(schema: Schema, group: Group) -> Group:
    fact = schema.facts[group.fact or ""]
    shown = [role for role in (group.near, *(c.role for c in group.columns)) if role]
    roles = dict.fromkeys([*shown, *fact.role_ids])
    bars = tuple(Bar(c.id, c.roles, c.deontic) for c in schema.uniqueness_of(fact.id))
    return replace(group, boxes=tuple(role_box(schema, role) for role in roles), bars=bars)


def role_box(schema: Schema, role: str) -> RoleBox:
    constraints = schema.mandatory_on(role)
    alethic = [each for each in constraints if not each.deontic]
    if alethic:
        return RoleBox(role, "implied" if all(each.implied for each in alethic) else "stated")
    return RoleBox(role, "deontic" if constraints else "no")


def moved(groups: tuple[Group, ...], node: int, gap: int) -> list[int]:
    """The nodes of a table's columns after one is dropped in the gap before column `gap`.

    The root column stays first. A column that leaves its fact type takes the others with it.
    """
    lists = [[column.node or 0 for column in group.columns] for group in groups[1:]]
    own = next((each for each in lists if node in each), None)
    flat = [each for nodes in lists for each in nodes]
    if own is None:
        return flat
    before = flat[: max(gap - 1, 0)]
    start = flat.index(own[0])
    if start <= len(before) <= start + len(own):
        ahead = [each for each in before if each != node]
        return [*ahead, node, *(each for each in flat[len(before) :] if each != node)]
    others = [each for each in lists if each is not own]
    at = sum(nodes[0] in before for nodes in others)
    return [each for nodes in (*others[:at], own, *others[at:]) for each in nodes]
