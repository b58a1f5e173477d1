"""The promise of a grid, checked against the schema and not against the generator's account."""

from ormcore.checker import missing_cases, violations
from ormcore.enforcement import enforceable
from ormcore.examples.generate import examples_for
from ormcore.forest.umbrellas import types_in_tree
from ormcore.grid_edits import new_grid
from ormcore.schema.view import restrict


def checked_examples(schema, spec, may_miss=()):
    """The examples of a grid, once they are seen to obey all that is in view and to be honest.

    `may_miss` names the constraints whose lower bound may be out of reach, if it is so listed.
    """
    examples = examples_for(schema, spec)
    view, excused = enforceable(restrict(schema, types_in_tree(schema, spec.tree)))
    listed = {entry.constraint for entry in examples.unenforced}
    unreached = listed - {entry.constraint for entry in excused}
    assert unreached <= set(may_miss)
    assert {fault.constraint for fault in violations(view, examples.population)} <= unreached
    if not unreached:
        lacking = missing_cases(view, examples.population)
        assert [entry.case for entry in examples.not_shown] == lacking
    assert all(entry.reason for entry in examples.not_shown)
    return examples


def filled(schema, root, may_miss=(), **options):
    """The checked examples of a new grid."""
    return checked_examples(schema, new_grid(schema, root, **options), may_miss)


def least_cardinalities(schema):
    return [rule.id for rule in schema.constraints if rule.kind == "cardinality" and rule.least]
