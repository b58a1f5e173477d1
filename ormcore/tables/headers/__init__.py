"""The headers of tables, which follow from the schema and the tree alone."""

from ormcore.tables.headers.columns import role_box
from ormcore.tables.headers.titles import reference_of

__all__ = ["reference_of", "role_box"]
