"""Why a case is not shown, in the modeller's words."""

from typing import Literal

from ormcore.examples.genpop.gen_pop import Task
from ormcore.examples.outcome import NotShown
from ormcore.language.readings import fact_phrase
from ormcore.prover.explain.wording import reason
from ormcore.prover.proofs import Proof
from ormcore.schema.cases import Case
from ormcore.schema.model import Schema
from ormcore.schema.population import Population

Obstacle = Literal["conflict", "size", "gave_up"]


def impossible(case: Case, why: str, constraints: tuple[str, ...]) -> NotShown:
    return NotShown(case, "impossible", f"Impossible. {why}", constraints)


def crowded_out(view: Schema, case: Case, proof: Proof) -> NotShown:
    claim = f"it cannot occur beside any fact “{fact_phrase(view, case.fact)}”"
    return NotShown(case, "conflict", reason(claim, proof.causes), proof.constraints)


def obstructed(task: Task, population: Population, case: Case, obstacle: Obstacle) -> NotShown:
    view = task.enforced
    if obstacle == "size":
        root = task.plan.root
        text = (
            f"No room was found for it beside the other cases within the size preference, "
            f"{task.plan.size}. It fits with more instances of {view.name_of(root)}: raise the "
            "number of examples."
        )
    elif obstacle == "conflict":
        text = "It can occur, but no population was found that shows it beside the other cases."
        if full := _full_types(task, population):
            text += f" The domain is too small: {'; '.join(full)}."
    else:
        text = "Gave up: the search ended with neither an example nor a proof that none exists."
    return NotShown(case, obstacle, text)


def _full_types(task: Task, population: Population) -> list[str]:
    return [
        f"{each.name} can have only {bound} instance{'s' * (bound != 1)}"
        for each in task.enforced.object_types
        if (bound := task.sizes.bounds[each.id]) and len(population.instances[each.id]) >= bound
    ]
