"""A model whose names look like markup, and running the command on models."""

import os
import subprocess
import sys

from ormcore.document import Document
from ormcore.formats.document.writer import save_document
from ormcore.grid_edits import new_grid
from ormcore.tables.grid import fill_grid
from support.build import Build

VALUES = ("=1+1", "a|b", "<b>", '</script><!--"&', "顧客")


def awkward():
    """Its root is "<i>Tag", with `VALUES` as instances."""
    return (
        Build()
        .value("<i>Tag", examples=VALUES)
        .value("@Note|*x*", examples=("-3", "-x", "Zoe\u0308"))
        .fact("f", "<i>Tag", "@Note|*x*", unique="0", reading="{0} =is <u>& {1}")
        .done()
    )


def filled(schema, root, depth=1, **changes):
    return fill_grid(schema, new_grid(schema, root, depth).but(**changes))


def model_file(folder, schema, *grids):
    save_document(Document(schema, grids), folder / "model.ormgrid")
    return str(folder / "model.ormgrid")


def command(*arguments, after="", **environment):
    """The arguments of `subprocess.run` for ormgrid in a process of its own, with no display."""
    code = f"import sys; from ormgrid.cli.main import main; status = main(); {after}"
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    inherited = {name: value for name, value in os.environ.items() if name not in hidden}
    return {
        "args": [sys.executable, "-c", f"{code}\nsys.exit(status)", *arguments],
        "env": inherited | {"PYTHONIOENCODING": "utf-8"} | environment,
    }


def run(*arguments, **options):
    return subprocess.run(**command(*arguments, **options), capture_output=True, check=False)
