"""Everything that is the matter with a document: its schema, answers, sample and import."""
