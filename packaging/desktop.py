"""Adds ormgrid to a Linux desktop for this user: its menu entry, icon and file types."""

import argparse
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
ENTRY = "applications/ormgrid.desktop"
FILES = {
    ENTRY: HERE / "linux/ormgrid.desktop",
    "mime/packages/ormgrid.xml": HERE / "linux/ormgrid.xml",
    "icons/hicolor/scalable/apps/ormgrid.svg": HERE.parent / "resources/icons/ormgrid.svg",
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", nargs="?", help="an installed ormgrid (default: this checkout)")
    parser.add_argument("--remove", action="store_true", help="take it off the desktop again")
    arguments = parser.parse_args()
    share = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share")
    if arguments.remove:
        for name in FILES:
            (share / name).unlink(missing_ok=True)
    elif not arguments.program:
        install(share, [sys.executable, str(HERE / "run.py")])
    elif program := shutil.which(arguments.program):
        install(share, [os.path.abspath(program)])
    else:
        parser.error(f"{arguments.program} is not a program")
    refresh(share)
    print("Removed from" if arguments.remove else "Installed in", share)


def install(share: Path, command: list[str]) -> None:
    """Copies the files into a data folder, with the command that the menu entry runs."""
    if "%" in command[0]:  # GLib looks for the program before it unescapes the path
        command = ["env", *command]
    for name, source in FILES.items():
        text = source.read_text(encoding="utf-8")
        if name == ENTRY:
            text = text.replace("Exec=ormgrid", "Exec=" + " ".join(map(quoted, command)))
        (share / name).parent.mkdir(parents=True, exist_ok=True)
        (share / name).write_text(text, encoding="utf-8")


def quoted(argument: str) -> str:
    """An argument of an Exec line, which is unescaped twice: as a value, then as a command."""
    escaped = re.sub(r'["`$\\]', r"\\\g<0>", argument)
    return '"' + escaped.replace("\\", "\\\\").replace("%", "%%") + '"'


def refresh(share: Path) -> None:
    """Updates the desktop's indexes of file types and applications."""
    for tool, folder in (
        ("update-mime-database", "mime"),
        ("update-desktop-database", "applications"),
    ):
        if shutil.which(tool) and (share / folder).is_dir():
            subprocess.run([tool, str(share / folder)], check=True)


if __name__ == "__main__":
    main()
