"""Small schemas for tests. A type's id is its name, and the roles of fact "f" are "f.0", "f.1"."""

from ormcore.schema.constraints import (
    Mandatory,
    RoleSequence,
    SetComparison,
    Uniqueness,
    ValueConstraint,
    ValueRange,
)
from ormcore.schema.elements import DataType, FactType, ObjectType, Reading, Role, Subtyping
from ormcore.schema.model import Schema


class Build:
    def __init__(self):
        self.types, self.facts, self.subtypings, self.constraints = {}, [], [], []

    def value(self, name, kind="text", size=None, among=(), **fields):
        self.types[name] = ObjectType(
            id=name, name=name, kind="value", data_type=DataType(kind=kind), domain_size=size
        ).but(**fields)
        return self.among(name, *among) if among else self

    def entity(self, name, mode="", kind="text", size=None, among=(), **fields):
        """With a mode, also the value type "<name>_<mode>" and the fact type "<name>_ref"."""
        self.types[name] = ObjectType(id=name, name=name, reference_mode=mode, **fields)
        if mode:
            self.value(f"{name}_{mode}", kind, size, among)
            self.fact(f"{name}_ref", name, f"{name}_{mode}", unique="0 1", mandatory="0")
            self.types[name] = self.types[name].but(identifier=f"{name}_ref.u1")
        return self

    def fact(self, name, *players, unique="", mandatory="", reading=None, inverse=None):
        """unique="01 2" is two keys, with ids "f.u01" and "f.u2"; mandatory="0" gives "f.m0"."""
        roles = tuple(Role(id=f"{name}.{at}", player=each) for at, each in enumerate(players))
        ids = tuple(role.id for role in roles)
        verb = "has" if name.endswith("_ref") else name
        text = reading or f"{{0}} {verb} {' with '.join(f'{{{n}}}' for n in range(1, len(ids)))}"
        readings = [Reading(roles=ids, text=text.strip())]
        readings += [Reading(roles=ids[::-1], text=inverse)] if inverse else []
        self.facts.append(FactType(id=name, name=name, roles=roles, readings=tuple(readings)))
        for key in unique.split():
            self.add(Uniqueness, id=f"{name}.u{key}", roles=tuple(ids[int(at)] for at in key))
        for at in mandatory.replace(" ", ""):
            self.add(Mandatory, id=f"{name}.m{at}", roles=(ids[int(at)],))
        return self

    def subtype(self, name, *supertypes):
        """The arrows have ids such as "Employee<Person"."""
        if name not in self.types:
            self.types[name] = ObjectType(id=name, name=name, kind=self.types[supertypes[0]].kind)
        for at, each in enumerate(supertypes):
            arrow = Subtyping(id=f"{name}<{each}", subtype=name, supertype=each, identifies=not at)
            self.subtypings.append(arrow)
        return self

    def identify(self, name, *roles):
        """Gives an entity type the external uniqueness constraint "<name>.id" as identifier."""
        self.types[name] = self.types[name].but(identifier=f"{name}.id")
        return self.add(Uniqueness, id=f"{name}.id", roles=roles)

    def among(self, subject, *values):
        """A value constraint "<subject>.values". A pair is a range."""
        pairs = [each if isinstance(each, tuple) else (each, each) for each in values]
        ranges = tuple(ValueRange(low=low, high=high) for low, high in pairs)
        return self.add(ValueConstraint, id=f"{subject}.values", subject=subject, ranges=ranges)

    def compare(self, kind, *sequences, **fields):
        """A subset, equality or exclusion. A sequence is role ids with spaces between."""
        parts = tuple(RoleSequence(roles=tuple(each.split())) for each in sequences)
        return self.add(SetComparison, kind=kind, sequences=parts, **fields)

    def add(self, constraint_class, **fields):
        self.constraints.append(constraint_class(**{"id": f"c{len(self.constraints)}"} | fields))
        return self

    def done(self):
        return Schema(
            object_types=tuple(self.types.values()),
            fact_types=tuple(self.facts),
            subtypings=tuple(self.subtypings),
            constraints=tuple(self.constraints),
        )


def orders():
    """The report's domain."""
    return (
        Build()
        .entity("Customer", "name")
        .entity("Order", "nr", "integer")
        .entity("Product", "name")
        .entity("Line Info")
        .value("Date", "date")
        .value("Quantity", "integer")
        .fact(
            "places", "Customer", "Order", unique="1", mandatory="1", inverse="{0} is placed by {1}"
        )
        .fact("dated", "Order", "Date", unique="0", mandatory="0", reading="{0} was placed on {1}")
        .fact("has", "Order", "Line Info", unique="1", mandatory="01", inverse="{0} is on {1}")
        .fact("of", "Line Info", "Product", unique="0", mandatory="0", reading="{0} is of {1}")
        .fact("for", "Line Info", "Quantity", unique="0", mandatory="0", reading="{0} is for {1}")
        .identify("Line Info", "has.0", "of.1")
        .done()
    )
