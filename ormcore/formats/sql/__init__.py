"""SQL schemas: reading them as models, and writing migrations and test data for them."""
