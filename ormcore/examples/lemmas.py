"""Lemmas: proofs that a type can have no instance, kept so that later proofs can build on them."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from ormcore.caching import cached_property
from ormcore.examples.outcome import NotShown
from ormcore.progress import Progress
from ormcore.schema.cases import Case
from ormcore.schema.constraints import Cardinality, CountRange
from ormcore.schema.model import Schema

if TYPE_CHECKING:
    from ormcore.prover.proofs import Proof, Prover

_EMPTY = "empty:"  # starts the id of the constraint that states a lemma


@dataclass(frozen=True)
class Lemmas:
    """The object types of a view that are proved empty, and the proofs that rest on them.

    z3 may need all its budget for one empty type. What follows from it is then quick to see.
    """

    view: Schema
    progress: Progress
    empty: tuple[tuple[str, "Proof"], ...] = ()

    @cached_property
    def prover(self) -> "Prover":
        """A prover for the view in which each lemma is a constraint."""
        from ormcore.prover.proofs import Prover  # most grids need no proof

        lemmas = (
            Cardinality(id=_EMPTY + type_id, subject=type_id, ranges=(CountRange(high=0),))
            for type_id, _ in self.empty
        )
        return Prover(self.view.with_constraints((*self.view.constraints, *lemmas)), self.progress)

    def with_empty(self, type_id: str) -> "Lemmas":
        """The lemmas with one more, if z3 proves that an object type can have no instance."""
        if self.prover.rule_out_instance(type_id, solve=False):
            return self
        self.progress(f"Checking that {self.view.name_of(type_id)} can have instances")
        proof = self.prover.rule_out_instance(type_id, solve=True)
        return replace(self, empty=(*self.empty, (type_id, proof))) if proof else self

    def evidently_empty(self) -> list[str]:
        """The object types and fact types that the quick rules prove empty."""
        sizes = self.prover.theory.bounds.sizes
        return [s for s in (*self.view.types, *self.view.facts) if sizes.get(s) == 0]

    def rule_out_beside_facts(self, case: Case) -> NotShown | None:
        """Why a nil cannot occur together with any fact; None if the quick rules do not say."""
        from ormcore.language.readings import fact_phrase
        from ormcore.prover.explain.wording import reason

        proof = None if self.empty else self.prover.rule_out_beside_facts(case)
        if proof is None:
            return None
        claim = f"it cannot occur beside any fact “{fact_phrase(self.view, case.fact)}”"
        return NotShown(case, "conflict", reason(claim, proof.causes), proof.constraints)

    def rule_out(self, case: Case, solve: bool) -> NotShown | None:
        """Why a case is impossible, by stated constraints only; None if no proof is found."""
        proof = self.prover.rule_out(case, solve)
        if proof is None:
            return None
        lemmas = {_EMPTY + type_id: lemma for type_id, lemma in self.empty}
        sentences, constraints = ["Impossible.", proof.reason], list(proof.constraints)
        for used in constraints:
            if lemma := lemmas.get(used):
                name = self.view.name_of(used.removeprefix(_EMPTY))
                sentences.append(f"There can be no instance of {name}. {lemma.reason}")
                constraints += [more for more in lemma.constraints if more not in constraints]
        stated = tuple(used for used in constraints if used not in lemmas)
        return NotShown(case, "impossible", " ".join(sentences), stated)
