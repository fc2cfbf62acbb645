"""Pages in real Chromium. A test fails if a page logs an error."""

import os
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

OFFLINE = ("--disable-background-networking", "--disable-component-update", "--disable-sync")
PATIENCE = 600_000
"""In milliseconds. The machine may be busy, and a first run may have to compile."""


@contextmanager
def browser_page(width=1280, height=900, refusals=False):
    """With `refusals`, the browser's own line for an answer such as 401 is no error."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed.")
    errors = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE)
        page = browser.new_page(viewport={"width": width, "height": height})
        page.set_default_timeout(PATIENCE)
        expect.set_options(timeout=PATIENCE)
        page.on("console", lambda line: line.type == "error" and errors.append(line.text))
        page.on("pageerror", lambda error: errors.append(str(error)))
        try:
            yield page
        finally:
            browser.close()
    assert [text for text in errors if not (refusals and "a status of 4" in text)] == []
