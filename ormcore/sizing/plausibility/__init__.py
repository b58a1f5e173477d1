"""The findings of the plausibility check, one module for each way of finding them."""
