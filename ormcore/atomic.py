"""Replaces a file in one step, so that a failure or a kill leaves the old one whole."""

import errno
import os
import stat
from contextlib import suppress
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
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # a pipe or a device must not be replaced
        else:
            with writing:
                _replace(Path(os.path.realpath(path)), data)
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = _CAUSES.get(error.errno or 0, error.strerror or str(error))
        raise WriteError(path, cause) from error


def _replace(target: Path, data: bytes) -> None:
    old = target.stat() if target.exists() else None
    if old and not os.access(target, os.W_OK):  # a rename would go round the file's protection
        raise PermissionError(errno.EACCES, "")
    temporary = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.tmp")
    try:
        with temporary.open("xb") as stream:
            if old:
                _inherit_access(temporary, old)
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(temporary, target)
    finally:
        with suppress(OSError):
            temporary.unlink()
    _sync_folder(target.parent)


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
