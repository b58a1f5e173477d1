"""Which values a data type and its value constraints allow."""
