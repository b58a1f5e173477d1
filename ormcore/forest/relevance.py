"""How central each object type is (the report's CWeight), and columns in that order."""

from ormcore.forest.steps import reorder
from ormcore.forest.tree import Tree, object_type_of
from ormcore.schema.identification import is_reference_fact
from ormcore.schema.model import Schema


def c_weights(schema: Schema) -> dict[str, int]:
    """The report's CWeight: a rank for each object type, 1 for the most relevant.

    A type scores a point for each role that is mandatory for it, and for each that is functional.
    """
    scores = {type_id: _relevance_score(schema, type_id) for type_id in schema.types}
    ranked = sorted(set(scores.values()), reverse=True)
    return {type_id: ranked.index(score) + 1 for type_id, score in scores.items()}


def _relevance_score(schema: Schema, type_id: str) -> int:
    score = 0
    for role in schema.roles_of(type_id):
        fact = schema.fact_of[role.id].id
        if not is_reference_fact(schema, fact):
            score += any(not (m.implied or m.deontic) for m in schema.mandatory_on(role.id))
            score += frozenset([role.id]) in schema.keys(fact)
    return score


def order_by_relevance(schema: Schema, tree: Tree) -> Tree:
    """The tree whose Order ascends with CWeight. Plain fact types rank last."""
    weights = c_weights(schema)

    def weight(node: int) -> int:
        return weights.get(object_type_of(schema, tree.node[node]) or "", len(weights) + 1)

    return reorder(schema, tree, sorted(tree.order, key=weight))
