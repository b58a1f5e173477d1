"""To repair a population is to change it as little as will make it obey the rules again.

The small example of a question is made so: the facts that it asks about are put in, and the rest is
repaired.
"""
