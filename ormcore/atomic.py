"""Replaces a file in one step, so that a failure or a kill leaves the old one whole."""

import errno
import os
import stat
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from threading import Lock

from ormcore.errors import OrmgridError

writing = Lock()
"""Held while a temporary file exists, so that an exit can wait and leave none behind."""

_CAUSES = {
    errno.ENOSPC: "the disk is full",
    errno.EDQUOT: "the disk quota is used up",
    errno.EROFS: "the disk is read-only",
    errno.EACCES: "the file or its folder is read-only",
    errno.EPERM: "the file or its folder is read-only",
    errno.ENOENT: "its folder does not exist",
    errno.EISDIR: "it is a folder",
}


class WriteError(OrmgridError):
    """A file that could not be written, with the cause."""

    def __init__(self, path: Path, cause: str) -> None:
        super().__init__(f"{path}: not written: {cause}")


def write_atomically(path: Path, data: bytes) -> None:
    """Writes a file whole or not at all. It keeps its permissions, and a link to it stays one."""
    write_together({path: data})


def write_together(files: Mapping[Path, bytes]) -> None:
    """Writes several files atomically. None takes its place until all of them are on the disk."""
    streams = [path for path in files if is_stream(path)]
    targets = {path: Path(os.path.realpath(path)) for path in files if path not in streams}
    with writing, ExitStack() as cleanup:
        drafts = {}
        for path, target in targets.items():
            drafts[path] = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.tmp")
            cleanup.callback(_remove, drafts[path])
            with _reported(path):
                _write_draft(drafts[path], target, files[path])
        for path, target in targets.items():
            with _reported(path):
                os.replace(drafts[path], target)
    for folder in {target.parent for target in targets.values()}:
        _sync_folder(folder)
    for path in streams:
        descriptor = _standard_stream(path)
        with _reported(path), open(descriptor or path, "wb", closefd=not descriptor) as stream:
            stream.write(files[path])


def is_stream(path: Path) -> bool:
    """Whether a path is written into and never replaced: a pipe, a device, or standard output."""
    special = os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))
    return special or _standard_stream(path) is not None


def _standard_stream(path: Path) -> int | None:
    """The descriptor behind a name such as /dev/stdout, which a shell may have led to a file."""
    for descriptor in (1, 2):
        with suppress(OSError, ValueError):
            status = path.stat()
            if status.st_ino and os.path.samestat(status, os.fstat(descriptor)):
                return descriptor
    return None


@contextmanager
def _reported(path: Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = _CAUSES.get(error.errno or 0, error.strerror or str(error))
        raise WriteError(path, cause) from error


def _write_draft(draft: Path, target: Path, data: bytes) -> None:
    old = target.stat() if target.exists() else None
    if target.is_dir():
        raise IsADirectoryError(errno.EISDIR, "")
    if old and not os.access(target, os.W_OK):  # a rename would go round the file's protection
        raise PermissionError(errno.EACCES, "")
    with draft.open("xb") as stream:
        if old:
            _inherit_access(draft, old)
        stream.write(data)
        stream.flush()
        os.fsync(stream.fileno())


def _remove(draft: Path) -> None:
    with suppress(OSError):
        draft.unlink()


def _inherit_access(temporary: Path, old: os.stat_result) -> None:
    """As far as the user may, and as far as the file system has owners and permissions."""
    if hasattr(os, "chown"):
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(temporary, owner, group)
    with suppress(OSError):
        temporary.chmod(stat.S_IMODE(old.st_mode))


def _sync_folder(folder: Path) -> None:
    """Makes the rename survive a power cut. Windows cannot open a folder, and need not."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
