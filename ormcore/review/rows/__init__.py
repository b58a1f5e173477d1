"""What real rows say about the questions of a review."""
