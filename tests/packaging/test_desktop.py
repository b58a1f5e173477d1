import subprocess
import sys

import pytest


@pytest.mark.skipif(sys.platform != "linux", reason="desktop entries are for Linux")
def test_the_desktop_files_come_and_go(script, tmp_path, monkeypatch):
    desktop, share = script("desktop"), tmp_path / "share"
    program = tmp_path / "100% $ure" / "ormgrid"
    program.parent.mkdir()
    program.touch(mode=0o755)
    monkeypatch.setenv("XDG_DATA_HOME", str(share))
    subprocess.run([sys.executable, desktop.__file__, program], check=True)
    assert all((share / name).is_file() for name in desktop.FILES)
    entry = (share / desktop.ENTRY).read_text()
    assert f'Exec="env" "{tmp_path}/100%% \\\\$ure/ormgrid" %f\n' in entry
    subprocess.run([sys.executable, desktop.__file__, "--remove"], check=True)
    assert not any((share / name).exists() for name in desktop.FILES)
