"""A schema with subtypes that are still to be defined."""

from ormcore.language.entry.subtype_rules import read_definition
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
