"""What an edit takes away, so that the modeller can be told before it does."""

from ormcore.language.constraints import verbalize_constraint
from ormcore.language.object_types import verbalize_subtyping
from ormcore.language.readings import fact_phrase
from ormcore.schema.comparison import Comparison, only_in
from ormcore.schema.constraints import Constraint, subjects_of
from ormcore.schema.edits.implied import is_implied
from ormcore.schema.identification import ref_sch
from ormcore.schema.model import Schema
from ormcore.values.domains.ranges import canonical_ranges


def losses(before: Schema, after: Schema, meant: str = "") -> list[str]:
    """A line for each thing that is gone, other than the one that the edit was `meant` to remove.

    The constraints within a fact type that goes along are counted with it rather than listed.
    """
    comparison = Comparison(before, after, canonical_ranges)
    types = only_in(comparison.object_types, new=False)
    facts = only_in(comparison.fact_types, new=False)
    lines = [f"The type {subject.name}" for subject in types if subject.id != meant]
    lines += [_fact_line(before, fact.id) for fact in facts if fact.id != meant]
    lines += [
        f"The subtyping “{verbalize_subtyping(before, arrow).removesuffix('.')}”"
        for arrow in only_in(comparison.subtypings, new=False)
        if arrow.id != meant
    ]
    lines += [
        f"The constraint “{verbalize_constraint(before, constraint, brief=True).removesuffix('.')}”"
        for constraint in (each.old for each in comparison.constraints if each.old)
        if constraint.id != meant and _is_listed(before, after, constraint, meant)
    ]
    return lines + _of_surviving_types(before, after) + _of_sample(before, after)


def _fact_line(schema: Schema, fact_id: str) -> str:
    placed = schema.constraints_on(*schema.facts[fact_id].role_ids)
    count = sum(_inside(schema, constraint) for constraint in placed)
    constraints = f", with {_counted(count, 'constraint')}" if count else ""
    return f"The fact type “{fact_phrase(schema, fact_id)}”{constraints}"


def _inside(schema: Schema, constraint: Constraint) -> bool:
    return schema.is_internal(subjects_of(constraint)) and not is_implied(constraint)


def _is_listed(before: Schema, after: Schema, constraint: Constraint, meant: str) -> bool:
    if is_implied(constraint):
        return False
    if kept := after.constraint.get(constraint.id):
        return kept.kind != "conditional" and len(subjects_of(kept)) < len(subjects_of(constraint))
    if not _inside(before, constraint):
        return True
    fact = before.fact_of[subjects_of(constraint)[0]].id
    return fact == meant or fact in after.facts


def _of_surviving_types(before: Schema, after: Schema) -> list[str]:
    lines: list[str] = []
    for old in before.object_types:
        new = after.types.get(old.id, old)
        if old.objectifies and old.objectifies not in after.facts and old.id in after.types:
            lines.append(f"The objectification as {old.name}, which stays as a plain type")
        if old.id in after.types and ref_sch(before, old.id) and not ref_sch(after, old.id):
            lines.append(f"The identifier of {old.name}")
        if (fewer := len(old.examples) - len(new.examples)) > 0:
            lines.append(f"{_counted(fewer, 'example value')} of {old.name}")
    return lines


def _of_sample(before: Schema, after: Schema) -> list[str]:
    facts = len(before.sample.facts) - len(after.sample.facts)
    instances = len(before.sample.instances) - len(after.sample.instances)
    parts = [_counted(n, noun) for n, noun in ((facts, "fact"), (instances, "instance")) if n > 0]
    return [f"{' and '.join(parts)} of the sample population"] if parts else []


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
