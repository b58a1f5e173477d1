"""Tries the tables of every shared ORM model on real engines.

    python tests/benchmarks/databases.py [--engines sqlite,mysql] [--separate] [--quick] [FILE ...]

On each engine the DDL must run and read back, the test data must load, and no listed query may find
a row in it. Then, for each rule that a constraint is said to carry, the engine must refuse the
smallest population that breaks that rule alone. `--quick` leaves that out.
"""

import sys
from argparse import ArgumentParser
from collections import Counter
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from ormcore.errors import InputError
from ormcore.formats.load import load
from ormcore.language.constraints import verbalize_constraint
from support import databases
from support.shared import MODELS
from support.sql_engines import Refused, running


def measure(document, engines, quick, counts):
    """Yields what goes wrong."""
    designs = {engine: databases.design_of(document, engine.dialect) for engine in engines}
    narrowest = databases.design_of(document, "mysql").mapping  # its values fit all
    schema, examples = narrowest.schema, {}
    for engine, design in designs.items():
        try:
            databases.assert_reads_back(design)
            databases.assert_loads(engine, design)
            counts[engine.name, "models load and read back"] += 1
            if quick:
                continue
            databases.create(engine, design)
            for rule in databases.carried(design):
                if rule not in examples:
                    examples[rule] = databases.forbidden_example(narrowest, rule)
                if examples[rule] is None:
                    counts[engine.name, "rules without an example of their own"] += 1
                elif (refused := databases.refuses(engine, design, examples[rule])) is None:
                    counts[engine.name, "forbidden examples that no rows can say"] += 1
                elif refused:
                    counts[engine.name, "forbidden examples refused"] += 1
                else:
                    counts[engine.name, "forbidden examples ACCEPTED"] += 1
                    sentence = verbalize_constraint(schema, schema.constraint[rule])
                    yield f"{engine.name} accepts what breaks: {sentence}"
        except (Refused, AssertionError) as error:
            counts[engine.name, "models FAIL"] += 1
            yield f"{engine.name}: {error!r:.600}"


def main():
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--engines", default="sqlite,postgresql,mysql")
    parser.add_argument("--separate", action="store_true", help="a table for every subtype")
    parser.add_argument("--quick", action="store_true")
    arguments, counts = parser.parse_args(), Counter()
    shared = sorted(p for p in MODELS.glob("*/*") if p.suffix in (".orm", ".fbm", ".yaml"))
    with ExitStack() as stack:
        engines = [stack.enter_context(running(name)) for name in arguments.engines.split(",")]
        for path in arguments.files or shared:
            try:
                document = load(path)
            except InputError as error:
                print(error)
                continue
            if arguments.separate:
                document = replace(document, separate=tuple(document.schema.types))
            for fault in measure(document, engines, arguments.quick, counts):
                print(f"{path.name}: {fault}", flush=True)
    for (engine, what), count in sorted(counts.items()):
        print(f"{engine:<11}{count:5} {what}")


if __name__ == "__main__":
    main()
