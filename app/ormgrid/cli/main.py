"""The `ormgrid` command: runs one command or opens the window, and reports what went wrong."""

import atexit
import builtins
import errno
import gc
import os
import sys
from argparse import Namespace
from collections.abc import Callable, Sequence
from pathlib import Path

from ormcore.errors import OrmgridError
from ormgrid.cli.arguments import parse
from ormgrid.cli.console import prepare_streams, tell
from ormgrid.cli.display import connect_to_display

UNUSABLE = 2
INTERRUPTED = 130  # as a shell reports Ctrl+C
PIPE_CLOSED = 141  # as a shell reports SIGPIPE
_OBJECTS_PER_COLLECTION = 50_000


def main(argv: Sequence[str] | None = None) -> int:
    _collect_rarely()
    prepare_streams()
    try:
        status = _run(parse(sys.argv[1:] if argv is None else argv))
        if sys.stdout:  # a windowed launcher has none
            sys.stdout.flush()
        return status
    except OrmgridError as error:
        tell(str(error))
    except KeyboardInterrupt:
        return INTERRUPTED
    except OSError as error:
        return _report_system_error(error)
    except ImportError as error:
        tell(f"A library is missing or broken: {error}. See docs/install.md.")
    except MemoryError:
        tell("There is not enough memory for this model.")
    except Exception as error:
        if os.environ.get("ORMGRID_TRACEBACK"):
            raise
        tell(f"Unexpected error ({error!r}). Set ORMGRID_TRACEBACK=1 to see where it arose.")
    return UNUSABLE


def _collect_rarely() -> None:
    """Modules and schemas are many objects that are never garbage. By default, searching them
    for cycles along the way and again on exit takes a fifth of a command's time."""
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    atexit.register(gc.freeze)


def _run(arguments: Namespace) -> int:
    if arguments.command is None:
        return _open_window(arguments.file)
    if arguments.output:
        _refuse_overwriting(arguments.file, arguments.output)
    return _command(arguments.command)(arguments)


def _command(name: str) -> Callable[[Namespace], int]:
    """Imports that one command alone, in statements that a bundler can follow."""
    match name:
        case "examples":
            from ormgrid.cli.examples import run
        case "check":
            from ormgrid.cli.check import run
        case "verbalize":
            from ormgrid.cli.verbalize import run
        case _:
            from ormgrid.cli.convert import run
    return run


def _refuse_overwriting(model: Path, output: Path) -> None:
    if output.exists() and model.exists() and output.samefile(model):
        raise OrmgridError(f"{output}: this is the model itself. Choose another name to write to.")


def _open_window(path: Path | None) -> int:
    connect_to_display(UNUSABLE)
    _import_plainly()
    from ormgrid.launch import launch

    return launch(path)


def _import_plainly() -> None:
    """PySide reads the source of each imported module, for a `__feature__` that none uses."""
    builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)


def _report_system_error(error: OSError) -> int:
    if error.filename is None:
        _discard_output()
    closed_on_windows = sys.platform == "win32" and error.errno == errno.EINVAL
    if isinstance(error, BrokenPipeError) or (closed_on_windows and error.filename is None):
        return PIPE_CLOSED
    tell(f"{error.filename or 'Standard output'}: {error.strerror or error}")
    return UNUSABLE


def _discard_output() -> None:
    """Python flushes once more on exit, which would fail again and print a traceback."""
    if sys.stdout is sys.__stdout__ and sys.stdout:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
