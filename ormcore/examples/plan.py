"""What a grid asks of the generator."""

from dataclasses import dataclass

from ormcore.document import GridSpec
from ormcore.forest.tree import object_type_of
from ormcore.forest.umbrellas import rel_set, types_in_tree
from ormcore.schema.constraints import SetComparison
from ormcore.schema.model import Schema
from ormcore.schema.view import restrict


@dataclass(frozen=True)
class Plan:
    """It leaves out the order of the columns and what is exploded, which change no example."""

    view: Schema
    root: str
    size: int
    shown: tuple[str, ...]  # the types in the tree, in the order in which they came
    shown_as: tuple[tuple[str, str], ...]  # each role at a table's root, with the root's type
    to_fill: tuple[str, ...]  # the root's roles that further examples are spread over


def plan_for(schema: Schema, spec: GridSpec) -> Plan:
    tree = spec.tree
    shown = types_in_tree(schema, tree)
    shown_as: dict[str, str] = {}
    for edge in tree.edges:
        if not edge.link.reverse:
            own, player = object_type_of(schema, tree.node[edge.parent]), edge.link.start(schema)
            shown_as.setdefault(
                edge.link.role, own if own and player in schema.lineage(own) else player
            )
    at_root = rel_set(schema, tree, tree.root.id)
    roles = {edge.link.role for edge in tree.e_out(tree.root.id) if not edge.link.reverse}
    to_fill = [
        role
        for fact in at_root
        if not _compared(schema, fact)
        for role in [each for each in schema.facts[fact].role_ids if each in roles][:1]
    ]
    view = restrict(schema, shown)
    return Plan(
        view, tree.root.type, spec.size, tuple(shown), tuple(shown_as.items()), tuple(to_fill)
    )


def _compared(schema: Schema, fact: str) -> bool:
    """Rows beyond the cases would use up the room that an exclusion needs, or drag in others."""
    placed = schema.constraints_on(*schema.facts[fact].role_ids)
    return any(isinstance(each, SetComparison) for each in placed)
