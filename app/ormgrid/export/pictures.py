"""Grids as SVG, PNG and PDF. They need Qt, but no display."""

import os
import re
import sys
from collections.abc import Sequence
from html import escape
from math import sqrt

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSize, QSizeF
from PySide6.QtGui import QFontInfo, QImage, QImageWriter, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication

from ormcore.errors import OrmgridError
from ormcore.tables.grid import Grid
from ormcore.tables.model import Aids
from ormgrid.canvas.painting.fonts import font
from ormgrid.export.grid_picture import GridPicture
from ormgrid.shell.theme import LIGHT

_DOTS_PER_INCH = 96
_PNG_SCALE = 2.0  # sharp on a dense screen
_PNG_PIXELS = 80_000_000  # 320 MB while it is painted
_PNG_SIDE = 32_000  # Qt paints no further
_PDF_SIDE = 14_400  # points; readers refuse a larger page
_FONT_FAMILY = re.compile(r'font-family="[^"]*"')  # in a user's text, Qt escapes the quotes
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def picture(grids: Sequence[Grid], format_name: str, aids: Aids) -> bytes:
    """The grids one below the other, or in a PDF each on a page of its own size."""
    if not grids:
        raise OrmgridError(
            "No object type plays a role outside a reference mode: there is no grid."
        )
    _start_qt()
    title = " ".join(", ".join(grid.spec.name for grid in grids).split())
    render = {"svg": _svg, "png": _png, "pdf": _pdf}[format_name]
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    render([GridPicture(grid, aids) for grid in grids], title, buffer)
    data = bytes(buffer.data().data())
    return _portable(data.decode()).encode() if format_name == "svg" else data


def _portable(svg: str) -> str:
    """Qt names a font that only it knows, and lets through characters that XML forbids."""
    family = escape(QFontInfo(font("value")).family().replace("'", ""))
    named = _FONT_FAMILY.sub(lambda _: f'''font-family="'{family}', sans-serif"''', svg)
    return _NOT_XML.sub(" ", named)


def _start_qt() -> None:
    """Windows and macOS have their fonts only on their own platforms, which need no display."""
    if QApplication.instance() is None:
        if sys.platform not in ("win32", "darwin"):
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        QApplication([])


def _stacked_size(sheets: list[GridPicture]) -> QSize:
    width = max(sheet.size.width() for sheet in sheets)
    return QSizeF(width, sum(sheet.size.height() for sheet in sheets)).toSize()


def _paint_stacked(painter: QPainter, sheets: list[GridPicture]) -> None:
    painter.fillRect(0, 0, *_stacked_size(sheets).toTuple(), LIGHT.surface)
    for sheet in sheets:
        sheet.paint(painter)
        painter.translate(0, sheet.size.height())


def _svg(sheets: list[GridPicture], title: str, buffer: QBuffer) -> None:
    generator, size = QSvgGenerator(), _stacked_size(sheets)
    generator.setOutputDevice(buffer)
    generator.setResolution(_DOTS_PER_INCH)
    generator.setSize(size)
    generator.setViewBox(QRectF(0, 0, size.width(), size.height()))
    generator.setTitle(title)
    generator.setDescription("Examples made by ormgrid")
    with QPainter(generator) as painter:
        _paint_stacked(painter, sheets)


def _png(sheets: list[GridPicture], title: str, buffer: QBuffer) -> None:
    size = _stacked_size(sheets)
    width, height = size.width(), size.height()
    scale = min(_PNG_SCALE, sqrt(_PNG_PIXELS / (width * height)), _PNG_SIDE / max(width, height))
    image = QImage(size * scale, QImage.Format.Format_RGB32) if scale >= 0.75 else QImage()
    if image.isNull():
        raise OrmgridError(f"{width} × {height} is too large for a legible PNG. Use SVG or PDF.")
    image.fill(LIGHT.surface)
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        _paint_stacked(painter, sheets)
    writer = QImageWriter(buffer, b"png")
    writer.setText("Title", title)
    writer.write(image)


def _pdf(sheets: list[GridPicture], title: str, buffer: QBuffer) -> None:
    writer, painter = QPdfWriter(buffer), QPainter()
    writer.setResolution(_DOTS_PER_INCH)
    writer.setTitle(title)
    writer.setCreator("ormgrid")
    for sheet in sheets:
        points = sheet.size * (72 / _DOTS_PER_INCH)
        scale = min(1, _PDF_SIDE / max(points.width(), points.height()))
        exactly = QPageSize.SizeMatchPolicy.ExactMatch
        writer.setPageSize(QPageSize(points * scale, QPageSize.Unit.Point, "", exactly))
        writer.setPageMargins(QMarginsF())
        if painter.isActive():
            writer.newPage()
        else:
            painter.begin(writer)
        painter.resetTransform()
        painter.scale(scale, scale)
        sheet.paint(painter)
    painter.end()
