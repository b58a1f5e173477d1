"""What a rule's names add to its counts: whether rows keep it by luck, or break it by mistake."""

from ormcore.data.profiles import tolerance
from ormcore.document import RowCounts
from ormcore.relational.mapping import Mapping, TableModel
from ormcore.relational.table_rules import KEY_KINDS, Rule
from ormcore.review.ranking.keys import is_unfit_for_key
from ormcore.review.ranking.rules import Evidence
from ormcore.review.ranking.survey import name_words

_CHANGED = frozenset({"update", "updated", "modified", "edited", "changed"})
_MOST_DUPLICATES = 0.1  # of the rows, where the names leave little doubt of a key


def most_strays(rule: Rule, rows: int, named: Evidence) -> int:
    """How many rows may be mistakes. A missing key lets in many, and they must not hide it."""
    is_sure = rule.kind in KEY_KINDS and is_named_as_key(named)
    return int(rows * _MOST_DUPLICATES) if is_sure else tolerance(rows)


def cues_in_rows(
    model: TableModel, rule: Rule, counts: RowCounts, named: Evidence | None
) -> Evidence:
    """Features that count where rows speak for a rule. `named` has those that its names give."""
    words = [name_words(model.table.columns[column].name.text) for column in rule.columns]
    is_key = rule.kind in KEY_KINDS
    # Any date is before a row's last change.
    is_dull = not named and rule.kind == "order" and not _CHANGED.isdisjoint(words[-1])
    is_doubtful = is_key and not is_named_as_key(named or {})
    found = {
        "time of the last change": is_dull,
        "varies anyway": is_key and not named and any(map(is_unfit_for_key, words)),
        "near miss": counts.against and not is_doubtful,
        "namesakes": counts.against and is_doubtful,
    }
    return {feature: "" for feature, holds in found.items() if holds}


def is_named_as_key(named: Evidence) -> bool:
    """Whether the names leave little doubt: both ends of a link, an email, a row's own code."""
    is_identifier = "the row's own" in named and ("handle" in named or "code" in named)
    is_sure = is_identifier or "whole link" in named or "typed to sign in" in named
    return is_sure and "deleted rows count too" not in named


def is_typed_to_sign_in(mapping: Mapping, key: Rule, named: Evidence) -> bool:
    """Whether a suggested key is an email or a user name, alone or within one parent."""
    if key.kind not in ("unique", "live key") or "deleted rows count too" in named:
        return False
    last = mapping.catalog.tables[key.table].columns[key.columns[-1]].name.text
    is_handle = "handle" in named or "handle within a parent" in named
    return is_handle and name_words(last)[-1] not in ("slug", "permalink")
