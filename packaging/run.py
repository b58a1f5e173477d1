"""Starts ormgrid from a checkout, with only Python installed.

python packaging/run.py [ARGUMENTS]        ormgrid, with these arguments
python packaging/run.py test [ARGUMENTS]   pytest, with these arguments
python packaging/run.py python [ARGUMENTS] the environment's Python, with the test tools
"""

import hashlib
import os
import shlex
import subprocess
import sys
from pathlib import Path

if sys.version_info < (3, 11):  # noqa: UP036 (an older Python must be able to say so)
    sys.exit("ormgrid needs Python 3.11 or later. This is " + sys.version.split()[0] + ".")

import qt_libraries

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv" / f"py{sys.version_info.major}.{sys.version_info.minor}"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def main(arguments: list[str]) -> int:
    first, rest = "".join(arguments[:1]), arguments[1:]
    opens_window = not first or os.path.isfile(first)
    if sys.platform == "linux" and (opens_window or first == "test"):
        provide_qt_libraries(on_screen=opens_window)
    install("test" if first in ("test", "python") else "")
    if first == "test":
        os.chdir(ROOT)
        return exec_python(["-m", "pytest", *rest])
    # -P keeps a folder named like a module, in the current one, from shadowing it.
    return exec_python(rest if first == "python" else ["-P", "-m", "ormgrid", *arguments])


def provide_qt_libraries(on_screen: bool) -> None:
    """Installs the system libraries that Qt lacks. Anyone but root only gets the command."""
    names = qt_libraries.missing(on_screen)
    if not names:
        return
    commands, lack = qt_libraries.install_commands(names), f"Qt needs {', '.join(names)}."
    if not commands:
        print(lack, "If it fails to start, install them.", file=sys.stderr)
    elif os.geteuid() != 0:
        line = " && ".join(shlex.join(["sudo", *command]) for command in commands)
        sys.exit(f"{lack} Run this, then start again:\n\n    {line}\n")
    else:
        for command in commands:
            step(lack, command)


def install(extra: str) -> None:
    """Makes the environment and installs the checkout, unless that is done and up to date."""
    stamp, wanted = ENVIRONMENT / f"installed-{extra or 'app'}", fingerprint()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    if not has_pip():
        make_environment()
    project = f"{ROOT}[{extra}]" if extra else str(ROOT)
    pip = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check", "--prefer-binary"]
    step("Installing ormgrid and what it needs.", [*pip, "--editable", project])
    for file in {stamp, ENVIRONMENT / "installed-app"}:
        file.write_text(wanted)


def fingerprint() -> str:
    """A digest of the dependencies, their pins, and the place of the checkout."""
    pins = Path(os.environ.get("PIP_CONSTRAINT", ""))
    files = [file.read_bytes() for file in (ROOT / "pyproject.toml", pins) if file.is_file()]
    return hashlib.sha256(b"\0".join([os.fsencode(ROOT), *files])).hexdigest()


def has_pip() -> bool:
    """Whether the environment works: it may be half made, or its Python may have gone."""
    probe = [str(PYTHON), "-m", "pip", "--version"]
    return PYTHON.exists() and subprocess.run(probe, capture_output=True).returncode == 0


def make_environment() -> None:
    try:
        import ensurepip  # noqa: F401
    except ImportError:
        package = f"python{sys.version_info.major}.{sys.version_info.minor}-venv"
        sys.exit(
            f"This Python cannot make an environment. Run:\n\n    sudo apt install {package}\n"
        )
    step(f"Making {ENVIRONMENT}.", [sys.executable, "-m", "venv", "--clear", str(ENVIRONMENT)])


def step(purpose: str, command: list[str]) -> None:
    """Runs a set-up command. Its output goes to standard error, to keep ormgrid's own clean."""
    print(purpose, file=sys.stderr, flush=True)
    if subprocess.run(command, stdin=subprocess.DEVNULL, stdout=sys.stderr).returncode:
        sys.exit(f"This failed: {shlex.join(command)}")


def exec_python(arguments: list[str]) -> int:
    """Runs the environment's Python in place of this process."""
    command = [str(PYTHON), *arguments]
    if os.name != "nt":  # on Windows, exec would return to the shell at once
        os.execv(PYTHON, command)
    return subprocess.run(command).returncode


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
