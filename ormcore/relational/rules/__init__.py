"""The SQL for a rule: the queries that find its violations, and what declares it."""
