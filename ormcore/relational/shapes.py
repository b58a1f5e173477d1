"""Examples for spatial columns, as well-known text (WKT)."""

import re

from ormcore.document import Dialect
from ormcore.relational.catalog import ColumnType

_POINT, _LINE, _RING = "{n} {n}", "0 0, {n} 1", "(0 0, {n} 0, 0 1, 0 0)"
_BODIES = {
    "point": _POINT,
    "linestring": _LINE,
    "polygon": _RING,
    "triangle": _RING,
    "circularstring": "0 0, 1 {n}, 2 0",
    "multipoint": _POINT,  # MariaDB takes no parentheses around its points
    "multilinestring": f"({_LINE})",
    "multicurve": f"({_LINE})",
    "compoundcurve": f"({_LINE})",
    "curvepolygon": _RING,
    "multipolygon": f"({_RING})",
    "multisurface": f"({_RING})",
    "polyhedralsurface": f"({_RING})",
    "tin": f"({_RING})",
    "geometrycollection": f"POINT({_POINT})",
}
_ALIASES = {"geometry": "point", "geography": "point", "geomcollection": "geometrycollection"}


def shape_pattern(stated: ColumnType, dialect: Dialect) -> str | None:
    """The n-th example of a spatial type, with {n} for n. None for any other type.

    >>> shape_pattern(ColumnType("geometry", arguments=("LineStringZ", "4326")), "postgresql")
    'SRID=4326;LINESTRING Z(0 0 0, {n} 1 0)'
    """
    if dialect == "mysql":
        kind = _ALIASES.get(stated.name, stated.name)
        return f"{kind.upper()}({_BODIES[kind]})" if kind in _BODIES else None
    if stated.name not in ("geometry", "geography"):
        return None
    subtype, srid, *_ = (*stated.arguments, "", "")  # PostGIS has geometry(PointZM, 4326)
    kind = subtype.lower().rstrip("zm")
    extra, kind = subtype[len(kind) :].upper(), _ALIASES.get(kind, kind) or "point"
    if kind not in _BODIES:
        return None
    text = f"{kind.upper()}({_BODIES[kind]})"
    if extra:
        text = re.sub(r"[^ (,]+ [^ ),]+", lambda point: point[0] + " 0" * len(extra), text)
        text = re.sub(r"[A-Z]+", lambda word: f"{word[0]} {extra}", text)
    return f"SRID={srid};{text}" if srid.isdecimal() else text
