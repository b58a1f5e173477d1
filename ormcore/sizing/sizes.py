"""The most instances that each type can have, from inequalities applied until none lowers a bound.

None stands for ∞. Nothing here counts up to a size, so a bound of a million costs what 2 does.
"""

from collections import Counter, deque
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from math import prod

from ormcore.schema.identification import ref_sch
from ormcore.schema.model import Schema, once_per_schema, reachable
from ormcore.sizing.domains import domain_limits
from ormcore.sizing.inequalities import inequalities
from ormcore.sizing.premises import UNBOUNDED_FROM, Inequality, Premise
from ormcore.sizing.quantities import Quantity
from ormcore.sizing.rings import ring_premises
from ormcore.values.domains.domain import dom_size

# A cycle of frequencies can wear a bound down in many small steps. Every step leaves a true
# bound, so stopping is safe; the prover finds such a cycle by its ratio instead.
_MOST_LOWERINGS = 24


@dataclass(frozen=True, slots=True, eq=False)
class Bound:
    """An upper bound, with the premises and the other bounds that give it."""

    subject: Quantity
    size: int
    support: "Support" = ()

    def chain(self) -> list["Bound"]:
        """This bound and all that it rests on, nearest first."""
        return reachable([self], lambda bound: [b for b in bound.support if isinstance(b, Bound)])


Support = tuple[Premise | Bound, ...]
"""The reasons for a conclusion."""


def premises_of(support: Support) -> list[Premise]:
    """All the premises behind some reasons, each bound's own before those that it rests on."""
    found = reachable(support, lambda reason: reason.support if isinstance(reason, Bound) else ())
    return [reason for reason in found if not isinstance(reason, Bound)]


def constraints_of(support: Support) -> tuple[str, ...]:
    """The ids of all the constraints behind some reasons."""
    return tuple(dict.fromkeys(c for premise in premises_of(support) for c in premise.constraints))


@dataclass
class Bounds:
    """The upper bound on each quantity (the report's Size). One that it lacks is unbounded."""

    sizes: dict[Quantity, int] = field(default_factory=dict)
    why: dict[Quantity, Bound] = field(default_factory=dict)

    def lower(self, bound: Bound) -> bool:
        """Records a bound if it is tighter than the known one, and says whether it was."""
        if bound.size >= self.sizes.get(bound.subject, UNBOUNDED_FROM):
            return False
        self.sizes[bound.subject], self.why[bound.subject] = bound.size, bound
        return True

    def copy(self) -> "Bounds":
        return Bounds(dict(self.sizes), dict(self.why))


Dependants = dict[Quantity, list[Inequality]]
"""For each quantity, the inequalities that have it on their larger side."""


@once_per_schema
def size_premises(schema: Schema) -> list[Premise]:
    """All that an enforceable schema says about sizes: by values, structure, constraints, rings."""
    return [*domain_limits(schema), *inequalities(schema), *ring_premises(schema)]


def max_size(rules: Iterable[Inequality]) -> Bounds:
    """The bounds that rest on no other, such as a count of values (the first MaxSize).

    That is DomSize or a stated maximum where there is one, and else ∞.
    """
    bounds = Bounds()
    for rule in rules:
        if not rule.large and (size := rule.limit({})) is not None:
            bounds.lower(Bound(rule.small, size, (rule,)))
    return bounds


def max_size_by_identifier(schema: Schema, type_id: str) -> int | None:
    """How many identifiers a type has: its values, or the product over its parts (MaxSize).

    A unary part is a yes or a no, and an optional part may also be missing.
    """
    known: dict[str, int | None] = {}

    def size_of(part_type: str) -> int | None:
        if part_type not in known:
            known[part_type] = None
            known[part_type] = (
                dom_size(schema, part_type) if is_value(part_type) else product_for(part_type)
            )
        return known[part_type]

    def is_value(part_type: str) -> bool:
        return schema.types[part_type].kind == "value"

    def product_for(composite: str) -> int | None:
        scheme = ref_sch(schema, composite)
        if scheme is None:
            return None
        factors = []
        for part in scheme.parts:
            size = size_of(part.type) if part.type in schema.types else 1
            optional = part.near is not None and not schema.is_mandatory(part.near)
            factors.append(None if size is None else size + optional)
        finite = [factor for factor in factors if factor is not None]
        return prod(finite) if len(finite) == len(factors) or 0 in finite else None

    size = size_of(type_id)
    return size if size is not None and size < UNBOUNDED_FROM else None


def resize(bounds: Bounds, dependants: Dependants, changed: Iterable[Quantity]) -> list[Quantity]:
    """Applies inequalities until none lowers a bound (ReSize). Returns what it lowered."""
    to_do, lowered = deque(changed), Counter[Quantity]()
    while to_do:
        for rule in dependants.get(to_do.popleft(), ()):
            size = rule.limit(bounds.sizes)
            if size is None or size >= bounds.sizes.get(rule.small, UNBOUNDED_FROM):
                continue
            if size == 0 or lowered[rule.small] < _MOST_LOWERINGS:
                bounds.lower(Bound(rule.small, size, (rule, *_causes(bounds, rule))))
                lowered[rule.small] += 1
                to_do.append(rule.small)
    return list(lowered)


def calc_sizes(schema: Schema, limits: Mapping[str, int] | None = None) -> dict[str, int | None]:
    """How many instances each object type and fact type can have at most (CalcSizes).

    `limits` caps some object types or roles further. The schema must be enforceable.
    """
    unlimited, dependants = _fixed_point(schema)
    bounds = unlimited.copy()
    limited = [Bound(subject, limit) for subject, limit in (limits or {}).items()]
    resize(bounds, dependants, [bound.subject for bound in limited if bounds.lower(bound)])
    return {subject: bounds.sizes.get(subject) for subject in (*schema.types, *schema.facts)}


@once_per_schema
def _fixed_point(schema: Schema) -> tuple[Bounds, Dependants]:
    """The bounds under no further limit, from which any limit can go on."""
    rules = [premise for premise in size_premises(schema) if isinstance(premise, Inequality)]
    bounds, dependants = max_size(rules), dependants_of(rules)
    resize(bounds, dependants, list(bounds.sizes))
    return bounds, dependants


def dependants_of(rules: Iterable[Inequality]) -> Dependants:
    """The inequalities, by each quantity on their larger side."""
    dependants: Dependants = {}
    for rule in rules:
        for quantity in rule.large:
            dependants.setdefault(quantity, []).append(rule)
    return dependants


def _causes(bounds: Bounds, rule: Inequality) -> tuple[Bound, ...]:
    """The bounds that a rule has just used. In a product, one zero is enough."""
    used = [bounds.why[quantity] for quantity in rule.large if quantity in bounds.why]
    zeros = [bound for bound in used if bound.size == 0 and bound.subject not in rule.optional]
    return (zeros[0],) if zeros and not rule.added else tuple(used)
