"""Takes out of an example all that neither its point nor a rule calls for."""

from collections.abc import Callable, Iterable, Iterator

from ormcore.checker import Fact
from ormcore.checker.cases import Witness
from ormcore.compare.witnesses import demands, faults_of
from ormcore.schema.model import Schema, grouped_by_key
from ormcore.schema.population import Population

Part = Fact | tuple[str, str]
"""A row of a fact type, or an instance's being of an object type."""


def shrunk(
    schema: Schema, population: Population, witness: Witness, shows: Callable[[Population], bool]
) -> Population:
    """A sound population less all that it can do without, and still be one that `shows` accepts.

    The facts and instances of the witness stay.
    """
    parts, known = _Parts(schema, population, witness), -1
    gone: set[Part] = set()
    while known < len(gone):  # what has gone may have been all that called for something else
        known = len(gone)
        for part in (part for part in parts.all if part not in gone):
            fewer = parts.taking(gone, [part])
            while fewer and shows(rest := parts.without(fewer)):
                if not (faults := faults_of(schema, rest)):
                    gone = fewer
                    break
                # What called for the part may be just as idle.
                callers = [fact for fault in faults for fact in fault.facts[:1]]
                more = parts.taking(fewer, callers)
                fewer = None if more == fewer else more
    return parts.without(gone) if gone else population


class _Parts:
    """The parts of a population, and which cannot be without which. It spares the checker."""

    def __init__(self, schema: Schema, population: Population, witness: Witness) -> None:
        self._schema, self._population = schema, population
        members = [(t, key) for t, keys in population.instances.items() for key in keys]
        facts = [(fact, row) for fact, rows in population.facts.items() for row in rows]
        self.all: list[Part] = [*members, *facts]
        self._resting = grouped_by_key(self._supports(members, facts))
        played: list[tuple[tuple[str, str], Part]] = [
            (place, (fact, row))
            for fact, row in facts
            for place in zip(schema.facts[fact].role_ids, row, strict=True)
        ]
        played += [((a.id, key), (t, key)) for t, key in members for a in schema.arrows_from(t)]
        plays = grouped_by_key(played)
        # Each need is a part, and those of which at least one has to stay for it.
        needs: list[tuple[Part | None, list[Part]]] = [
            ((t, key), [part for role in rule.roles for part in plays.get((role, key), ())])
            for t, key in members
            for rule in demands(schema).get(t, ())
            if rule.kind == "mandatory"
        ]
        needs += [(None, [fact]) for fact in witness[0]]
        needs += [(None, [each for each in members if each[1] == key]) for key in witness[1]]
        self._needs = grouped_by_key((part, need) for need in needs for part in need[1])

    def _supports(
        self, members: list[tuple[str, str]], facts: list[Fact]
    ) -> Iterator[tuple[Part, Part]]:
        """Pairs of a part and one that goes when it does."""
        schema, population = self._schema, self._population
        for type_id, key in members:
            yield from (((above, key), (type_id, key)) for above in schema.supertypes(type_id))
        for fact, row in facts:
            for role, key in zip(schema.facts[fact].roles, row, strict=True):
                yield (role.player, key), (fact, row)
        for fact, keys in population.objects.items():
            for row, key in zip(population.facts[fact], keys, strict=True):
                nesting = schema.objectifier[fact].id, key
                yield nesting, (fact, row)
                yield (fact, row), nesting

    def taking(self, gone: set[Part], more: Iterable[Part]) -> set[Part] | None:
        """All that is gone once some more parts go. None if the witness would not be left."""
        gone, waiting = set(gone), list(more)
        while waiting:
            if (part := waiting.pop()) not in gone:
                gone.add(part)
                waiting += self._resting.get(part, ())
                for needy, choices in self._needs.get(part, ()):
                    if gone.issuperset(choices):
                        if needy is None:
                            return None
                        waiting.append(needy)
        return gone

    def without(self, gone: set[Part]) -> Population:
        """The population that is left."""
        whole = self._population
        instances = {
            t: tuple(key for key in keys if (t, key) not in gone)
            for t, keys in whole.instances.items()
        }
        facts = {f: tuple(r for r in rows if (f, r) not in gone) for f, rows in whole.facts.items()}
        objects = {
            f: tuple(key for key, r in zip(keys, whole.facts[f], strict=True) if (f, r) not in gone)
            for f, keys in whole.objects.items()
        }
        left = {key for keys in instances.values() for key in keys}
        values = {key: value for key, value in whole.values.items() if key in left}
        return Population(instances, facts, objects, values)
