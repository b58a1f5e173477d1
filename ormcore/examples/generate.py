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

_remembered: OrderedDict[tuple[Plan, Sample], Examples | Attempt] = OrderedDict()
_lock = Lock()


def examples_for(schema: Schema, spec: GridSpec, progress: Progress = silent) -> Examples:
    """The population of a grid. It has passed the checker, whichever way it was made."""
    plan = plan_for(schema, spec)
    found = _recall(schema, plan) or _first_try(schema, plan, progress)
    examples = found.with_solver(progress) if isinstance(found, Attempt) else found
    _remember(schema, plan, examples)
    return examples


def quick_examples_for(schema: Schema, spec: GridSpec) -> Examples | None:
    """What `examples_for` gives, or None where that would have to call a solver."""
    plan = plan_for(schema, spec)
    found = _recall(schema, plan) or _first_try(schema, plan, silent)
    _remember(schema, plan, found)
    return None if isinstance(found, Attempt) else found


def forget() -> None:
    """Drops all that is remembered, so that a benchmark measures the work itself."""
    with _lock:
        _remembered.clear()


def _first_try(schema: Schema, plan: Plan, progress: Progress) -> Examples | Attempt:
    attempt = Attempt(schema, plan, progress)
    return attempt.without_solver() or attempt


def _recall(schema: Schema, plan: Plan) -> Examples | Attempt | None:
    """It takes the entry out, so that no two threads go on with one attempt."""
    with _lock:
        return _remembered.pop((plan, schema.sample), None)


def _remember(schema: Schema, plan: Plan, found: Examples | Attempt) -> None:
    with _lock:
        _remembered[plan, schema.sample] = found
        if len(_remembered) > REMEMBERED:
            _remembered.popitem(last=False)
