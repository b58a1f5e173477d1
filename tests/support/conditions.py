"""Schemas with conditional rules, and one with subtypes that are still to be defined."""

from ormcore.language.entry.subtype_rules import read_definition
from ormcore.schema.constraints import Compares, Conditional, Has, Not, ValueRange
from support.build import Build


def patients():
    return (
        Build()
        .entity("Patient", "nr", "integer")
        .entity("Gender", "code", among=["M", "F", "X"])
        .entity("Ward", "name")
        .value("Age", "integer")
        .value("Date", "date")
        .fact("sex", "Patient", "Gender", unique="0", mandatory="0", reading="{0} is of {1}")
        .fact("age", "Patient", "Age", unique="0", reading="{0} has {1}")
        .fact("came", "Patient", "Date", reading="{0} was seen on {1}")
        .fact("smokes", "Patient")
        .fact("bed", "Ward", "Patient", unique="1", reading="{0} holds {1}")
        .subtype("HighRisk", "Patient")
        .subtype("Veteran", "Patient")
    )


def defined(build=None, **conditions):
    """The schema with a definition of each named subtype, which has the id "<subtype>.is"."""
    schema = (build or patients()).done()
    rules = [
        read_definition(schema, name, f"Each {name} is a Patient who {text}.").but(id=f"{name}.is")
        for name, text in conditions.items()
    ]
    return schema.with_constraints([*schema.constraints, *rules])


def has(fact, *values):
    """That an instance plays the first role of a binary, perhaps with one of some values."""
    ranges = tuple(ValueRange(low=value, high=value) for value in values)
    return Has(subject=f"{fact}.0", value_role=f"{fact}.1", ranges=ranges)


def table(name, **columns):
    """An entity type with a binary for each column. A type that ends in "?" is optional."""
    build = Build().entity(name, "id", "integer")
    for column, kind in columns.items():
        values = kind if isinstance(kind, list) else ()
        title, optional = column.replace("_", " ").title(), kind[-1] == "?"
        if kind in ("ref", "ref?"):
            build.entity(title, "id", "integer")
        else:
            build.value(title, "text" if values else kind.rstrip("?"), among=values)
        reading, total = "{0} has {1}", "" if optional else "0"
        build.fact(column, name, title, unique="0", mandatory=total, reading=reading)
    return build


def ruled(build, **fields):
    """The schema with one more conditional rule, "rule", which is about its first type."""
    return build.add(Conditional, id="rule", about=next(iter(build.types)), **fields).done()


def _staff():
    build = table("Employee").value("Permission", among=["read", "write", "admin"])
    build.fact("may", "Employee", "Permission", unique="01", reading="{0} has {1}")
    return build.subtype("Administrator", "Employee")


def _seats():
    build = Build().entity("Seat", objectifies="sits").entity("Board", "name")
    build.entity("Member", "name").fact(
        "sits", "Member", "Board", unique="01", reading="{0} sits on {1}"
    )
    return build.fact("chairs", "Seat", reading="{0} is the chair")


_LATE = Compares(left=has("finished_at"), operator=">=", right=has("started_at"))

RULED = {
    "parcel": ruled(
        table("Parcel", status=["packed", "sent"], sent_date="date?"),
        where=has("status", "sent"),
        then=has("sent_date"),
        both_ways=True,
    ),
    "lease": ruled(
        table("Lease", parcel="ref", status=["active", "over"]),
        where=has("status", "active"),
        unique=(has("parcel"),),
    ),
    "pilot": ruled(
        table("Pilot", handle="text", deleted_at="datetime?"),
        where=Not(part=has("deleted_at")),
        unique=(has("handle"),),
    ),
    "note": ruled(
        table("Note", kind=["text", "link", "photo"])
        .value("Reminder", "datetime")
        .fact("due", "Note", "Reminder", unique="01", reading="{0} has {1}"),
        where=has("kind", "link"),
        then=Not(part=has("due")),
    ),
    "part": ruled(
        table("Part", whole="ref?", amount="decimal"),
        where=Not(part=has("whole")),
        then=has("amount", "1.00"),
    ),
    "job": ruled(
        table("Job", status=["new", "done"], started_at="datetime?", finished_at="datetime?"),
        where=has("status", "done"),
        then=_LATE,
    ),
    "employee": ruled(_staff(), where=has("may", "admin"), then=Has(subject="Administrator")),
    "seat": ruled(
        _seats(), where=Has(subject="chairs.0"), unique=(Has(subject="Seat", value_role="sits.1"),)
    ),
}
