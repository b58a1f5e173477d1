"""Reading Apache Ossie ontologies, in YAML or JSON."""
