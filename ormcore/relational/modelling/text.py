"""A parsed expression as text."""

from sqlglot import ErrorLevel, exp

from ormcore.document import Dialect
from ormcore.relational.dialects import SQLGLOT_NAMES
from ormcore.relational.expressions import listed_items


def sql_text(tree: exp.Expr, dialect: Dialect) -> str:
    return tree.sql(SQLGLOT_NAMES[dialect], unsupported_level=ErrorLevel.IGNORE)


def plain_text(tree: exp.Expr, dialect: Dialect) -> str:
    """An expression without the quotes, casts and parentheses that a dump adds."""
    root = exp.Paren(this=tree.copy())
    for node in reversed(list(root.this.walk())):
        inner = node.this
        if isinstance(node, exp.Identifier):
            node.set("quoted", not node.name.isidentifier())
        elif isinstance(node, exp.Cast) and (
            isinstance(inner, exp.Literal | exp.Array)
            or node.to.is_type(*exp.DataType.TEXT_TYPES, *exp.DataType.REAL_TYPES)
        ):
            node.replace(inner)
        elif isinstance(node, exp.EQ | exp.NEQ) and (listed := listed_items(node)):
            among = exp.In(this=inner, expressions=listed)
            node.replace(among if isinstance(node, exp.EQ) else exp.Not(this=among))
        elif isinstance(node, exp.Paren) and not isinstance(node.parent, exp.Any):
            is_term = isinstance(inner, exp.Column | exp.Literal | exp.Paren)
            binds_tighter = isinstance(inner, exp.Predicate | exp.And | exp.Not) or type(
                inner
            ) is type(node.parent)
            in_logic = isinstance(node.parent, exp.Connector) and binds_tighter
            is_sum = isinstance(inner, exp.Add | exp.Sub | exp.Mul | exp.Div | exp.Mod)
            if is_term or in_logic or (is_sum and isinstance(node.parent, exp.Predicate)):
                node.replace(inner)
    return sql_text(root.unnest(), dialect)
