"""Why a case that may be possible is not shown, in the modeller's words."""

from ormcore.examples.outcome import NotShown
from ormcore.examples.plan import Task
from ormcore.schema.cases import Case
from ormcore.schema.population import Population


def all_in_use(task: Task, case: Case) -> NotShown:
    """The reason why no value is left unused: its type has few, and the column shows them all."""
    player = task.view.player[case.roles[0]]
    text = f"The domain is too small: {_capacity(task, player)}, and the rows use them all."
    return NotShown(case, "conflict", text)


def too_few_roots(task: Task, case: Case) -> NotShown:
    """The reason for a case that was found only with more instances of the root."""
    text = (
        f"No room was found for it beside the other cases within the size preference, "
        f"{task.plan.size}. It fits with more instances of "
        f"{task.view.name_of(task.plan.root or '')}: raise the number of examples."
    )
    return NotShown(case, "size", text)


def only_alone(task: Task, population: Population, case: Case) -> NotShown:
    """The reason for a case that was found only without some of the others."""
    text = "It can occur, but no population was found that shows it beside the other cases."
    full = [
        _capacity(task, type_id)
        for type_id, keys in population.instances.items()
        if keys and len(keys) == task.sizes.bounds[type_id]
    ]
    small = f" The domain is too small: {'; '.join(full)}." if full else ""
    return NotShown(case, "conflict", text + small)


def gave_up(case: Case) -> NotShown:
    """The reason for a case about which nothing was found."""
    text = "Gave up: the search ended with neither an example nor a proof that none exists."
    return NotShown(case, "gave_up", text)


def _capacity(task: Task, type_id: str) -> str:
    bound = task.sizes.bounds[type_id]
    return f"{task.view.name_of(type_id)} can have only {bound} instance{'s' * (bound != 1)}"
