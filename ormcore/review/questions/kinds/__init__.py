"""The questions that a schema raises, by the kind of constraint that each could reveal."""
