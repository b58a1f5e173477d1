"""The state of GenPop while it fills one umbrella."""

from ormcore.examples.dependencies import holder_of
from ormcore.examples.genpop.builder import OnDemand, PopulationBuilder
from ormcore.examples.genpop.rules import Rules
from ormcore.examples.supplies import Supplies


class FillState:
    """A population under construction, with the rules and the choices of one umbrella's turn.

    It lives for one call. Constraints and sizes are read only through `rules`, and rows only
    through `draft`, so that the two record all that the result depends on.
    """

    def __init__(
        self, supplies: Supplies, rules: OnDemand[Rules], draft: PopulationBuilder, minimal: bool
    ) -> None:
        self.supplies, self.rules, self.draft, self.view = supplies, rules, draft, draft.view
        self.minimal = minimal  # whether to make no instance for variety's sake
        self.table: set[str] = set()  # the types and fact types of this umbrella
        self._keys = OnDemand(self._keys_of)
        self.pending: set[str] = set()  # those that are still to be filled
        self.changed: dict[str, None] = {}  # those whose obligations need another look
        self.queue: dict[str, list[str]] = {}  # by role: the table's rows, in the order to use them
        self.wanted: dict[str, list[str]] = {}  # by role: those of them that are to play it
        self.shown_as: dict[str, str] = {}  # by role: the subtype of its player that the table has
        self.barred: dict[str, str] = {}  # by role: the instance that is to show it optional
        self.made_for: dict[str, str] = {}  # by new entity: the role that called for it

    def in_queue_order(self, column: str, keys: list[str]) -> list[str]:
        """Some instances in the order in which they are to stand in a column."""
        if len(keys) < 2 or column not in self.queue:
            return keys
        place = {key: at for at, key in enumerate(self.queue[column])}
        return sorted(keys, key=lambda key: place.get(key, len(place)))

    def may_stand_beside(self, column: str, role: str) -> bool:
        """Whether two columns may be in one table, as far as this turn can tell."""
        view = self.view
        return holder_of(view, role) in self.table or holder_of(view, column) not in self.table

    def is_optional(self, column: str) -> bool:
        """Whether some instance should stay out of a column, to show that it may."""
        fact = holder_of(self.view, column)
        return any(c.kind == "absent" and c.roles[0] == column for c in self.rules[fact].cases)

    def keys(self, fact: str) -> list[frozenset[str]]:
        """The sets of columns on which no two rows agree. What can never repeat is one too."""
        return self._keys[fact]

    def _keys_of(self, fact: str) -> list[frozenset[str]]:
        never = (case for case in self.rules[fact].impossible if case.kind == "repeat")
        keys = self.view.keys(fact) + [frozenset(c.roles) for c in never if c.fact == fact]
        return [*keys, frozenset([fact])] if fact in self.view.objectifier else keys
