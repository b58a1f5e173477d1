"""Work that has paused inside a cached property does not hold up other work."""

import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import ormcore
from ormcore.prover.proofs import Prover
from support.build import orders


def test_a_prover_that_pauses_does_not_block_another():
    schema, theories = orders(), []

    def wait_for_another(step):
        if not theories:
            theories.append(threads.submit(lambda: Prover(schema).theory).result(timeout=20))

    threads = ThreadPoolExecutor(1)
    paused = Prover(schema, wait_for_another)
    assert paused.theory is paused.theory and len(theories) == 1


def test_the_core_uses_no_other_cached_property():
    files = Path(ormcore.__file__).parent.rglob("*.py")
    standard = re.compile(r"from functools import .*cached_property")
    assert [f.name for f in files if standard.search(f.read_text("utf-8"))] == ["caching.py"]
