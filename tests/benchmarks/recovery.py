"""How many forgotten constraints a review brings back, and at what effort.

    PYTHONPATH=tests python tests/benchmarks/recovery.py [--all] [--details] FILE_OR_FOLDER...

Each model loses all but its internal keys, simple mandatory roles, identifiers and value
constraints. A simulated expert who knows the original then answers the review of that draft.
"""

import argparse
import sys
from collections import Counter
from pathlib import Path

from ormcore.formats.load import load
from ormcore.language.constraints import verbalize_constraint
from support.expert import group_of, recovery

_GROUPS = ("main", "join", "conditional", "value comparison", "frequency")
_EFFORT = (
    "sheets",
    "questions",
    "crosses",
    "ticks",
    "deciding",
    "follow-ups",
    "limits",
    "without a rule",
)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path)
    parser.add_argument("--all", action="store_true", help="answer the less likely questions too")
    parser.add_argument("--details", action="store_true", help="list what is lost or false")
    arguments = parser.parse_args()
    total = Counter()
    for path in arguments.paths:
        for file in sorted(path.glob("*.orm")) if path.is_dir() else [path]:
            print(file.name, file=sys.stderr, flush=True)
            schema = load(file).schema
            tally, lost, false = recovery(schema, arguments.all)
            total += tally
            for rule in [*lost, *false] if arguments.details else ():
                what = f"lost ({group_of(schema, rule)})" if rule in lost else "false"
                print(f"{file.stem}: {what}: {verbalize_constraint(schema, rule)}", flush=True)
    for group in _GROUPS:
        print(f"{group}: {total[f'{group} recovered']} of {total[f'{group} removed']} recovered")
    print(f"{total['added']} added, {total['false']} false")
    print(", ".join(f"{total[name]} {name}" for name in _EFFORT))
    return int(total["false"] > 0)


if __name__ == "__main__":
    raise SystemExit(main())
