"""The ormgrid command line and window."""
