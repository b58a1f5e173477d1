"""Searches all the rows for the first place at which a significant case occurs."""

from collections.abc import Sequence
from dataclasses import replace

from ormcore.data.grids.reader import Reader, listed
from ormcore.data.grids.relations import End, Relation, Term
from ormcore.relational.rules.selects import NotStored, Select, sql_of
from ormcore.schema.cases import Case, side_of
from ormcore.schema.joins import join_to

_EARLY = 20_000  # rows
_NUMBERED = (["integer"], ["counter"])

Found = list[dict[str, str]]
"""Some rows of a relation, each with the key of the instance at each end."""


class Occurrences:
    """Where a search finds nothing, there is nothing. It may raise `QueryFailed`."""

    def __init__(self, reader: Reader, step: str) -> None:
        self._reader, self._relations, self._step = reader, reader.relations, step

    def idle(self, type_id: str, fact: str, role: str) -> str | None:
        """The first instance of a type that does not play a role."""
        reader, relations = self._reader, self._relations
        playing = relations.facts(fact)
        assert playing is not None
        extent = relations.instances(type_id)
        if not all(each.ends[""].meets(playing.ends[role]) for each in extent):
            raise NotStored
        if playing.own == role and [playing.ends[role]] == [each.ends[""] for each in extent]:
            # One pass settles it, unless a second row has the same identifier.
            model = relations.mapping.entities.get(type_id)
            if model and model.table.name.key == relations.mapping.facts[fact][0].table:
                keys = reader.first_instances(type_id, 1, f"NOT ({playing.where})")
                facts = reader.facts_of(fact, role, keys)
                if not any(key not in facts or facts[key].total for key in keys):
                    return next(iter(keys), None)
        return self.outside(type_id, [replace(playing, ends={"": playing.ends[role]})])

    def outside(self, type_id: str, others: Sequence[Relation]) -> str | None:
        """The first instance of a type that is in none of some relations."""
        for relation in self._relations.instances(type_id):
            end = relation.ends[""]
            if not all(other.ends[""].meets(end) for other in others):
                raise NotStored
            source, where = relation.source, f"{relation.where} AND {end.known}"
            for at, other in enumerate(others):  # a join, since SQLite would scan for each row
                bare = replace(other, ends={"": replace(other.ends[""], written=())})
                table = self._reader.table(bare, [""], alias=f"p{at}")
                terms = table.ends[""].terms
                source += f" LEFT JOIN {table.source} ON {self._relations.equal(terms, end.terms)}"
                where += f" AND {terms[0].sql} IS NULL"
            for row in self._reader.fetch(Relation(source, where, {"": end}), self._step, 1):
                return row[""]
        return None

    def together(self, relation: Relation, roles: Sequence[str], case: Case) -> Found:
        """The facts that show a repeat or a frequency; if need be, with references to nowhere."""
        search = self._repeat if case.kind == "repeat" else self._frequency
        ends = {role: relation.ends[role] for role in roles}
        dangling = {
            f"{role} as written": End(end.space, end.written or end.terms)
            for role, end in ends.items()
        }
        # As written, the columns need no join, so a case that never occurs costs one pass.
        written = replace(relation, ends={**relation.ends, **dangling})
        shared = [f"{role} as written" for role in case.roles]
        others = [name for name in dangling if name not in shared]
        early = self._early(written) if case.kind == "repeat" else None
        found = search(early, shared, others, case) if early else []
        found = found or search(written, shared, others, case)
        if not any(self._reader.known[row[role]].stray for row in found for role in roles):
            return found
        whole = " AND ".join([relation.where, *(end.known for end in ends.values())])
        others = [role for role in roles if role not in case.roles]
        leading = case.kind == "repeat" and search(
            replace(relation, where=whole, table=""), case.roles, others, case
        )
        return leading or found

    def _early(self, relation: Relation) -> Relation | None:
        """The first rows of a long table by its number, among which most repeats are found."""
        own = relation.ends.get(relation.own)
        if own is None or own.written or [t.kind for t in own.terms] not in _NUMBERED:
            return None
        cell, known = own.terms[0].sql, own.known
        last = f"SELECT {cell} FROM {relation.source} WHERE {known} ORDER BY {cell}"
        found = self._reader.query(f"{last} LIMIT 1 OFFSET {_EARLY}", self._step)
        if not found or type(found[0][0]) is not int:
            return None
        return replace(relation, where=f"{relation.where} AND {cell} <= {found[0][0]}")

    def _repeat(
        self, relation: Relation, shared: Sequence[str], others: Sequence[str], case: Case
    ) -> Found:
        reader = self._reader
        varied = " AND ".join(
            f"({' OR '.join(f'COUNT(DISTINCT {t.sql}) > 1' for t in relation.ends[role].terms)})"
            for role in others
        )
        source = f"FROM {relation.table or relation.source} WHERE {relation.where}"
        # With one or two other roles, a group in which each varies has a pair that differs in all.
        group = self._within(relation, shared, source, relation, varied, len(others) <= 2)
        if len(others) == 1:
            rows = reader.fetch(reader.table(group, relation.ends), self._step, 2)
            if len(rows) < 2 or rows[0][others[0]] != rows[1][others[0]]:
                return rows
        first, second = (reader.table(group, relation.ends, alias=name) for name in "ab")
        equal = self._relations.equal
        tests = [equal(first.ends[role].terms, second.ends[role].terms) for role in shared]
        tests += [f"NOT ({equal(first.ends[r].terms, second.ends[r].terms)})" for r in others]
        ends = {f"a {name}": end for name, end in first.ends.items()}
        ends |= {f"b {name}": end for name, end in second.ends.items()}
        starts = [first]
        if reader.fetch(first, self._step, 1):  # the first fact nearly always has a partner
            order = listed(term for end in first.ends.values() for term in end.terms)
            start = f"(SELECT * FROM {first.source} ORDER BY {order} LIMIT 1) AS a"
            starts.insert(0, replace(first, source=start))
        for each in starts if starts[1:] else ():
            pairs = Relation(f"{each.source} CROSS JOIN {second.source}", " AND ".join(tests), ends)
            for pair in reader.fetch(pairs, self._step, 1):
                return [{name: pair[f"{side} {name}"] for name in relation.ends} for side in "ab"]
        return []

    def _frequency(
        self, relation: Relation, shared: Sequence[str], others: Sequence[str], case: Case
    ) -> Found:
        facts = self._reader.table(relation, [*shared, *others])
        having = f"COUNT(*) = {case.count}"
        group = self._within(relation, shared, f"FROM {facts.source}", facts, having, True)
        return self._reader.fetch(self._reader.table(group, relation.ends), self._step, case.count)

    def _within(
        self,
        relation: Relation,
        shared: Sequence[str],
        source: str,
        grouped: Relation,
        having: str,
        only_first: bool,
    ) -> Relation:
        """The rows of a relation whose group, by some roles, passes a test."""
        terms = [term for role in shared for term in grouped.ends[role].terms]
        shown = ", ".join(
            [*(f"{term.sql} AS g{at}" for at, term in enumerate(terms)), "COUNT(*) n"]
        )
        query = f"SELECT {shown} {source}" + f" GROUP BY {listed(terms)}" * bool(terms)
        query += f" HAVING {having}" + f" ORDER BY {listed(terms)} LIMIT 1" * (
            only_first and bool(terms)
        )
        keys = [Term(f"g.g{at}", term.kind) for at, term in enumerate(terms)]
        own = [term for role in shared for term in relation.ends[role].terms]
        where = f"{relation.where} AND {self._relations.equal(keys, own)}"
        return replace(relation, source=f"({query}) AS g CROSS JOIN {relation.source}", where=where)

    def under_condition(self, case: Case, among: Sequence[str]) -> list[str]:
        """The instances that show one side of a conditional rule, if possible of those given."""
        reader, relations = self._reader, self._relations
        side = side_of(relations.schema, case)
        assert side is not None
        rule, condition = side
        if (model := relations.mapping.entities.get(rule.about or "")) is None:
            raise NotStored
        select = Select(relations.mapping, schema=relations.schema)
        row = select.new_row(model)
        meets = sql_of(select.meets(row, condition))
        parts = rule.unique or () if case.kind == "shares" else ()
        values = [
            select.value(select.join(join_to(relations.schema, has), [row])[-1], has.valued)
            for has in parts
        ]
        select.has_subquery = True  # so that the row keeps its alias
        if select.rows[1:]:
            raise NotStored
        meets, has_key = select.finished(meets), select.finished(sql_of(select.condition))
        (relation,) = relations.instances(rule.about or "")
        end = relation.ends[""]
        if case.kind != "shares":
            shown = [key for key in among if reader.fits(key, end)]
            tests = [f"({meets}) AND {reader.among(end, shown)}"] if shown else []
            found = (reader.first_instances(rule.about or "", 1, t) for t in (*tests, f"({meets})"))
            return next(filter(None, found), [])
        cells = [select.finished(f"LOWER({v})" if rule.ignore_case else v) for v in values]
        key = End("", tuple(Term(cell, "unspecified") for cell in cells))
        rows = replace(
            relation,
            where=f"{relation.where} AND {end.known} AND ({has_key})",
            ends={"": end, "key": key},
        )
        having = f"COUNT(*) > 1 AND COUNT(CASE WHEN {meets} THEN 1 END) > 0"
        source = f"FROM {rows.source} WHERE {rows.where}"
        group = self._within(rows, ["key"], source, rows, having, True)
        rank = End("", (Term(f"CASE WHEN {meets} THEN 0 ELSE 1 END", "integer"),))
        pair = reader.fetch(replace(group, ends={"rank": rank, "": end}), self._step, 2)
        return [each[""] for each in pair]
