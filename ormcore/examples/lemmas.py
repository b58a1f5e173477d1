"""A prover that builds on the types that it has proved empty."""

from ormcore.progress import Progress
from ormcore.prover.proofs import Proof, Prover
from ormcore.schema.cases import Case
from ormcore.schema.constraints import Cardinality, CountRange
from ormcore.schema.model import Schema


class Lemmas:
    """z3 may need all its budget for one empty type. What follows from it is then quick to see."""

    def __init__(self, view: Schema, progress: Progress) -> None:
        self._view, self._progress = view, progress
        self._stated = self._prover = Prover(view, progress)
        self._proofs: dict[str, Proof] = {}  # by the id of the constraint that states the lemma

    def prove_empty(self, type_id: str) -> bool:
        """Asks z3 whether an object type can have no instance, and remembers if so."""
        proof = self._prover.rule_out_instance(type_id, solve=True)
        if proof:
            lemma = Cardinality(
                id=f"empty:{type_id}", subject=type_id, ranges=(CountRange(high=0),)
            )
            self._proofs[lemma.id] = proof
            known = self._prover.schema
            self._prover = Prover(
                known.with_constraints((*known.constraints, lemma)), self._progress
            )
        return proof is not None

    def evidently_empty(self) -> list[str]:
        """The object types and fact types that the quick rules prove empty."""
        subjects = (*self._view.types, *self._view.facts)
        return [each for each in subjects if self._prover.rule_out_instance(each, solve=False)]

    def rule_out_beside_facts(self, case: Case) -> Proof | None:
        """It rests on no lemma, so it names stated constraints only."""
        return self._stated.rule_out_beside_facts(case)

    def rule_out(self, case: Case, solve: bool) -> tuple[str, tuple[str, ...]] | None:
        """Why a case is impossible, and the stated constraints that make it so."""
        proof = self._prover.rule_out(case, solve)
        if proof is None:
            return None
        sentences, constraints = [proof.reason], list(proof.constraints)
        for each in constraints:
            if lemma := self._proofs.get(each):
                name = self._view.name_of(each.removeprefix("empty:"))
                sentences.append(f"There can be no instance of {name}. {lemma.reason}")
                constraints += [one for one in lemma.constraints if one not in constraints]
        return " ".join(sentences), tuple(each for each in constraints if each not in self._proofs)
