import hashlib

import pytest

from ormcore.review.upgrade import unpacked

PACKED = [
    ("repeat", ("a", "b"), "f one g", "repeat"),
    ("several", ("a", "b"), "", "several"),
    ("count", ("a",), "3", "count"),
    ("ring", ("a", "b"), "long shortcut", "ring"),
    ("comparison", ("b", "a"), "<", "comparison"),
    ("value", ("a",), "", "value"),
    ("size", ("a",), "0", "size"),
    ("absent", ("a", "b"), "", "profile"),
    ("together", ("a", "b", "c"), "1", "profile"),
    ("overlap", ("a", "b"), "", "profile"),
    ("outside", ("b", "a"), "", "profile"),
    ("outside", ("b", "a"), "f g", "sequences"),
    ("overlap", ("a", "b", "c", "d"), "", "sequences"),
    ("disagree", ("a", "b", "c", "d"), "f g", "sequences"),
    ("count", ("a",), "many", "unrecognised"),
    ("count", ("a",), "-1", "unrecognised"),
    ("ring", ("a", "b"), "spiral", "unrecognised"),
    ("value", (), "x", "unrecognised"),
    ("weather", ("a",), "rain", "unrecognised"),
]


@pytest.mark.parametrize(("kind", "subjects", "detail", "typed"), PACKED)
def test_an_upgraded_situation_keeps_its_released_id(kind, subjects, detail, typed):
    situation = unpacked(kind, subjects, detail)
    digest = hashlib.sha256("\n".join([kind, detail, *subjects]).encode()).hexdigest()
    assert (situation.kind, situation.id) == (typed, f"{kind}-{digest[:12]}")
