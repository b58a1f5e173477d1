"""The baseline of the window: an empty one, until it is painted."""

import time

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QMainWindow


class EmptyWindow(QMainWindow):
    def paintEvent(self, event):
        QTimer.singleShot(0, lambda: QApplication.exit(0))


if __name__ == "__main__":
    app, window = QApplication([]), EmptyWindow()
    window.show()
    app.exec()
    print(f'{{"painted": {time.time()}}}')
