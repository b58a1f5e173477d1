"""The one place that states the version. Package metadata is slow to read, and a bundle has none."""

VERSION = "0.1.0"
