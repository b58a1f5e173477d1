"""The formal derivation path of a subtype as its definition, where the path is that simple."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from ormcore.formats.norma.notes import is_partial
from ormcore.formats.norma.restrictions import read_value_ranges
from ormcore.formats.norma.role_paths import Unsupported
from ormcore.formats.norma.roles import RoleTable
from ormcore.formats.norma.source import OPERATORS, ModelFile, id_of, name_of
from ormcore.formats.xml import Element, child, children, flag, text_at
from ormcore.schema.constraints import Condition, Has, ValueRange
from ormcore.schema.constraints.conditions import ALWAYS, all_of, any_of
from ormcore.schema.constraints.operators import mirrored
from ormcore.schema.elements import ObjectType
from ormcore.schema.identification import simple_chain
from ormcore.schema.model import Schema
from ormcore.values.stated_ranges import closed, ranges_as_read, ranges_where

_FUNCTIONS = OPERATORS | {"Equals": OPERATORS["Equal"], "NotEquals": OPERATORS["NotEqual"]}


def read_formal_rule(
    source: ModelFile, roles: RoleTable, schema: Schema, subtype: ObjectType
) -> Condition | None:
    """The condition in a subtype's derivation path; None if it says more than a condition can."""
    holder = child(source.objects[subtype.id], "SubtypeDerivationRule")
    if holder is None or is_partial(holder):
        return None
    leads = children(holder, "*", "PathComponents|PathComponent", "*")
    try:
        return any_of([_RuleReader(source, roles, schema, lead).read(subtype) for lead in leads])
    except Unsupported:
        return None


@dataclass
class _Step:
    """A pathed role or a root, and what follows it: all of that, or for a choice any of it."""

    element: Element
    onward: list["_Step"] = field(default_factory=list)
    is_choice: bool = False


