"""For each engine, the script that makes all of some alterations or none."""
