"""The examples of a grid, remembered by what they depend on."""

from collections import OrderedDict
from threading import Lock

from ormcore.document import GridSpec
from ormcore.examples.attempt import Attempt
from ormcore.examples.outcome import Examples
from ormcore.examples.plan import Plan, plan_for
from ormcore.progress import Progress, silent
from ormcore.schema.elements import Sample
from ormcore.schema.model import Schema

REMEMBERED = 32  # exploding, dragging and undoing come back to a plan that was filled before

_remembered: OrderedDict[tuple[Plan, Sample], Examples] = OrderedDict()
_lock = Lock()


def examples_for(schema: Schema, spec: GridSpec, progress: Progress = silent) -> Examples:
    """The population of a grid. It has passed the checker, whichever way it was made."""
    plan = plan_for(schema, spec)
    examples = _recall(schema, plan)
    if examples is None:
        attempt = Attempt(schema, plan)
        examples = attempt.without_solver() or attempt.with_solver(progress)
    return _remember(schema, plan, examples)


def quick_examples_for(schema: Schema, spec: GridSpec) -> Examples | None:
    """What `examples_for` gives, or None where that would have to call a solver."""
    plan = plan_for(schema, spec)
    examples = _recall(schema, plan) or Attempt(schema, plan).without_solver()
    return examples and _remember(schema, plan, examples)


def _recall(schema: Schema, plan: Plan) -> Examples | None:
    with _lock:
        return _remembered.pop((plan, schema.sample), None)


def _remember(schema: Schema, plan: Plan, examples: Examples) -> Examples:
    with _lock:
        _remembered[plan, schema.sample] = examples
        if len(_remembered) > REMEMBERED:
            _remembered.popitem(last=False)
    return examples
