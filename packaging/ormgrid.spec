"""PyInstaller: a folder that runs without Python. `pyinstaller packaging/ormgrid.spec`."""

import sys
from pathlib import Path

from PyInstaller.building.api import COLLECT, EXE, PYZ
from PyInstaller.building.build_main import Analysis
from PyInstaller.utils.hooks import collect_dynamic_libs

ROOT = Path(SPECPATH).parent  # noqa: F821 (PyInstaller defines it)


def modules_of(package: Path) -> list[str]:
    """Every module, since some are imported by name on first use."""
    files = sorted(each.relative_to(package.parent) for each in package.rglob("*.py"))
    return [".".join(each.with_suffix("").parts).removesuffix(".__init__") for each in files]


analysis = Analysis(
    [str(ROOT / "app/ormgrid/__main__.py")],
    pathex=[str(ROOT), str(ROOT / "app")],
    hiddenimports=[*modules_of(ROOT / "ormcore"), *modules_of(ROOT / "app/ormgrid")],
    binaries=collect_dynamic_libs("z3"),  # loaded through ctypes
    datas=[(str(ROOT / "resources"), "ormcore/resources"), (str(ROOT / "LICENSE"), ".")],
    excludes=["hypothesis", "mypy", "pytest", "setuptools", "tkinter"],
)
archive = PYZ(analysis.pure)
# Windows needs one program with a console, for the commands, and one without, for the window.
windows = sys.platform == "win32"
programs = [
    EXE(
        archive,
        analysis.scripts,
        exclude_binaries=True,
        name=name,
        console=name == "ormgrid",
        icon=str(ROOT / "resources/icons/ormgrid.ico") if windows else None,
    )
    for name in (["ormgrid", "ormgridw"] if windows else ["ormgrid"])
]
COLLECT(*programs, analysis.binaries, analysis.datas, name="ormgrid")