class _RuleReader:
    def __init__(self, source: ModelFile, roles: RoleTable, schema: Schema, lead: Element) -> None:
        self._source, self._roles, self._schema, self._lead = source, roles, schema, lead
        self._compared: dict[str, tuple[ValueRange, ...]] = {}  # by step, until it is read

    def read(self, subtype: ObjectType) -> Condition:
        root = child(self._lead, "RootObjectType")
        above = "" if root is None else root.get("ref", "")
        correlated = self._lead.iter("{*}ObjectUnifier", "{*}CorrelatedWith")
        if root is None or above not in self._schema.lineage(subtype.id)[1:] or [*correlated]:
            raise Unsupported
        self._read_comparisons()
        start = _Step(root)
        self._add_path(start, self._lead)
        own = self._ranges(start, above)
        found = all_of(
            [self._on_instance(start), Has(subject=above, ranges=own) if own else ALWAYS]
        )
        if self._compared or found == ALWAYS:
            raise Unsupported
        return found

    def _add_path(self, last: _Step, path: Element) -> None:
        """Hangs the roles of a path, and then its branches, from the step before it."""
        for pathed in children(path, "PathedRoles", "PathedRole"):
            last.onward.append(_Step(pathed))
            last = last.onward[-1]
        branches = children(path, "SubPaths", "SubPath")
        operator = path.get("SplitCombinationOperator", "And") if len(branches) > 1 else "And"
        if flag(path, "SplitIsNegated") or operator not in ("And", "Or"):
            raise Unsupported
        if operator == "Or" and self._compared:  # a comparison holds across the branches
            raise Unsupported
        split = _Step(path, is_choice=operator == "Or")
        last.onward += [split] * bool(branches)
        for branch in branches:
            if child(branch, "RootObjectType") is not None:
                raise Unsupported
            split.onward.append(option := _Step(branch))
            self._add_path(option, branch)

    def _on_instance(self, step: _Step) -> Condition:
        """What the steps after one that stands for the subtype's own instance ask of it."""
        parts = [
            self._on_instance(after) if after.element.get("ref") is None else self._entered(after)
            for after in step.onward
        ]
        return any_of(parts) if step.is_choice else all_of(parts)

    def _entered(self, entry: _Step) -> Condition:
        """What a path asks by entering a fact type or a subtype arrow from the instance."""
        role, purpose = self._role(entry), entry.element.get("Purpose")
        if purpose == "SameFactType" or self._ranges(entry, role):
            raise Unsupported
        if arrow := self._schema.subtyping.get(role):
            other_end = self._next_in_fact(entry)
            member = Has(subject=arrow.subtype)
            if other_end and self._ranges(other_end, role):
                raise Unsupported
            return all_of([member, self._on_instance(other_end)]) if other_end else member
        far = self._next_in_fact(entry)
        if far is None or far.element.get("ref") in self._roles.boolean:
            is_false = far and any(r.low != "True" for r in self._written(far) if r.low != "true")
            if far and (far.onward or is_false):
                raise Unsupported
            return Has(subject=role)
        value_role, ranges = self._role(far), self._identifying_ranges(far)
        if self._schema.fact_of.get(value_role) is not self._schema.fact_of[role]:
            raise Unsupported
        return Has(subject=role, value_role=value_role if ranges else None, ranges=ranges)

    def _identifying_ranges(self, step: _Step) -> tuple[ValueRange, ...]:
        """The ranges at a step, or at the end of a way from there to the value that names it."""
        role = self._role(step)
        ranges = self._ranges(step, role)
        if not step.onward:
            return ranges
        entry, chain = step.onward[0], simple_chain(self._schema, self._schema.player[role])
        near = next((part.near for part in chain if part.fact), None)
        far = self._next_in_fact(entry) if entry.element.get("ref") == near else None
        if ranges or far is None or self._ranges(entry, self._role(entry)):
            raise Unsupported
        return self._identifying_ranges(far)

    def _next_in_fact(self, entry: _Step) -> _Step | None:
        if entry.onward and entry.onward[0].element.get("Purpose") != "SameFactType":
            raise Unsupported
        return next(iter(entry.onward), None)

    def _role(self, step: _Step) -> str:
        element = step.element
        role = self._roles.real.get(element.get("ref", ""), "")
        optional = flag(element, "IsNegated") or element.get("Purpose") == "PostOuterJoin"
        if optional or role not in self._schema.player:
            raise Unsupported
        return role

    def _written(self, step: _Step, subject: str = "") -> Iterator[ValueRange]:
        for limit in children(step.element, "ValueRestriction", "*"):
            yield from read_value_ranges(self._schema, limit, subject)

    def _ranges(self, step: _Step, subject: str) -> tuple[ValueRange, ...]:
        """The values that a step is limited to, by a restriction of its own or by comparisons."""
        written = tuple(self._written(step, subject))
        compared = self._compared.pop(id_of(step.element), ())
        if (written and compared) or flag(step.element, "IsNegated"):
            raise Unsupported
        return written or (compared and ranges_as_read(self._schema, subject, compared))

    def _read_comparisons(self) -> None:
        """Reads the conditions that compare one step with a constant."""
        calculations = {id_of(c): c for c in children(self._lead, "CalculatedValues", "*")}
        functions = {id_of(f): f for f in children(self._source.model, "Functions", "*")}
        for condition in children(self._lead, "Conditions", "*"):
            calculation = calculations.get(condition.get("ref", ""), condition)
            used = (functions.get(f.get("ref", "")) for f in children(calculation, "Function"))
            function = next(used, None)
            operator = None if function is None else _FUNCTIONS.get(name_of(function))
            if function is None or operator is None:
                raise Unsupported
            operands = _operands(function, calculation)
            if [operand.get("ref") is None for operand in operands] == [True, False]:
                operands, operator = operands[::-1], mirrored(operator)
            if len(operands) != 2 or not (constant := text_at(operands[1], "Value")):
                raise Unsupported
            step, ranges = operands[0].get("ref", ""), ranges_where(operator, constant.strip("'"))
            if step in self._compared and not (ranges := closed(self._compared[step], ranges)):
                raise Unsupported
            self._compared[step] = ranges


def _operands(function: Element, calculation: Element) -> list[Element]:
    """The sources of a calculation's inputs, in the order of its function's parameters."""
    return [
        operand
        for parameter in children(function, "Parameters", "*")
        for given in children(calculation, "Inputs", "*")
        if any(named.get("ref") == id_of(parameter) for named in children(given, "Parameter"))
        for operand in children(given, "Source", "*")
    ]
