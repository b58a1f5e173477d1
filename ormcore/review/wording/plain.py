"""A plain question over a little table: what the window, the page and the command line draw."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, Literal, NamedTuple

from ormcore.checker import Fact
from ormcore.checker.evidence import evidence
from ormcore.language.english import listing
from ormcore.language.readings import fact_phrase, reading_from, spoken_roles
from ormcore.review.questions.examples.exhibits import Example, Exhibit
from ormcore.review.questions.rules.shapes import SHAPES
from ormcore.review.situations import owner_of
from ormcore.review.wording.asking import (
    hub_of,
    in_one_fact_type,
    lead_of,
    profile_type,
    question_text,
)
from ormcore.review.wording.phrases import (
    MOST_SPELT_OUT,
    column_heading,
    everyday,
    far_role,
    heading,
    label,
    noun,
)
from ormcore.review.wording.values import value_role
from ormcore.schema.constraints import RoleSequence
from ormcore.schema.identification import is_reference_fact
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema
from ormcore.schema.situation_kinds import Situation
from ormcore.words import starts_with_verb

Mark = Literal["", "shared", "odd", "missing", "dangling"]

_MOST_COLUMNS = 5  # a wider table is turned on its side
_MOST_ROWS = 5  # of one fact type; more are only counted
_MOST_NAMED = 8  # of the details that are left out


class Cell(NamedTuple):
    """A value in a little table. A mark points at what the question is about."""

    text: str
    mark: Mark = ""


_NOTHING, _NO = Cell("—", "missing"), Cell("no", "missing")


class PlainQuestion(NamedTuple):
    """A general question, and an example of it as a table. Without an example, it has no rows."""

    text: str
    headers: tuple[str, ...] = ()
    rows: tuple[tuple[Cell, ...], ...] = ()
    note: str = ""  # one line below the table

    def as_data(self) -> dict[str, Any]:
        """The same for JSON."""
        rows = [[cell._asdict() for cell in row] for row in self.rows]
        return {"text": self.text, "headers": list(self.headers), "rows": rows, "note": self.note}

    def as_lines(self) -> list[str]:
        """The table in aligned columns, with the marked values in brackets, and then the note."""
        texts = [
            [f"[{c.text}]" if c.mark and c != _NOTHING else c.text for c in row]
            for row in self.rows
        ]
        lines = [list(self.headers), *texts] if texts else []
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        table = ["  ".join(map(str.ljust, line, widths)).rstrip() for line in lines]
        return table + [self.note] * bool(self.note)


Path = tuple[str, ...]
"""What a column shows: the roles by which it is reached from the instance of a row."""


class _Table(NamedTuple):
    headers: dict[Path, str]
    rows: list[dict[Path, Cell]]
    note: str = ""


def plain_question(schema: Schema, shown: Exhibit) -> PlainQuestion:
    """An exhibit as a business person is asked it."""
    alternatives = shown.alternatives or (shown,)
    first = alternatives[0].question
    text = question_text(schema, first)
    if shown.situation.kind == "variant" and shown.situation.of == first.situation:
        text = f"Can the same happen {everyday(shown.otherwise)}?"
    tables = [_table(schema, each, each.example) for each in alternatives if each.example]
    if not tables:
        return PlainQuestion(text, note=shown.bounds)
    headers = {path: name for table in tables for path, name in table.headers.items()}
    rows: list[tuple[Cell, ...]] = []
    for number, table in enumerate(tables):
        top, *rest = (tuple(row.get(path, Cell("")) for path in headers) for row in table.rows)
        rows += [(top[0]._replace(text="or " * bool(number) + top[0].text), *top[1:]), *rest]
    names = tuple(name[:1].upper() + name[1:] for name in headers.values())
    if len(names) > _MOST_COLUMNS and len(rows) < _MOST_COLUMNS:
        top, *body = zip(map(Cell, names), *rows, strict=True)
        names, rows = tuple(cell.text for cell in top), body
    note = "It can happen if any one of these can." if tables[1:] else tables[0].note
    return PlainQuestion(text, names, tuple(rows), note)


def _table(schema: Schema, shown: Exhibit, example: Example) -> _Table:
    question, situation = shown.question, shown.situation
    while situation.kind == "variant":
        situation = situation.of
    if situation.kind == "value" or situation.kind == "bounds":
        return _value_table(schema, example, situation.subject)
    if situation.kind == "size":
        keys = example.witness[1]
        cells = [Cell(_name(example, key)) for key in keys] or [_NOTHING]
        rows: list[dict[Path, Cell]] = [{("",): cell} for cell in cells]
        return _shortened(_Table({("",): noun(schema, situation.subject)}, rows))
    two_routes = situation.kind == "sequences" and len(situation.first) == 2
    if two_routes and shown.situation.kind == "variant" and not question.setting:
        return _table_by_end(schema, example, question.sequences)
    on_rows = situation.kind in ("repeat", "several", "count", "ring")
    if on_rows and in_one_fact_type(schema, question, situation) and not question.setting:
        return _shortened(_fact_table(schema, example, situation))
    if situation.kind == "comparison" and question.subject in schema.facts and question.pattern:
        return _fact_table(schema, example, situation)
    return _InstanceTable(schema, shown, example, situation).table()


def _name(example: Example, key: str) -> str:
    return example.names.get(key) or example.captions[key].text


def _shortened(table: _Table) -> _Table:
    if len(table.rows) <= _MOST_ROWS:
        return table
    note = f"And {len(table.rows) - 3:,} more, which makes {len(table.rows):,}."
    return table._replace(rows=table.rows[:3], note=note)


def _value_table(schema: Schema, example: Example, subject: str) -> _Table:
    """A value, beside the instance that has it if the example has one."""
    facts, keys = example.witness
    type_id, role = schema.player.get(subject, subject), value_role(schema, subject)
    value = example.population.value_of(example.view, keys[0], type_id) or _name(example, keys[0])
    name = label(schema, role) if role else noun(schema, subject)
    headers: dict[Path, str] = {(subject,): name}
    row: dict[Path, Cell] = {(subject,): Cell(value or "(empty)", "odd")}
    near = far_role(schema, role) if role else None
    if near and not is_reference_fact(schema, schema.fact_of[near].id):
        owners = (cells[schema.position[near]] for f, cells in facts if f == owner_of(schema, near))
        owner = next((_name(example, key) for key in owners), f"some {noun(schema, near)}")
        headers, row = {(): noun(schema, near)} | headers, {(): Cell(owner)} | row
    return _Table(headers, [row])


def _fact_table(schema: Schema, example: Example, situation: Situation) -> _Table:
    """A row for each fact of one fact type."""
    fact = schema.fact_of[situation.subjects[0]]
    lead = lead_of(schema, fact)
    roles = list(dict.fromkeys([lead, *spoken_roles(reading_from(fact, lead)), *fact.role_ids]))
    headers: dict[Path, str] = {(role,): label(schema, role) for role in roles}
    if len(roles) == 2:
        headers = {(lead,): noun(schema, lead), (roles[1],): heading(schema, lead)}
    facts = [row for fact_id, row in example.witness[0] if fact_id == fact.id]
    if situation.kind == "repeat" and len(facts) == 1:  # the same fact twice
        facts *= 2
    met = Counter(key for row in facts for key in row)

    def cell(role: str, key: str) -> Cell:
        if situation.kind == "comparison":
            return Cell(_name(example, key), "odd" if role in situation.subjects else "")
        shared = situation.kind != "several" and role in situation.subjects and met[key] > 1
        return Cell(_name(example, key), "shared" if shared else "")

    rows: list[dict[Path, Cell]] = [
        {(r,): cell(r, row[schema.position[r]]) for r in roles} for row in facts
    ]
    return _Table(headers, rows, example.lacking if situation.kind == "ring" else "")


def _table_by_end(schema: Schema, example: Example, routes: Sequence[RoleSequence]) -> _Table:
    """A column for each of two routes from one instance, and a row for each end of theirs."""
    start = example.witness[1][0]
    headers: dict[Path, str] = {(): noun(schema, routes[0].roles[1])}
    ends: dict[Path, list[str]] = {}
    for route in routes:
        fact = schema.fact_of[route.roles[0]]
        direct = route.roles[1] in fact.role_ids
        phrase = everyday(fact_phrase(schema, fact.id))
        headers[route.roles] = heading(schema, route.roles[1]) if direct else phrase
        rows = evidence(example.view, example.population, route)
        ends[route.roles] = [end for key, end in rows if key == start and end in example.told_keys]
    reached = Cell(_name(example, start), "shared")
    return _Table(
        headers,
        [
            {(): Cell(_name(example, end))}
            | {path: reached if end in keys else _NOTHING for path, keys in ends.items()}
            for end in dict.fromkeys(key for keys in ends.values() for key in keys)
        ],
    )


class _InstanceTable:
    """A row for each instance that a question is about, and a column for each fact it leads to."""

    def __init__(self, schema: Schema, shown: Exhibit, example: Example, situation: Situation):
        self.schema, self.example, self.situation = schema, example, situation
        self.question, self.view = shown.question, example.view
        self.facts = list(dict.fromkeys([*example.told_facts, *example.witness[0]]))
        self.type = self._type()
        self.headers: dict[Path, str] = {(): noun(schema, self.type)}

    def _type(self) -> str:
        schema, question, situation = self.schema, self.question, self.situation
        if situation.kind == "instance" or situation.kind == "twins":
            return situation.about
        if situation.kind == "profile":
            return profile_type(schema, question, situation)
        if situation.kind == "dangling":
            role = situation.roles[0]
            nesting = schema.objectifier.get(owner_of(schema, role))
            return nesting.id if nesting else schema.player[far_role(schema, role) or role]
        if situation.kind in ("sequences", "ring") and not question.pattern:
            return schema.player[(question.sequences[0].roles or situation.subjects)[0]]
        return hub_of(schema, question, situation.subjects)

    def _instances(self) -> list[str]:
        example, kind = self.example, self.situation.kind
        if kind not in ("repeat", "count", "twins", "comparison"):
            return list(example.witness[1][:1])
        members = example.population.instances.get(self.type, ())
        named = [*example.told_keys, *example.witness[1]]
        named += [key for fact in self.facts for key in self._cells(fact).values()]
        found = [key for key in dict.fromkeys(named) if key in members]
        if kind == "twins":
            return list(example.witness[1])
        return found[: {"repeat": 2, "comparison": 1}.get(kind)] or list(example.witness[1][:1])

    def table(self) -> _Table:
        if self.situation.kind == "ring":  # a walk would also go backwards
            return self._pairs()
        keys = self._instances()
        reached = [self._walk(key, keys) for key in keys]
        counts = Counter(key for row in reached for found in row.values() for key in found)
        rows = [
            {(): Cell(_name(self.example, key))}
            | {path: self._cell(path, found, counts) for path, found in row.items()}
            for key, row in zip(keys, reached, strict=True)
        ]
        notes = [self._complete(key, row) for key, row in zip(keys, rows, strict=True)]
        table = _Table(self.headers, rows or [{(): _NOTHING}], "".join(notes[:1]))
        return _shortened(table)

    def _pairs(self) -> _Table:
        """A ring along a route, as a row for each pair that it links."""
        example, situation = self.example, self.situation
        assert situation.kind == "ring"
        names = [_name(example, key) for key in example.witness[1]]
        headers: dict[Path, str] = {(): self.headers[()], ("",): "leads in this way to"}
        rows: list[dict[Path, Cell]] = [
            {(): Cell(names[start]), ("",): Cell(names[end], "odd")}
            for start, end in SHAPES[situation.shape].pairs
        ]
        return _Table(headers, rows, example.lacking)

    def _cells(self, fact: Fact) -> dict[str, str]:
        """The instance in each role of a fact, and under the fact type's id the object it is."""
        (fact_id, row), whole = fact, self.example.population
        cells = dict(zip(self.view.facts[fact_id].role_ids, row, strict=True))
        if whole.objects.get(fact_id) and row in whole.facts[fact_id]:
            cells[fact_id] = whole.objects[fact_id][whole.facts[fact_id].index(row)]
        return cells

    def _walk(self, start: str, others: Sequence[str]) -> dict[Path, list[str]]:
        """Where the facts of the example lead from an instance, one route after another."""
        found: dict[Path, list[str]] = {}
        waiting = [self._cells(fact) for fact in self.facts]
        waiting = [c for c in waiting if start in c.values() or not set(others) & {*c.values()}]
        ends = self._ends()

        def visit(key: str, path: Path, owner: str) -> None:
            own = [cells for cells in waiting if key in cells.values()]
            waiting[:] = [cells for cells in waiting if cells not in own]
            for cells in own:
                near = next(column for column, each in cells.items() if each == key)
                for far, name in self._columns(near, cells, waiting):
                    column = (*path, near, far)
                    self.headers.setdefault(column, _of(owner, name) if path else name)
                    found.setdefault(column, []).extend([cells[far]] if far != near else [])
                    if far != near and far not in ends and cells[far] not in others:
                        visit(cells[far], column, noun(self.schema, far))

        visit(start, (), "")
        return found

    def _ends(self) -> set[str]:
        """The roles at which two routes end, and are compared."""
        sides = self.question.sequences if self.situation.kind == "sequences" else ()
        return {side.roles[-1] for side in sides if side.roles[1:]}

    def _columns(
        self, near: str, cells: dict[str, str], waiting: list[dict[str, str]]
    ) -> Iterator[tuple[str, str]]:
        """The columns that one fact gives, seen from one of its own, with their headings."""
        schema = self.schema
        roles = [column for column in cells if column in schema.roles and column != near]
        if near not in schema.roles:
            asked = [role for role in roles if role in self.situation.subjects]
            onward = [role for role in roles if any(cells[role] in c.values() for c in waiting)]
            yield from ((role, label(schema, role)) for role in [*asked, *onward] or roles)
            return
        fact = owner_of(schema, near)
        as_object = fact in cells and any(cells[fact] in later.values() for later in waiting)
        if len(roles) < 2:
            yield (roles or [near])[0], heading(schema, near)
        elif not as_object:
            spoken = spoken_roles(reading_from(schema.fact_of[near], near))
            yield from ((r, column_heading(schema, near, r)) for r in spoken if r in roles)
        if as_object:
            yield fact, noun(schema, fact)

    def _cell(self, path: Path, keys: list[str], counts: Counter[str]) -> Cell:
        situation, far = self.situation, path[-1]
        text = ", ".join(_name(self.example, key) for key in dict.fromkeys(keys)) or "yes"
        repeated = any(counts[key] > 1 for key in keys)
        if situation.kind == "dangling" and far in situation.roles:
            return Cell(f"no {noun(self.schema, situation.target)} {text}", "dangling")
        if situation.kind == "twins":
            return Cell(text, "shared" if any(far == h.valued for h in situation.agree) else "")
        if situation.kind in ("repeat", "count"):
            return Cell(text, "shared" if far in situation.subjects else "")
        if far in self._ends() or (situation.kind == "comparison" and far in situation.roles):
            return Cell(text, "shared" if repeated else "odd")
        return Cell(text, "shared" if repeated else "")

    def _complete(self, key: str, row: dict[Path, Cell]) -> str:
        """Adds an instance's subtypes and what it lacks. Returns a note on what has no column."""
        schema, situation, sides = self.schema, self.situation, self.question.sequences
        asked: Sequence[str] = ()
        if situation.kind == "profile":
            asked = self.question.parts or situation.subjects
        elif situation.kind == "instance" or situation.kind == "twins":
            asked = [has.subject for has in situation.rule.reads if has.subject != self.type]
        elif situation.kind == "sequences" and situation.relation == "outside":
            return self._lacking_route(row, sides[1].roles[0] if sides else situation.second[0])
        members, lacking = self.example.population.instances, []
        for subject in dict.fromkeys(asked):
            owner = owner_of(schema, subject)
            name = f"is {noun(schema, owner)}" if subject in schema.types else None
            if key in members.get(owner, ()):
                self.headers[subject,] = name or heading(schema, subject)
                row[subject,] = Cell("yes")
            elif not any(path[:1] == (subject,) for path in row):
                lacking.append((subject, name or heading(schema, subject)))
        if len(lacking) > MOST_SPELT_OUT:
            what = "kinds" if all(role in schema.subtyping for role, _ in lacking) else "details"
            self.headers["",] = f"{len(lacking)} {'other ' * (len(row) > 1)}{what}"
            row["",] = _NOTHING
            return f"Left out: {listing((name for _, name in lacking), most=_MOST_NAMED)}."
        for subject, name in lacking:
            column = (subject, far_role(schema, subject) or subject)
            self.headers[column] = name
            row[column] = _NOTHING if _has_players(schema, subject) else _NO
        return ""

    def _lacking_route(self, row: dict[Path, Cell], start: str) -> str:
        """Shows that the second of two sequences does not lead where the first does."""
        sides = self.question.sequences
        if sides and len(join_of(self.schema, sides[1]).steps) > 1:
            return self.example.lacking
        ends = [cell.text for cell in row.values() if cell.mark]
        self.headers[start,] = heading(self.schema, start)
        row[start,] = Cell(f"not {ends[0]}", "missing") if ends else _NOTHING
        return ""


def _of(owner: str, name: str) -> str:
    """The heading of a fact about an instance in an earlier column."""
    if f"this {owner}" in name:
        return name
    return f"{owner} {name}" if starts_with_verb(name) and " " in name else f"{owner}'s {name}"


def _has_players(schema: Schema, role: str) -> bool:
    return role in schema.roles and bool(schema.fact_of[role].roles[1:])
