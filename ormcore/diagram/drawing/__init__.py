"""The marks that a laid-out diagram is painted with."""
