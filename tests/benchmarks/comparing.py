"""How well `compare` finds changes, passes over rewordings, and follows renames.

    PYTHONPATH=tests python tests/benchmarks/comparing.py [--each N] [PART...]

The parts are changes, copies, renames, history and ddl. They read the models in ../shared.
"""

import argparse
import sys
from collections import Counter
from itertools import chain, islice
from random import Random

from ormcore.compare.engine import compare
from ormcore.document import Document
from ormcore.errors import OrmgridError
from ormcore.formats.load import load
from ormcore.formats.sentences.writer import write_sentences
from ormcore.formats.sql.creation import write_ddl
from ormcore.language.constraints import verbalize_constraint
from ormcore.relational.rmap.design import design_tables
from support import versions
from support.history import missed_additions
from support.shared import MODELS, SHARED


def models():
    for path in sorted(chain(*map(MODELS.glob, ("*/*.orm", "*/*.fbm", "*/*.yaml")))):
        try:
            yield path.name, load(path).schema
        except OrmgridError:
            continue


def changes(each):
    """Which changes are idle is the word of `compare` itself, so the share of all is given too."""
    count = Counter()
    for name, schema in models():
        random = Random(name)
        ways = (versions.without_a_rule, versions.with_a_wrong_rule)
        for rule, changed in chain(*(islice(way(schema, random), each) for way in ways)):
            copy, ids = versions.disguised(changed, random)
            outcome = versions.between(schema, copy)
            shown = [found for found in outcome.differences if found.population]
            wrong = [d for d in shown if not versions.is_confirmed(d, schema, copy, ids)]
            kind = "with an example" if shown else outcome.verdict
            count.update({"changes": 1, kind: 1, "examples": len(shown), "refuted": len(wrong)})
            if wrong or kind not in ("with an example", "same"):
                said = verbalize_constraint(schema, rule, brief=True)
                print(f"  {name}: {'REFUTED' if wrong else kind}: {said}", flush=True)
    shown, made = count["with an example"], count["changes"]
    shares = f"{shown / made:.1%} of all, {shown / (made - count['same']):.1%}"
    return f"{dict(count)}; {shares} of those not proved the same have an example"


def copies(_):
    count = Counter()
    for name, schema in models():
        written = write_sentences(schema)
        others = {
            "itself": schema,
            "new ids": versions.disguised(schema, Random(name))[0],
            "text": versions.read(written.text).schema if schema.object_types else schema,
        }
        for kind, other in others.items():
            outcome = versions.between(schema, other)
            count[f"{kind}: {outcome.verdict}"] += 1
            for found in outcome.differences[:3]:
                print(f"  {name}, {kind}: {found.sentence} {found.rule}"[:300], flush=True)
    return dict(count)


def renames(each):
    """The copy has new ids too, and its names have nothing of the old ones."""
    count = Counter()
    for name, schema in models():
        for seed in range(max(each // 3, 1)):
            random = Random(f"{name}{seed}")
            changed, chosen = versions.renamed(schema, random)
            copy, ids = versions.disguised(changed, random)
            found = {match.old: match.new for match in versions.between(schema, copy).matches}
            for key in chosen:
                count["right" if found[key] == ids[key] else "wrong" if found[key] else "none"] += 1
    return f"{dict(count)}; {count['right'] / count.total():.1%} of the renames are matched"


def history(_):
    missed = listed = 0
    for old in sorted((SHARED / "schemas").glob("*.old.sql")):
        lost, rules = missed_additions(old, old.with_name(old.name.replace(".old.", ".new.")))
        print(f"  {old.name}: {len(rules) - len(lost)} of {len(rules)}", *lost, flush=True)
        missed, listed = missed + len(lost), listed + len(rules)
    return f"{listed - missed} of {listed} rules that were added later are among the differences"


def ddl(_):
    """A model against its own tables may differ only by the rules that they do not enforce."""
    count = Counter()
    for name, schema in models():
        for dialect in ("postgresql", "mysql", "sqlserver", "sqlite") if schema.fact_types else ():
            try:
                tables = versions.read(write_ddl(Document(schema), dialect).script, "tables.sql")
            except OrmgridError:
                continue
            unchecked = {each.id for each in design_tables(schema, dialect).unchecked}
            found = compare(Document(schema), tables).differences
            false = [d for d in found if not unchecked.intersection(d.constraints)]
            count.update(pairs=1, unenforced=len(found) - len(false), false=len(false))
            count["with an example"] += sum(bool(each.population) for each in found)
            for each in false[:2]:
                print(f"  {name}, {dialect}: {each.sentence} {each.rule}"[:300], flush=True)
    return dict(count)


def main():
    parts = {part.__name__: part for part in (changes, copies, renames, history, ddl)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--each", type=int, default=8, help="changes of each kind to a model")
    arguments = parser.parse_args()
    for name in arguments.parts:
        print(f"{name}: {parts[name](arguments.each)}", flush=True)


if __name__ == "__main__":
    sys.exit(main())
