"""Has the operating system cap the worker's memory, and end the worker with the window."""

import os
import signal
import sys
import threading
import time
from contextlib import suppress

from ormgrid.worker.messages import OUT_OF_MEMORY

_DEFAULT_MEGABYTES = 2048
_PR_SET_PDEATHSIG = 1
_POLL_SECONDS = 0.1


def memory_cap() -> int:
    """The most memory that the worker may take, in megabytes."""
    stated = os.environ.get("ORMGRID_WORKER_MB", "")
    return max(int(stated[:7]), 128) if stated.isdecimal() else _DEFAULT_MEGABYTES


def apply_limits() -> None:
    """Limits the calling process.

    Everywhere the worker also ends when its input does. But it cannot notice that while a solver
    holds the interpreter's lock, so Linux is asked to kill it.
    """
    cap = memory_cap() * 2**20
    if sys.platform == "win32":
        _join_job_object(cap)
    elif sys.platform == "linux":
        import ctypes
        import resource

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError):  # a lower limit is in force
            resource.setrlimit(resource.RLIMIT_DATA, (cap, cap))
    else:
        threading.Thread(target=_watch_memory, args=(cap,), daemon=True).start()


def release_memory() -> None:
    """Returns freed memory to the system. glibc would keep it for the thread that freed it."""
    if sys.platform == "linux":
        import ctypes

        with suppress(AttributeError):  # another C library
            ctypes.CDLL(None).malloc_trim(0)


def _watch_memory(cap: int) -> None:
    """Ends the process once it has passed the cap. macOS does not enforce a resource limit."""
    if sys.platform != "win32":
        import resource

        unit = 1 if sys.platform == "darwin" else 1024
        while resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit <= cap:
            time.sleep(_POLL_SECONDS)
        os._exit(OUT_OF_MEMORY)


def _join_job_object(cap: int) -> None:
    """Puts the process in a Windows job that limits its memory, and shows no crash dialog."""
    if sys.platform == "win32":
        import ctypes
        import struct
        from ctypes import wintypes

        extended_limits, process_memory, die_on_exception = 9, 0x100, 0x400
        # JOBOBJECT_EXTENDED_LIMIT_INFORMATION, with LimitFlags and ProcessMemoryLimit set
        flags = process_memory | die_on_exception
        limits = struct.pack("qqINNINII6Q4N", 0, 0, flags, *[0] * 12, cap, 0, 0, 0)
        kernel = ctypes.WinDLL("kernel32")
        kernel.CreateJobObjectW.restype = kernel.GetCurrentProcess.restype = wintypes.HANDLE
        job = wintypes.HANDLE(kernel.CreateJobObjectW(None, None))
        kernel.SetInformationJobObject(job, extended_limits, limits, len(limits))
        kernel.AssignProcessToJobObject(job, wintypes.HANDLE(kernel.GetCurrentProcess()))
