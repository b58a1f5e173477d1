"""Schemas with rules that turn on a shared instance or on a value, for the review to find again."""

from ormcore.schema.constraints import (
    Conditional,
    Has,
    JoinPath,
    Not,
    PathStep,
    RoleSequence,
    SetComparison,
    ValueComparison,
    ValueRange,
)
from support.build import Build


def having(fact, *values):
    ranges = tuple(ValueRange(low=value, high=value) for value in values)
    return Has(subject=f"{fact}.0", value_role=f"{fact}.1", ranges=ranges)


def people(build, name, *examples):
    return build.entity(name, "name", personal=True, examples=examples)


def pharmacy():
    """Nobody is prescribed a drug that they themselves are allergic to."""
    build = people(Build(), "Patient", "Rosa", "Ben", "Chen")
    build.entity("Drug", "name", examples=("Aspirin", "Codeine", "Insulin"))
    build.fact("allergic", "Patient", "Drug", unique="01", reading="{0} is allergic to {1}")
    build.fact("takes", "Patient", "Drug", unique="01", reading="{0} is prescribed {1}")
    return build.compare("exclusion", "allergic.0 allergic.1", "takes.0 takes.1")


def surgery():
    """The same by way of a visit, at which only a doctor with a licence prescribes."""
    build = people(people(Build(), "Patient", "Rosa", "Ben", "Chen"), "Doctor", "Uma", "Vic")
    build.entity("Drug", "name", examples=("Aspirin", "Codeine", "Insulin")).value("Date", "date")
    build.fact("sees", "Patient", "Doctor", "Date", unique="012", reading="{0} saw {1} on {2}")
    build.entity("Visit", objectifies="sees")
    build.fact("allergic", "Patient", "Drug", unique="01", reading="{0} is allergic to {1}")
    build.fact("licensed", "Doctor", "Drug", unique="01", reading="{0} is licensed for {1}")
    build.fact("gives", "Visit", "Drug", unique="01", reading="{0} prescribes {1}")
    visit = PathStep(predicate="sees", variables=(0, 1, 2), object=3)
    steps = visit, PathStep(predicate="gives", variables=(3, 4))
    for kind, at, fact in (("exclusion", 0, "allergic"), ("subset", 1, "licensed")):
        path = JoinPath(steps=steps, outputs=(at, 4))
        joined = RoleSequence(roles=(f"sees.{at}", "gives.1"), path=path)
        sides = joined, RoleSequence(roles=(f"{fact}.0", f"{fact}.1"))
        build.add(SetComparison, kind=kind, sequences=sides)
    return build


def returns():
    """A parcel that is sent back goes to whoever sent it."""
    build = people(Build(), "Customer", "Ann", "Bob", "Chen").entity("Parcel", "nr", "integer")
    build.fact("sent", "Parcel", "Customer", unique="0", reading="{0} was sent by {1}")
    build.fact("back", "Parcel", "Customer", unique="0", reading="{0} was returned to {1}")
    return build.compare("subset", "back.0 back.1", "sent.0 sent.1")


def staff():
    """An employee with the permission 'admin' is an administrator."""
    build = people(Build(), "Employee", "Ann", "Bob", "Chen").subtype("Administrator", "Employee")
    build.value("Permission", examples=("admin", "read", "write"))
    build.fact("may", "Employee", "Permission", unique="01", reading="{0} has {1}")
    rule = {"where": having("may", "admin"), "then": Has(subject="Administrator")}
    return build.add(Conditional, about="Employee", **rule)


def members():
    """A junior member is a pupil, and has no vote."""
    build = people(Build(), "Member", "Ann", "Bob", "Chen").subtype("Pupil", "Member")
    build.value("Grade", among=("junior", "senior", "honorary"))
    build.fact("graded", "Member", "Grade", unique="0", reading="{0} has {1}")
    build.fact("votes", "Member", reading="{0} votes")
    for then in (Has(subject="Pupil"), Not(part=Has(subject="votes.0"))):
        build.add(Conditional, about="Member", where=having("graded", "junior"), then=then)
    return build


def leases():
    """A flat has one active lease at most, and a lease ends after it starts."""
    build = Build().entity("Lease", "nr", "integer").entity("Flat", "nr", "integer")
    build.value("Status", among=("active", "ended")).value("Date", "date")
    build.fact("of", "Lease", "Flat", unique="0", mandatory="0", reading="{0} is for {1}")
    build.fact("status", "Lease", "Status", unique="0", mandatory="0", reading="{0} has {1}")
    build.fact("ends", "Lease", "Date", unique="0", reading="{0} ends on {1}")
    build.fact("starts", "Lease", "Date", unique="0", reading="{0} starts on {1}")
    build.add(ValueComparison, roles=("starts.1", "ends.1"), operator="<")
    return build.add(
        Conditional, about="Lease", where=having("status", "active"), unique=(having("of"),)
    )


def _permissions():
    build = people(Build(), "Employee", "Ann", "Bob", "Chen")
    build.value("Permission", among=("admin", "audit", "write"))
    return build.fact("may", "Employee", "Permission", unique="01", reading="{0} has {1}")


def duties():
    """Nobody has both 'admin' and 'audit', though other permissions go together."""
    rule = {"where": having("may", "admin"), "then": Not(part=having("may", "audit"))}
    return _permissions().add(Conditional, about="Employee", **rule)


def grants():
    """Whoever has 'admin' does not grant it, though that is fine for other permissions."""
    build = _permissions()
    build.fact("grants", "Employee", "Permission", unique="01", reading="{0} grants {1}")
    rule = {"where": having("may", "admin"), "then": Not(part=having("grants", "admin"))}
    return build.add(Conditional, about="Employee", **rule)


def workflow():
    """An open ticket cannot be opened again, though a held one can be held again."""
    build = Build().entity("Status", "code", among=("open", "held", "closed"))
    build.fact("next", "Status", "Status", unique="01", reading="{0} changes to {1}")
    is_open = Has(subject="Status", ranges=having("next", "open").ranges)
    rule = {"where": is_open, "then": Not(part=having("next", "open"))}
    return build.add(Conditional, about="Status", **rule)


ORIGINALS = (pharmacy, surgery, returns, staff, members, leases)
FOR_CERTAIN_VALUES = (
    duties,
    grants,
    workflow,
)  # where a key, two routes or a ring would be too wide
