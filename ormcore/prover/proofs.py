"""Proofs that no finite population shows a case, or gives a type an instance."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ormcore.caching import cached_property
from ormcore.progress import Progress, silent
from ormcore.prover.explain.causes import causes_of
from ormcore.prover.explain.wording import reason, refutation_causes, refutation_claim, solver_claim
from ormcore.prover.rules.goals import AtLeast, Demand, Goal, demands_of, frequencies, minimums
from ormcore.prover.rules.refutation import minimised, refute
from ormcore.prover.rules.theory import Theory, theory_of
from ormcore.schema.cases import Case
from ormcore.schema.model import Schema


@dataclass(frozen=True, slots=True)
class Proof:
    """Why something occurs in no finite population, as constraint ids and in words."""

    constraints: tuple[str, ...]  # a minimal set; "domain:<type>" is a data type or a stated size
    claim: str
    causes: tuple[str, ...]

    @property
    def reason(self) -> str:
        return reason(self.claim, self.causes)


class Prover:
    """Proves things about one enforceable schema. No proof is not a proof of the opposite.

    Without `solve` it applies its own rules, which are quick. With it, z3 gets what they leave.
    """

    def __init__(self, schema: Schema, progress: Progress = silent) -> None:
        self.schema, self._progress = schema, progress

    @cached_property
    def theory(self) -> Theory:
        return theory_of(self.schema, self._progress)

    @cached_property
    def _minimums(self) -> list[AtLeast]:
        return minimums(self.schema)

    def rule_out(self, case: Case, solve: bool) -> Proof | None:
        """A proof that no finite population shows a case."""
        return self._prove(case, solve)

    def is_ruled_out(self, goal: Case | str) -> bool:
        """Whether the quick rules rule out a case, or a type's instances. It words no proof."""
        return refute(self.theory, [*demands_of(self.schema, goal), *self._minimums]) is not None

    def rule_out_beside_facts(self, case: Case) -> Proof | None:
        """A proof, without z3, that a case cannot occur while its fact type has any row."""
        return self._refute([*demands_of(self.schema, case), AtLeast((case.fact,), 1)])

    def rule_out_instance(self, type_id: str, solve: bool) -> Proof | None:
        """A proof that no finite population gives an object type or a fact type an instance."""
        proof = self._prove(type_id, solve)
        return proof or self._by_required_repeat(type_id, lambda case: self._prove(case, solve))

    def rule_out_all(self, goals: Iterable[Case | str]) -> dict[Case | str, Proof | None]:
        """A proof for each goal that is ruled out, and None for each that z3 gave up on.

        It is far quicker than asking one by one, and does not search as deep. A goal about a type
        that CalcSizes finds empty along with a proved one may be left without an entry.
        """
        from ormcore.prover.smt.prover import SmtProver

        found: dict[Case | str, Proof | None] = {}
        left = []
        for goal in goals:
            self._progress("Checking the significant cases…")
            if proof := self._refute(demands_of(self.schema, goal)):
                found[goal] = proof
            else:
                left.append(goal)
        for asked, core in SmtProver(self.theory, self._progress).rule_out_all(left):
            if asked and not found.get(asked):
                found[asked] = None if core is None else self._from_core(core)
        for fact in (goal for goal in left if isinstance(goal, str) and not found.get(goal)):
            if proof := self._by_required_repeat(fact, found.get):
                found[fact] = proof
        return found

    def rule_out_everything(self) -> Proof | None:
        """A proof that the schema has no finite population, not even the empty one."""
        return self._prove(None, solve=True)

    def _by_required_repeat(
        self, subject: str, rule_out: Callable[[Case], Proof | None]
    ) -> Proof | None:
        """A fact type has no row if a minimum frequency asks for a repeat that is ruled out."""
        fact = self.schema.facts.get(subject)
        if fact is None:
            return None
        for rule, counted in frequencies(self.schema, subject):
            roles = tuple(role for role in fact.role_ids if role in counted)
            required = rule.low > 1 and len(roles) == len(fact.roles) - 1
            if required and (proof := rule_out(Case(subject, "repeat", roles))):
                return self._from_core(tuple(dict.fromkeys((*proof.constraints, rule.id))))
        return None

    def _refute(self, wanted: list[Demand]) -> Proof | None:
        demands = [*wanted, *self._minimums]
        if (found := refute(self.theory, demands)) is None:
            return None
        found = minimised(self.theory, demands, found)
        causes = refutation_causes(self.schema, found)
        return Proof(found.constraints, refutation_claim(self.schema, found), tuple(causes))

    def _prove(self, goal: Goal, solve: bool) -> Proof | None:
        if (proof := self._refute(demands_of(self.schema, goal))) or not solve:
            return proof
        from ormcore.prover.smt.prover import SmtProver  # most clicks never need it

        core = SmtProver(self.theory, self._progress).rule_out(goal)
        return None if core is None else self._from_core(core)

    def _from_core(self, core: tuple[str, ...]) -> Proof:
        """The solver gives no steps, so its proof is told by the constraints that it needs."""
        return Proof(core, solver_claim(core), tuple(causes_of(self.schema, (), core)))
