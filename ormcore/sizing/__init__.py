"""How many instances each type can have, and proofs that something cannot be."""
