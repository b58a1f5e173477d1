"""Finds the licence of everything that goes into the bundle, and copies it in.

A file belongs to a Python distribution, to Python itself, or to a package of the system. Where no
licence text can be found for one, the build stops.
"""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from dataclasses import dataclass
from glob import glob
from importlib.metadata import Distribution, distribution, distributions
from pathlib import Path

EXTRA_FOLDER = "ORMGRID_LICENCES"
"""The variable that names a folder of further texts, each in a subfolder named for its part."""

_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice|\.spdx$|cyclonedx", re.IGNORECASE)
_LGPL = ("/usr/share/common-licenses/LGPL-3", "/usr/share/common-licenses/GPL-3")
# Their wheels hold no text, so Debian's is taken.
_SYSTEM_TEXTS = {
    "pyside6-essentials": _LGPL,
    "shiboken6": _LGPL,
    "z3-solver": ("/usr/share/doc/libz3-4/copyright",),
    "icu": ("/usr/share/doc/libicu[0-9]*/copyright",),
}
_NOTICE = """\
ormgrid is under the MIT licence. This bundle also holds the parts below. Each has a folder here
with its licence.

Qt and PySide6 are used, unchanged, under the LGPL version 3. They are separate shared libraries,
which you may replace. Their source code, which also holds the notices of the third-party code
inside Qt, is at https://download.qt.io/official_releases/ (under qt and QtForPython).

"""


@dataclass(frozen=True)
class Part:
    """Something in the bundle that has a licence of its own."""

    name: str
    description: str  # its version and its licence's name, where they are known
    files: tuple[Path, ...]

    @property
    def has_text(self) -> bool:
        """Whether it has more than a bill of materials."""
        return any(file.parent.name != "sboms" for file in self.files)


def parts_of(sources: Iterable[Path], checkout: Path) -> list[Part]:
    """The parts that some files come from. Exits if one of them has no licence text."""
    wheels = {
        os.path.realpath(str(file.locate())): wheel
        for wheel in distributions()
        for file in wheel.files or ()
    }
    python = [
        Path(sys.base_prefix, "LICENSE.txt"),
        Path(sysconfig.get_path("stdlib"), "LICENSE.txt"),
    ]
    parts = [_part("ormgrid", "MIT", [checkout / "LICENSE"])]
    parts += [_part("python", sys.version.split()[0], python)]
    used = [distribution("pyinstaller")]  # its boot loader is the program
    for source in dict.fromkeys(path.resolve() for path in sources):
        if wheel := wheels.get(str(source)):
            used.append(wheel)
            parts += [_part("icu", "as shipped with Qt", [])] * source.name.startswith("libicu")
        elif not (source.is_relative_to(checkout) or _is_pythons(source)):
            parts.append(_system_part(source))
    parts += [_wheel_part(wheel) for wheel in dict.fromkeys(used) if wheel.name != "ormgrid"]
    found = sorted({part.name: part for part in parts}.values(), key=lambda part: part.name)
    if lacking := [part.name for part in found if not part.has_text]:
        sys.exit(
            f"No licence text was found for: {', '.join(lacking)}. Put each in a subfolder of "
            f"that name, and set {EXTRA_FOLDER} to the folder that holds those."
        )
    return found


def write_licences(parts: Iterable[Part], folder: Path) -> None:
    """Fills a folder with a subfolder for each part, and a list of them."""
    lines = []
    for part in parts:
        (folder / part.name).mkdir(parents=True)
        for number, file in enumerate(part.files):
            target = folder / part.name / file.name
            shutil.copyfile(
                file, target.with_name(f"{number}-{file.name}") if target.exists() else target
            )
        lines.append(f"{part.name}: {part.description}\n")
    (folder / "README.txt").write_text(_NOTICE + "".join(lines), encoding="utf-8")


def _part(name: str, description: str, files: list[Path]) -> Part:
    files += [
        Path(path) for pattern in _SYSTEM_TEXTS.get(name, ()) for path in sorted(glob(pattern))
    ]
    if extra := os.environ.get(EXTRA_FOLDER):
        files += sorted(Path(extra, name).glob("*"))
    return Part(name, description, tuple(file for file in files if file.is_file()))


def _wheel_part(wheel: Distribution) -> Part:
    fields = (wheel.metadata.get_all(key) or [] for key in ("License-Expression", "License"))
    licence = [text.strip() for field in fields for text in field if len(text) < 80][:1]
    files = [
        Path(str(file.locate()))
        for file in wheel.files or ()
        if file.parts[0].endswith(".dist-info") and _LICENCE_FILE.search(str(file))
    ]
    name = re.sub(r"[-_.]+", "-", wheel.name).lower()
    return _part(name, ", ".join([wheel.version, *licence]), files)


def _is_pythons(source: Path) -> bool:
    homes = [sysconfig.get_path("stdlib"), *([sys.base_prefix] * (sys.base_prefix != "/usr"))]
    inside = any(source.is_relative_to(Path(home).resolve()) for home in homes)
    return inside or source.name.startswith("libpython")


def _system_part(library: Path) -> Part:
    """The Debian or RPM package of a library; elsewhere a part named for the file."""
    # dpkg knows some files by the path that they had before /lib became a link.
    for path in (str(library), str(library).removeprefix("/usr")):
        if owner := _output("dpkg-query", "--search", path):
            package = owner[-1].partition(":")[0]
            copyright_file = Path("/usr/share/doc", package, "copyright")
            text = copyright_file.read_text(errors="replace") if copyright_file.exists() else ""
            cited = sorted(set(re.findall(r"/usr/share/common-licenses/[\w.+-]*\w", text)))
            return _part(package, "a system library", [copyright_file, *map(Path, cited)])
    texts = _output("rpm", "--query", "--licensefiles", "--file", str(library))
    return _part(library.name, "a system library", [*map(Path, texts)])


def _output(*command: str) -> list[str]:
    """The lines that a program prints; none if it is absent or fails."""
    if not shutil.which(command[0]):
        return []
    done = subprocess.run(command, capture_output=True, text=True)
    return [] if done.returncode else done.stdout.splitlines()
