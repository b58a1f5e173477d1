"""What the probes have the worker process do."""

import sys

from ormcore.examples import generate


def forget(progress):
    generate.forget()


def modules(progress):
    return list(sys.modules)
