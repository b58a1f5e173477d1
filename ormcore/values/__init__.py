"""The values of value types: which are allowed, and which read well."""
