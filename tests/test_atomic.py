import errno
import os
import stat
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from ormcore.atomic import WriteError, write_atomically

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and links")


@pytest.fixture
def old(tmp_path):
    (tmp_path / "file").write_bytes(b"old")
    return tmp_path / "file"


@posix
def test_permissions_stay_and_a_link_stays_a_link(old):
    old.chmod(0o640)
    link = old.with_name("link")
    link.symlink_to(old)
    write_atomically(link, b"new")
    assert link.is_symlink()
    assert (old.read_bytes(), stat.S_IMODE(old.stat().st_mode)) == (b"new", 0o640)


@posix
def test_a_new_file_gets_the_usual_permissions(old):
    write_atomically(old.with_name("x" * 255), b"new")
    assert old.with_name("x" * 255).stat().st_mode == old.stat().st_mode


@posix
def test_a_pipe_is_written_into(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    write_atomically(tmp_path / "pipe", b"new")
    assert os.read(reader, 9) == b"new"
    os.close(reader)


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_full_disk_leaves_the_old_file_and_no_litter(old, monkeypatch, step):
    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, step, fail)
    with pytest.raises(WriteError, match="the disk is full"):
        write_atomically(old, b"new")
    assert (list(old.parent.iterdir()), old.read_bytes()) == ([old], b"old")


@posix
def test_a_write_that_really_stops_halfway(old):
    import resource

    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    with pytest.raises(WriteError, match="too large"):
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
        try:
            write_atomically(old, b"x" * 100_000)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (list(old.parent.iterdir()), old.read_bytes()) == ([old], b"old")


@posix
@pytest.mark.parametrize(("folder_mode", "file_mode"), [(0o555, 0o666), (0o777, 0o444)])
def test_a_read_only_folder_or_file(folder_mode, file_mode):
    with tempfile.TemporaryDirectory() as folder:  # pytest's own is closed to other users
        path = Path(folder, "file")
        path.write_bytes(b"old")
        path.chmod(file_mode)
        path.parent.chmod(folder_mode)
        with pytest.raises(WriteError, match="read-only"), without_root():
            write_atomically(path, b"new")
        assert path.read_bytes() == b"old"


@contextmanager
def without_root():
    """Root may write anywhere."""
    if os.geteuid() != 0:
        yield
        return
    os.setresuid(65534, 65534, 0)
    try:
        yield
    finally:
        os.setresuid(0, 0, 0)


def test_a_missing_folder(tmp_path):
    with pytest.raises(WriteError, match="its folder does not exist"):
        write_atomically(tmp_path / "gone" / "file", b"new")
