"""Whatever edits follow each other, the schema stays sound and its grids can be filled."""

from contextlib import suppress
from typing import get_args

from hypothesis import given, settings
from hypothesis import strategies as st

from ormcore.checker import violations
from ormcore.document import Document
from ormcore.errors import EditError
from ormcore.forest.axioms import check_axioms
from ormcore.grid_edits import new_grid, with_schema
from ormcore.language.entry.constraint_fields import ConstraintFields, constraint_of
from ormcore.language.entry.entering import enter
from ormcore.language.losses import losses
from ormcore.language.outline import outline
from ormcore.schema.constraints import KIND_NAMES, Mandatory, RingKind, RoleSequence
from ormcore.schema.edits import constraints, deletion, domains, fact_types, identifiers, subtypes
from ormcore.schema.edits import object_types as types
from ormcore.schema.edits.implied import implied_roles, is_implied
from ormcore.schema.elements import DataType, Sample, SampleFact, SampleInstance
from ormcore.schema.integrity import first_fault
from ormcore.tables.grid import fill_grid
from ormcore.values.domains.data_types import canonical
from ormgrid.editor.grid_updates import edited, grid_losses, showing
from support.strategies import schemas


def random_edit(random, schema):
    def one(things):
        if not things:
            raise EditError("There is nothing to edit.")
        return random.choice(list(things))

    def some(things):
        return tuple(dict.fromkeys(one(things) for _ in range(random.randint(1, 2))))

    def name():
        return one([*(each.name for each in schema.object_types), "X", "Y", "Z"])

    def line():
        mode = one(["", "", "(.nr)", "()", "(:integer)"])
        rest = one(["", " runs", f" has [{name()}]", f" gave [{name()}] to [{name()}]"])
        return f"[{name()}]{mode}{rest}"

    def constraint():
        kind = one([each for each in KIND_NAMES if each != "opaque"])
        count = 2 if kind in ("subset", "equality", "exclusion") else 1
        near = one([schema.player, one(schema.facts.values()).role_ids])
        sequences = tuple(RoleSequence(roles=some(near)) for _ in range(count))
        draft = ConstraintFields(
            kind, sequences, random.random() < 0.2, "1..3", some(get_args(RingKind))
        )
        return constraint_of(schema, draft)

    def identifier(subject):
        choices = identifiers.identifier_choices(schema, subject)
        return identifiers.set_identifier(schema, subject, one([(), some(choices), some(choices)]))

    kinds, flags = [DataType(kind=each) for each in ("text", "integer", "date")], [True, False]
    edits = [
        lambda: enter(schema, line()).schema,
        lambda: types.rename_type(schema, one(schema.types), name()),
        lambda: types.set_kind(schema, one(schema.types), one(["entity", "value"])),
        lambda: types.set_independent(schema, one(schema.types), one(flags)),
        lambda: types.objectify(schema, one(schema.facts), name()),
        lambda: types.set_objectified(schema, one(schema.types), one([None, *schema.facts])),
        lambda: identifiers.set_reference_mode(schema, one(schema.types), one(["", ".id", name()])),
        lambda: identifier(one(schema.types)),
        lambda: subtypes.add_subtyping(schema, one(schema.types), one(schema.types)),
        lambda: subtypes.remove_subtyping(schema, one(schema.subtyping)),
        lambda: fact_types.set_player(schema, one(schema.roles), one(schema.types)),
        lambda: domains.set_data_type(schema, one(schema.types), one(kinds), canonical),
        lambda: deletion.delete_type(schema, one(schema.types)),
        lambda: deletion.delete_fact_type(schema, one(schema.facts)),
        lambda: constraints.toggle_mandatory(schema, one(schema.roles)),
        lambda: constraints.toggle_uniqueness(schema, some(one(schema.facts.values()).role_ids)),
        lambda: constraints.remove_constraint(schema, one(schema.constraint)),
        *[lambda: constraints.add_constraint(schema, constraint())] * 3,
    ]
    for _ in range(10):
        with suppress(EditError):
            return one(edits)()
    return schema


def as_imported(schema):
    """With implied constraints, and a sample that has one row in each fact type."""
    due = [(each, implied_roles(schema, each)) for each in schema.types]
    implied = [Mandatory(id=f"{t}!", roles=roles, implied=True) for t, roles in due if roles]
    instances = [
        SampleInstance(
            key=top, types=schema.relatives(top), value="1" if t.kind == "value" else None
        )
        for top, t in schema.types.items()
        if schema.family[top] == top
    ]
    facts = [
        SampleFact(
            fact=each.id,
            row=[schema.family[role.player] for role in each.roles],
            object=schema.family[nested.id]
            if (nested := schema.objectifier.get(each.id))
            else None,
        )
        for each in schema.fact_types
    ]
    sample = Sample(instances=instances, facts=facts)
    return schema.but(constraints=(*schema.constraints, *implied), sample=sample)


def assert_sample_is_well_typed(schema):
    types_of = {each.key: each.types for each in schema.sample.instances}
    for each in schema.sample.instances:
        assert {up for t in each.types for up in schema.lineage(t)} == set(each.types)
        assert {schema.types[t].kind == "value" for t in each.types} == {each.value is not None}
    for each in schema.sample.facts:
        roles, nesting = schema.facts[each.fact].roles, schema.objectifier.get(each.fact)
        assert all(role.player in types_of[key] for role, key in zip(roles, each.row, strict=True))
        assert nesting.id in types_of[each.object] if nesting else each.object is None


def assert_implied_constraints_are_those_due(schema):
    present = {schema.player[c.roles[0]]: set(c.roles) for c in schema.constraints if is_implied(c)}
    due = {each: set(implied_roles(schema, each)) for each in schema.types}
    assert len(present) == sum(map(is_implied, schema.constraints))
    assert present == {each: roles for each, roles in due.items() if roles}


@given(schemas(), st.randoms(use_true_random=True))
def test_edits_keep_the_schema_sound_and_the_axioms_of_its_grids(schema, random):
    schema = as_imported(schema)
    document = Document(schema, tuple(new_grid(schema, each, 2) for each in list(schema.types)[:3]))
    for _ in range(10):
        after = random_edit(random, schema)
        assert first_fault(after) is None
        assert_sample_is_well_typed(after)
        if any(map(is_implied, schema.constraints)):
            assert_implied_constraints_are_those_due(after)
        lost = losses(schema, after) + grid_losses(document, after)
        assert lost or (
            schema.types.keys() <= after.types.keys() and schema.facts.keys() <= after.facts.keys()
        )
        plain, document = with_schema(document, after), edited(document, after)
        if after.facts:
            document, _ = showing(document, 0, random.choice(list(after.facts)))
        for spec in (*plain.grids, *document.grids):
            check_axioms(after, spec.tree)
        schema = after
    assert len(outline(schema)) == len(schema.types) + len(schema.facts)


@settings(max_examples=settings().max_examples // 2)
@given(schemas(max_types=3, max_facts=2, max_extras=1), st.randoms(use_true_random=True))
def test_an_edited_schema_fills_its_grid_with_sound_examples(schema, random):
    document = Document(schema, (new_grid(schema, next(iter(schema.types))),))
    for _ in range(6):
        document = edited(document, random_edit(random, document.schema))
    for spec in document.grids:
        examples = fill_grid(document.schema, spec).examples
        assert violations(examples.enforced, examples.population) == []
