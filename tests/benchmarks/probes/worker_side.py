"""What the probes have the worker process do."""

from ormcore.examples import generate


def forget(progress):
    generate.forget()
