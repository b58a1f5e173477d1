"""The one place that states the version. Package metadata is slow to read."""

VERSION = "0.1.0"
