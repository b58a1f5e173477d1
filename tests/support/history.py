"""Whether a comparison of two dumps has the rules that ../shared/tools finds added between them."""

import sys
from importlib.util import module_from_spec, spec_from_file_location

from ormcore.compare.engine import compare
from ormcore.formats.load import load
from ormcore.relational.stored import read_mapping
from support.shared import SHARED

_KINDS = {"profile": "not null", "repeat": "unique", "twins": "unique", "dangling": "foreign key"}


def missed_additions(old_path, new_path):
    """The rules added later that no newly forbidden example is about, and all that were added."""
    spec = spec_from_file_location("dump_facts", SHARED / "tools" / "dump_facts.py")
    dump_facts = sys.modules[spec.name] = module_from_spec(spec)
    spec.loader.exec_module(dump_facts)
    dumps = (dump_facts.read(path.read_text(encoding="utf-8")) for path in (old_path, new_path))
    rules = dump_facts.added_later(*dumps)
    old = load(old_path)
    mapping, shown = read_mapping(old), set()
    for found in compare(old, load(new_path)).differences:
        situation = found.shown.situation if found.group == "forbidden" and found.shown else None
        if situation and situation.kind in _KINDS:
            roles = [h.valued for h in situation.agree] if situation.kind == "twins" else None
            fields = [mapping.roles[r] for r in roles or situation.subjects if r in mapping.roles]
            columns = tuple(sorted({name.lower() for field in fields for name in field.columns}))
            tables = {mapping.tables[field.table].table.name.text for field in fields}
            shown |= {(_KINDS[situation.kind], table, columns) for table in tables}
    return [rule for rule in rules if tuple(rule[:3]) not in shown], rules
