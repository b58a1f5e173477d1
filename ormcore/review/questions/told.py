"""The part of an example that its reader is told, as a population of its own."""

from ormcore.checker import Fact
from ormcore.review.questions.exhibits import Example
from ormcore.schema.identification import ref_sch
from ormcore.schema.population import Population, Row


def told_population(example: Example) -> Population:
    """The fact types and types that a question speaks of, with the rows around its instances."""
    view, whole = example.view, example.population
    facts = [element for element in example.told_elements if element in view.facts]
    types = [element for element in example.told_elements if element in view.types]
    types += [role.player for fact in facts for role in view.facts[fact].roles]
    nested = [f for f in facts if f in view.objectifier and view.objectifier[f].id in types]

    def cells(fact: str, at: int) -> Row:
        row = whole.facts[fact][at]
        return (*row, whole.objects[fact][at]) if fact in nested else row

    keys = {*example.told_keys, *(key for _, row in example.told_facts for key in row)}
    rows = {(fact, at): cells(fact, at) for fact in facts for at in range(len(whole.facts[fact]))}
    while more := {key for row in rows.values() if keys.intersection(row) for key in row} - keys:
        keys |= more
    kept = {f: [at for g, at in rows if g == f and keys.issuperset(rows[g, at])] for f in facts}
    return Population(
        {t: tuple(key for key in whole.instances[t] if key in keys) for t in types},
        {fact: tuple(whole.facts[fact][at] for at in kept[fact]) for fact in facts},
        {fact: tuple(whole.objects[fact][at] for at in kept[fact]) for fact in nested},
        whole.values,
    )


def further_facts(example: Example) -> list[Fact]:
    """The rows of `told_population` that the sentence leaves out."""
    facts = told_population(example).facts.items()
    return [(f, row) for f, rows in facts for row in rows if (f, row) not in example.told_facts]


def seen_facts(example: Example, further: bool = False) -> set[Fact]:
    """The facts that the reader is told, and those that captions such as "Room (North, 1)" show."""
    view, whole = example.view, example.population
    seen = {*example.told_facts, *(further_facts(example) if further else ())}
    keys = list(example.told_keys)
    for key in (key for key in keys if example.captions[key].kind == "parts"):
        schemes = (ref_sch(view, above) for above in view.lineage(example.captions[key].type))
        for part in (part for scheme in schemes if scheme for part in scheme.parts if part.fact):
            rows = whole.facts[fact := part.fact or ""]
            owners = (
                [r[view.position[part.near]] for r in rows] if part.near else whole.objects[fact]
            )
            for row in (row for row, owner in zip(rows, owners, strict=True) if owner == key):
                seen.add((fact, row))
                keys += [other for other in row if other not in keys]
    return seen
