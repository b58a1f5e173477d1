"""Made-up values that read well."""
