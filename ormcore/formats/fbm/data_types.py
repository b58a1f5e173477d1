"""Boston's data types as ormgrid's."""

from ormcore.formats.fbm.source import FbmFile, name_of
from ormcore.formats.xml import Element
from ormcore.schema.elements import DataKind, DataType

_BITS = {"Tiny": 8, "Small": 16, "Big": 64, "Large": 64}
# By the start of the name: "Text" covers the fixed, variable and large lengths.
_KINDS: dict[str, DataKind] = {
    "DataTypeNotSet": "unspecified",
    "Text": "text",
    "NumericAutoCounter": "counter",
    "NumericSigned": "integer",
    "NumericUnsigned": "integer",
    "NumericFloat": "float",
    "NumericDecimal": "decimal",
    "NumericMoney": "money",
    "AutoUUID": "uuid",
    "NumericUUID": "uuid",
    "RawData": "binary",
    "TemporalAutoTimestamp": "datetime",
    "TemporalDateAndTime": "datetime",
    "TemporalDateTime": "datetime",
    "TemporalDate": "date",
    "TemporalTime": "time",
    "Logical": "boolean",
    "Boolean": "boolean",
    "OtherObjectID": "counter",
    "OtherRowID": "counter",
}


def read_data_type(source: FbmFile, value_type: Element) -> DataType:
    """The data type of a <ValueType>."""
    name = value_type.get("DataType", "").strip() or "DataTypeNotSet"
    kind = next((kind for start, kind in _KINDS.items() if name.startswith(start)), None)
    length = source.count(value_type, "DataTypeLength") or None
    precision = source.count(value_type, "DataTypePrecision") or None
    match kind:
        case None:
            message = f"Its data type, {name}, is unknown and is left unset."
            source.note(name_of(value_type), message)
            return DataType()
        case "integer":
            bits = next((bits for word, bits in _BITS.items() if word in name), 32)
            return DataType(kind=kind, bits=bits, unsigned="Unsigned" in name)
        case "text" | "binary":
            return DataType(kind=kind, length=length, fixed_length="FixedLength" in name)
        case "decimal" | "money" if length and precision:
            # Files differ in which of the two counts all digits, but that one is never smaller.
            scale = min(length, precision) if length != precision else None
            return DataType(kind=kind, length=max(length, precision), scale=scale)
        case "decimal" | "money":
            return DataType(kind=kind, length=length, scale=precision)
    return DataType(kind=kind, yes_no=name.endswith("YesNo"))
