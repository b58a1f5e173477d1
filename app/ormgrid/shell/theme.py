"""The colours of the light and the dark look, for every part that paints."""

from dataclasses import dataclass

from PySide6.QtGui import QColor, QGuiApplication, QPalette


@dataclass(frozen=True, eq=False)
class Colours:
    """A theme: the colour of each thing that is painted."""

    canvas: QColor  # behind tables and diagrams
    surface: QColor  # tables and panels
    header: QColor
    line: QColor
    text: QColor
    muted: QColor  # secondary text
    accent: QColor  # arrows, buttons and focus
    lit: QColor  # behind what is hovered or selected
    constraint: QColor  # alethic bars and dots
    deontic: QColor
    good: QColor
    warning: QColor
    bad: QColor
    shared: QColor  # behind the pair that shows sharing
    shared_line: QColor
    several: QColor  # the bar beside several for one
    connector: QColor


LIGHT = Colours(
    canvas=QColor("#f4f5f7"),
    surface=QColor("#ffffff"),
    header=QColor("#edeff4"),
    line=QColor("#d5d9e1"),
    text=QColor("#1d2230"),
    muted=QColor("#5d667a"),
    accent=QColor("#1a66db"),
    lit=QColor("#dae8fe"),
    constraint=QColor("#8a35bd"),
    deontic=QColor("#0b7285"),
    good=QColor("#17753a"),
    warning=QColor("#935a00"),
    bad=QColor("#c42525"),
    shared=QColor("#fff0c7"),
    shared_line=QColor("#c99400"),
    several=QColor("#12946a"),
    connector=QColor("#8b93a5"),
)
DARK = Colours(
    canvas=QColor("#15171c"),
    surface=QColor("#20232b"),
    header=QColor("#2a2e39"),
    line=QColor("#3d4351"),
    text=QColor("#e7e9ef"),
    muted=QColor("#a1a9bb"),
    accent=QColor("#6fabff"),
    lit=QColor("#243d63"),
    constraint=QColor("#d199f5"),
    deontic=QColor("#5ccfe0"),
    good=QColor("#62d08a"),
    warning=QColor("#f0b650"),
    bad=QColor("#ff8a85"),
    shared=QColor("#4a3d14"),
    shared_line=QColor("#d9ad35"),
    several=QColor("#46cf9f"),
    connector=QColor("#747d92"),
)


def colours(palette: QPalette | None = None) -> Colours:
    """The colours that go with a palette, by default the application's.

    Ask when painting, or again on a `PaletteChange` event, since the system can change its look.
    """
    palette = QGuiApplication.palette() if palette is None else palette
    return DARK if palette.window().color().lightness() < 128 else LIGHT


def faded(colour: QColor, opacity: float) -> QColor:
    """The colour with an opacity from 0 to 1."""
    return QColor(colour.red(), colour.green(), colour.blue(), round(255 * opacity))
