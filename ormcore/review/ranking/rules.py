"""The evidence for a rule that a table may lack."""

from ormcore.relational.table_rules import Rule

# The features that a rule has, each with a sentence if it could be the reason to ask.
Evidence = dict[str, str]
Candidate = tuple[Rule, Evidence]


def other_tables(count: int) -> str:
    return "another table" if count == 1 else f"{count} other tables"
