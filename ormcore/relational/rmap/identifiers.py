"""Names that every dialect takes: in lower case, short enough, distinct, and quoted if need be."""

from collections.abc import Iterable, Sequence
from itertools import chain, count

from sqlglot.dialects.mysql import MySQL

from ormcore.document import Dialect
from ormcore.relational.catalog import Name
from ormcore.relational.dialects import quoted_name

_LONGEST = 55  # bytes; MySQL takes 64, and adds _ibfk_123 to name a table's foreign keys
SYSTEM_COLUMNS = ("tableoid", "xmin", "xmax", "cmin", "cmax", "ctid", "rowid", "oid", "db_row_id")
_RESERVED_ELSEWHERE = {
    "postgresql": "analyse any array asymmetric authorization cast collation concurrently "
    "current_catalog current_role current_schema deferrable do end freeze full ilike initially "
    "isnull notnull offset only overlaps placing returning session_user similar some symmetric "
    "system_user tablesample user variadic verbose",
    "mysql": "body delete_domain_id do_domain_ids general ignore_domain_ids ignore_server_ids "
    "intersect manual master_heartbeat_period offset page_checksum parallel parse_vcol_expr period "
    "portion position qualify ref_system_id returning slow stats_auto_recalc stats_persistent "
    "stats_sample_pages tablesample value vector",
    "sqlite": "autoincrement cast commit deferrable escape full glob indexed isnull nothing "
    "notnull raise returning transaction",
    "sqlserver": "any authorization backup begin break browse bulk checkpoint close clustered "
    "coalesce commit compute contains containstable current dbcc deallocate deny disk distributed "
    "dump end errlvl escape exec execute external file fillfactor freetext freetexttable full goto "
    "holdlock identity identity_insert identitycol intersect lineno merge national nocheck "
    "nonclustered nullif off offsets open opendatasource openquery openrowset openxml percent "
    "pivot plan print proc public raiserror readtext reconfigure replication restore revert "
    "rollback rowcount rowguidcol rule save securityaudit session_user setuser shutdown some "
    "statistics system_user tablesample textsize top tran transaction truncate try_convert tsequal "
    "unpivot updatetext user view waitfor writetext",
}
# MySQL's list holds most of the standard's words, so it serves all dialects.
_RESERVED = {
    dialect: {*MySQL.Generator.RESERVED_KEYWORDS, *words.split()}
    for dialect, words in _RESERVED_ELSEWHERE.items()
}


class Namespace:
    """Gives out names, none of them twice."""

    def __init__(self, dialect: Dialect, taken: Iterable[str] = ()) -> None:
        self._dialect, self._taken = dialect, set(taken)

    def is_free(self, words: Sequence[str]) -> bool:
        return _joined(words) not in self._taken

    def take(self, *choices: Sequence[str]) -> Name:
        """The first of some lists of words that is free, or else the last with a number.

        >>> names = Namespace("postgresql")
        >>> [names.take(["order"], ["sales", "order"]).sql for _ in range(3)]
        ['"order"', 'sales_order', 'sales_order_2']
        """
        numbered = ([*choices[-1], str(number)] for number in count(2))
        text = _joined(next(filter(self.is_free, chain(choices, numbered))))
        self._taken.add(text)
        is_plain = text.isascii() and text.isidentifier() and text not in _RESERVED[self._dialect]
        return Name(text, text, text if is_plain else quoted_name(text, self._dialect))


def _joined(words: Sequence[str]) -> str:
    """Some words as one name. One that is too long loses the ends of words, then its middle."""
    kept = ["".join(c for c in word if ord(c) <= 0xFFFF) for word in words]  # as MySQL demands
    kept = [word for word in kept if word] or ["unnamed"]
    if kept[0] in ("sqlite", "pg") and kept[1:]:  # the engines keep these prefixes to themselves
        kept[:2] = [kept[0] + kept[1]]
    while len("_".join(kept).encode()) > _LONGEST:
        longest = max(range(len(kept)), key=lambda at: len(kept[at]))
        if len(kept[longest]) > 4:
            kept[longest] = kept[longest][:-1]
        else:
            del kept[(len(kept) - 1) // 2]
    return "_".join(kept)
