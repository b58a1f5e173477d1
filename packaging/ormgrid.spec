"""PyInstaller: a folder that runs without Python. `pyinstaller packaging/ormgrid.spec`."""

import sys
from pathlib import Path

from PyInstaller.building.api import COLLECT, EXE, PYZ
from PyInstaller.building.build_main import Analysis
from PyInstaller.config import CONF
from PyInstaller.utils.hooks import collect_dynamic_libs, collect_submodules

ROOT = Path(SPECPATH).parent  # noqa: F821 (PyInstaller defines it)
sys.path.insert(0, str(ROOT / "packaging"))

from licences import parts_of, write_licences  # noqa: E402

SQL_DIALECTS = collect_submodules("sqlglot")  # imported by name


def modules_of(package: Path) -> list[str]:
    """Every module, since some are imported by name on first use."""
    files = sorted(file.relative_to(package.parent) for file in package.rglob("*.py"))
    return [".".join(file.with_suffix("").parts).removesuffix(".__init__") for file in files]


analysis = Analysis(
    [str(ROOT / "app/ormgrid/__main__.py")],
    pathex=[str(ROOT), str(ROOT / "app")],
    hiddenimports=[*modules_of(ROOT / "ormcore"), *modules_of(ROOT / "app/ormgrid"), *SQL_DIALECTS],
    binaries=collect_dynamic_libs("z3"),  # loaded through ctypes
    datas=[(str(ROOT / "resources"), "ormcore/resources")],
    excludes=["hypothesis", "mypy", "pytest", "readline", "setuptools", "tkinter"],
)
collected = [*analysis.pure, *analysis.binaries, *analysis.datas]
sources = [Path(source) for _, source, kind in collected if kind != "SYMLINK" and source != "-"]
made_here = Path(CONF["workpath"]).resolve()
parts = parts_of([path for path in sources if not path.is_relative_to(made_here)], ROOT)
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
bundle = COLLECT(*programs, analysis.binaries, analysis.datas, name="ormgrid")
write_licences(parts, Path(bundle.name, "licences"))
