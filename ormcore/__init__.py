"""The core of ormgrid: schemas, trees and the examples that fill them. No Qt, no printing.

`Model` and `OrmgridError` are the public API. Every submodule is internal.
"""

from typing import TYPE_CHECKING

from ormcore.errors import OrmgridError

if TYPE_CHECKING:
    from ormcore.api import Model

__all__ = ["Model", "OrmgridError"]


def __getattr__(name: str) -> object:
    """`Model` loads on first use, since every command imports this package."""
    if name == "Model":
        from ormcore.api import Model

        return Model
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
