"""The system's Chromium and Firefox, driven on local files only.

Playwright drives Chromium. It cannot drive a stock Firefox, which Mozilla's Marionette does.
Both give tabs with the same few methods, and with real mouse and key events.
"""

import os
import shutil
import socket
import time
from contextlib import contextmanager
from importlib.util import find_spec

import pytest

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
QUIET_FIREFOX = {  # besides what Marionette turns off
    "network.dns.disabled": True,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "network.trr.mode": 5,
    "dom.push.connection.enabled": False,
    "browser.region.network.url": "",
}


def _program(library, *names):
    """The path of a browser. Without it or its driver the test is skipped, except in CI."""
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None or find_spec(library) is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {names[0]} and {library}")
    return program


def wait_for(condition, seconds=30):
    """The first true result of a function."""
    end = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < end, "the browser never got there"
        time.sleep(0.05)
    return result


@contextmanager
def _chromium():
    program = _program("playwright", "chromium", "chromium-browser")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@contextmanager
def browser_page(**options):
    """A Playwright page of a new Chromium."""
    with _chromium() as browser:
        yield browser.new_context(offline=True, **options).new_page()
        browser.close()


class ChromiumTab:
    def __init__(self, context, url):
        self._page = context.new_page()
        self._page.goto(url)
        self.reload, self.close = self._page.reload, self._page.close
        self.click_at, self.press = self._page.mouse.click, self._page.keyboard.press

    def run(self, function, *arguments):
        return self._page.evaluate(f"all => ({function})(...all)", list(arguments))

    def to_front(self):
        self._page.bring_to_front()

    def wheel_at(self, x, y):
        self._page.mouse.move(x, y)
        self._page.mouse.wheel(0, 40)

    def choose_file(self, selector, path):
        self._page.locator(selector).set_input_files(path)

    def download(self, start, path):
        with self._page.expect_download() as download:
            start()
        download.value.save_as(path)


class FirefoxTab:
    def __init__(self, driver, downloads, url):
        self._driver, self._downloads = driver, downloads
        self._handle = driver.open(type="tab", focus=True)["handle"]
        self.to_front()
        driver.navigate(url)

    @property
    def _own(self):
        if self._driver.window != self._handle:
            self.to_front()
        return self._driver

    def to_front(self):
        self._driver.switch_to_window(self._handle)

    def reload(self):
        self._own.refresh()

    def close(self):
        self._driver.switch_to_window(self._own.close()[0])

    def run(self, function, *arguments):
        return self._own.execute_script(
            f"return ({function})(...arguments)", arguments, sandbox=None
        )

    def click_at(self, x, y):
        mouse = self._own.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
        mouse.pointer_move(int(x), int(y)).click().perform()

    def wheel_at(self, x, y):
        self._own.actions.sequence("wheel", "wheel").scroll(int(x), int(y), 0, 40).perform()

    def press(self, chord):
        from marionette_driver.keys import Keys

        names = [
            name.upper().removeprefix("ARROW") if name[1:] else name for name in chord.split("+")
        ]
        keys = [getattr(Keys, name) if name[1:] else name for name in names]
        keyboard = self._own.actions.sequence("key", "keyboard")
        for key in keys:
            keyboard.key_down(key)
        for key in reversed(keys):
            keyboard.key_up(key)
        keyboard.perform()

    def choose_file(self, selector, path):
        self._own.find_element("css selector", selector).send_keys(str(path))

    def download(self, start, path):
        start()
        done = wait_for(lambda: [f for f in self._downloads.glob("*.json") if f.stat().st_size])
        done[0].replace(path)


@contextmanager
def chromium_tabs(folder):
    """A function that opens an address in a new tab of one Chromium, at the size of a phone."""
    with _chromium() as browser:
        context = browser.new_context(offline=True, viewport={"width": 390, "height": 700})
        yield lambda url: ChromiumTab(context, url)
        browser.close()


@contextmanager
def firefox_tabs(folder):
    """The same for Firefox, which keeps its profile and its downloads in a folder."""
    program = _program("marionette_driver", "firefox-esr", "firefox")
    from marionette_driver.marionette import Marionette

    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    saving = {"browser.download.folderList": 2, "browser.download.dir": str(folder)}
    saving |= {"browser.download.alwaysOpenPanel": False}
    driver = Marionette(
        bin=program,
        port=port,
        headless=True,
        prefs=QUIET_FIREFOX | saving,
        workspace=str(folder),
        gecko_log=str(folder / "firefox.log"),
    )
    try:
        driver.start_session({"strictFileInteractability": False})
        yield lambda url: FirefoxTab(driver, folder, url)
    finally:
        driver.cleanup()
