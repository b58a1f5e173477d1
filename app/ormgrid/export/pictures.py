"""Sheets, such as grids and diagrams, as SVG, PNG and PDF. They need Qt, but no display."""

import os
import re
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from html import escape
from math import sqrt
from typing import Protocol

from PySide6.QtCore import QBuffer, QMarginsF, QPointF, QRectF, QSize, QSizeF
from PySide6.QtGui import QFontInfo, QImage, QImageWriter, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication

from ormcore.errors import OrmgridError
from ormcore.progress import Progress, silent
from ormgrid.canvas.painting.fonts import font
from ormgrid.shell.theme import LIGHT

_DOTS_PER_INCH = 96
_PNG_SCALE = 2.0  # sharp on a dense screen
_PNG_PIXELS = 80_000_000  # 320 MB while it is painted
_PNG_SIDE = 32_000  # Qt paints no further
_PDF_SIDE = 14_400  # points; readers refuse a larger page
_FONT_FAMILY = re.compile(r'font-family="[^"]*"')  # in a user's text, Qt escapes the quotes
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class Sheet(Protocol):
    """Something of a known size that paints itself at the origin."""

    size: QSizeF

    def paint(self, painter: QPainter) -> None: ...


Sheets = list[tuple[QPointF, Sheet]]
"""Sheets, each with the place of its corner in a picture."""


def rendered(sheets: Sheets, title: str, format_name: str, progress: Progress = silent) -> bytes:
    """One picture of all the sheets, or a PDF with each on a page of its own size."""
    render = {"svg": _svg, "png": _png, "pdf": _pdf}[format_name]
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    render(sheets, " ".join(title.split()), buffer, progress)
    data = bytes(buffer.data().data())
    return _portable(data.decode()).encode() if format_name == "svg" else data


def _portable(svg: str) -> str:
    """Qt names a font that only it knows, and lets through characters that XML forbids."""
    family = escape(QFontInfo(font("value")).family().replace("'", ""))
    named = _FONT_FAMILY.sub(lambda _: f'''font-family="'{family}', sans-serif"''', svg)
    return _NOT_XML.sub(" ", named)


def start_qt() -> None:
    """Windows and macOS have their fonts only on their own platforms, which need no display."""
    if QApplication.instance() is None:
        if sys.platform not in ("win32", "darwin"):
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        QApplication([])


def _size(sheets: Sheets) -> QSize:
    width = max(corner.x() + sheet.size.width() for corner, sheet in sheets)
    height = max(corner.y() + sheet.size.height() for corner, sheet in sheets)
    return QSizeF(width, height).toSize()


def _paint_all(painter: QPainter, sheets: Sheets, progress: Progress) -> None:
    painter.fillRect(0, 0, *_size(sheets).toTuple(), LIGHT.surface)
    for corner, sheet in sheets:
        progress("Painting…")
        painter.translate(corner)
        sheet.paint(painter)
        painter.translate(-corner)


def _svg(sheets: Sheets, title: str, buffer: QBuffer, progress: Progress) -> None:
    generator, size = QSvgGenerator(), _size(sheets)
    generator.setOutputDevice(buffer)
    generator.setResolution(_DOTS_PER_INCH)
    generator.setSize(size)
    generator.setViewBox(QRectF(0, 0, size.width(), size.height()))
    generator.setTitle(title)
    generator.setDescription("Made by ormgrid")
    with QPainter(generator) as painter:
        _paint_all(painter, sheets, progress)


def _png(sheets: Sheets, title: str, buffer: QBuffer, progress: Progress) -> None:
    size = _size(sheets)
    width, height = size.width(), size.height()
    scale = min(_PNG_SCALE, sqrt(_PNG_PIXELS / (width * height)), _PNG_SIDE / max(width, height))
    image = QImage(size * scale, QImage.Format.Format_RGB32) if scale >= 0.75 else QImage()
    if image.isNull():
        raise OrmgridError(f"{width} × {height} is too large for a legible PNG. Use SVG or PDF.")
    image.fill(LIGHT.surface)
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        _paint_all(painter, sheets, progress)
    writer = QImageWriter(buffer, b"png")
    writer.setText("Title", title)
    with ThreadPoolExecutor(1) as pool:  # this takes seconds, in which the window must answer
        saving = pool.submit(writer.write, image)
        while not wait([saving], timeout=0.03).done:
            progress("Compressing…")
    saving.result()


def _pdf(sheets: Sheets, title: str, buffer: QBuffer, progress: Progress) -> None:
    writer, painter = QPdfWriter(buffer), QPainter()
    writer.setResolution(_DOTS_PER_INCH)
    writer.setTitle(title)
    writer.setCreator("ormgrid")
    try:
        for _, sheet in sheets:
            progress("Painting…")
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
    finally:  # also on Cancel: Qt crashes where the writer goes before its painter
        if painter.isActive():
            painter.end()
