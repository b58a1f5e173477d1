"""The system libraries that Qt's wheels need on Linux, and the command that installs them."""

import ctypes
import os
import shutil
from pathlib import Path

# Each library with its package on Debian and on Arch. RPM systems install by library name.
DRAWING = {
    "libEGL.so.1": ("libegl1", "libglvnd"),
    "libGL.so.1": ("libgl1", "libglvnd"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
}
X11 = {
    "libX11-xcb.so.1": ("libx11-xcb1", "libx11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
}
WAYLAND = {
    "libwayland-client.so.0": ("libwayland-client0", "wayland"),
    "libwayland-cursor.so.0": ("libwayland-cursor0", "wayland"),
}
FONT = "a font"
PACKAGES = {**DRAWING, **X11, **WAYLAND, FONT: ("fonts-dejavu-core", "ttf-dejavu")}
FONT_FOLDERS = ("/usr/share/fonts", "/usr/local/share/fonts", "~/.local/share/fonts", "~/.fonts")


def missing(on_screen: bool) -> list[str]:
    """What this machine lacks to draw a grid, and to show it on a screen if asked."""
    needed = list(DRAWING)
    if on_screen and os.environ.get("WAYLAND_DISPLAY"):
        needed += WAYLAND
    elif on_screen and os.environ.get("DISPLAY"):
        needed += X11
    return [name for name in needed if not _loads(name)] + ([] if _has_font() else [FONT])


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _has_font() -> bool:
    return any(any(Path(top).expanduser().rglob("*.[ot]t[fc]")) for top in FONT_FOLDERS)


def install_commands(names: list[str]) -> list[list[str]]:
    """The commands, for root, that install these; none for an unknown package manager."""
    debian, arch = (sorted({PACKAGES[name][column] for name in names}) for column in (0, 1))
    rpm = ["font(dejavusans)" if name == FONT else f"{name}()(64bit)" for name in names]
    choices = (
        [["apt-get", "update"], ["apt-get", "install", "-y", "--no-install-recommends", *debian]],
        [["dnf", "install", "-y", *rpm]],
        [["zypper", "install", "-y", *rpm]],
        [["pacman", "-S", "--needed", "--noconfirm", *arch]],
    )
    return next((commands for commands in choices if shutil.which(commands[0][0])), [])
