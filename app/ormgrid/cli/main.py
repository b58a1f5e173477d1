"""The `ormgrid` command: runs one command or opens the window, and reports what went wrong."""

import atexit
import errno
import gc
import os
import sys
from argparse import Namespace
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from ormcore.errors import OrmgridError
from ormgrid.cli.arguments import parse
from ormgrid.cli.console import prepare_streams, tell
from ormgrid.interrupts import INTERRUPTED, exit_interrupted, exit_on_interrupt

UNUSABLE = 2
PIPE_CLOSED = 141  # as a shell reports SIGPIPE
_OBJECTS_PER_COLLECTION = 100_000
_SAT_INTERRUPTED = "Caught keyboard interrupt"  # PySAT takes Ctrl+C over while it solves


def run() -> NoReturn:
    """The `ormgrid` program. After a command it ends at once, without freeing what it has built."""
    status = main()
    if "PySide6" in sys.modules:  # Qt hands the clipboard over as it shuts down
        sys.exit(status)
    with suppress(OSError):
        sys.stderr.flush()
    os._exit(status)


def main(argv: Sequence[str] | None = None) -> int:
    """Runs a command line, by default the process's own, and returns its exit status."""
    if argv is None:
        exit_on_interrupt()
        os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # saves a search for them
    _collect_rarely()
    prepare_streams()
    try:
        try:
            return _parse_and_run(sys.argv[1:] if argv is None else argv)
        finally:
            sys.stdout.flush()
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
        if str(error) == _SAT_INTERRUPTED:
            return exit_interrupted() if argv is None else INTERRUPTED
        if os.environ.get("ORMGRID_TRACEBACK"):
            raise
        tell(f"Unexpected error ({error!r}). Set ORMGRID_TRACEBACK=1 to see where it arose.")
    return UNUSABLE


def _collect_rarely() -> None:
    """Has the garbage collector run less often, and not on exit.

    Modules and schemas are many objects that are never garbage. By default, searching them for
    cycles takes a fifth of a command's time.
    """
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    atexit.register(gc.freeze)


def _parse_and_run(words: Sequence[str]) -> int:
    arguments = parse(words)
    if arguments.command and any("://" in word for word in words):
        from ormgrid.cli.servers import run_asking

        return run_asking(_run, arguments)
    return _run(arguments)


def _run(arguments: Namespace) -> int:
    """Imports and runs the one command that is asked for."""
    if arguments.command is None:
        return _open_window(arguments)
    command = import_module(f"ormgrid.cli.{arguments.command}")
    status: int = (
        _run_writing(command.run, arguments) if arguments.output else command.run(arguments)
    )
    return status


def _run_writing(run: Callable[[Namespace], int], arguments: Namespace) -> int:
    """Runs a command that has an output path."""
    from ormcore.formats.overwrite import OverwriteError

    output = arguments.output
    models = [arguments.old, *arguments.new] if arguments.command == "compare" else [arguments.file]
    files = [model for model in models if isinstance(model, Path) and model.exists()]
    if output.exists() and any(map(output.samefile, files)):
        raise OrmgridError(f"{output}: this is the model itself. Choose another name to write to.")
    try:
        return run(arguments)
    except OverwriteError as error:
        them = "them" if len(error.causes) > 1 else "it"
        advice = f"Nothing was changed. Write elsewhere, or add --force to replace {them}."
        raise OrmgridError(f"{error} {advice}") from error


def _open_window(arguments: Namespace) -> int:
    from ormgrid.cli.display import connect_to_display
    from ormgrid.worker.process import start_early

    gc.set_threshold(_OBJECTS_PER_COLLECTION // 2)  # a longer pause would drop frames
    gc.disable()  # until the window is built
    start_early()
    connect_to_display(UNUSABLE)
    from ormgrid.launch import launch

    return launch(arguments.file, arguments.dialect)


def _report_system_error(error: OSError) -> int:
    if error.filename is None:
        _discard_output()
    closed_on_windows = sys.platform == "win32" and error.errno == errno.EINVAL
    if isinstance(error, BrokenPipeError) or (closed_on_windows and error.filename is None):
        return PIPE_CLOSED
    cause = "it is closed" if error.errno == errno.EBADF else error.strerror or error
    tell(f"{error.filename or 'Standard output'}: {cause}")
    return UNUSABLE


def _discard_output() -> None:
    """Drops what could not be written, or Python would try again on exit and print a traceback."""
    if sys.__stdout__ in (sys.stdout, None):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
