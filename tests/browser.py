"""Real browsers for tests. Import the fixtures: `from tests.browser import browser, page  # noqa: F401`."""

import os
import shutil

import pytest

# The headless shell is the same engine without the browser around it, and costs half as much.
_NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome")
# Playwright turns off updates and telemetry, but leaves these on. The tests need no name looked up.
_QUIET_FIREFOX = {
    "app.update.enabled": False,
    "network.captive-portal-service.enabled": False,
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "services.settings.server": "data:,",
    "toolkit.telemetry.enabled": False,
    "ui.prefersReducedMotion": 1,
    # Spare processes and pages, made in advance, cost more than the tests do.
    "browser.newtab.preload": False,
    "browser.newtabpage.enabled": False,
    "dom.ipc.processPrelaunch.enabled": False,
    "fission.autostart": False,
    "layout.frame_rate": 20,
}


def find_chromium():
    return next(filter(None, map(shutil.which, _NAMES)), None)


def _running(engine, program, **options):
    """Closed after each module: while Playwright runs, its event loop keeps asyncio tests from starting."""
    playwright = pytest.importorskip("playwright.sync_api")
    if not program:
        pytest.skip(f"{engine.title()} is not on PATH")
    with playwright.sync_playwright() as driver:
        started = getattr(driver, engine).launch(executable_path=program, **options)
        yield started
        started.close()


@pytest.fixture(scope="module")
def browser():
    yield from _running("chromium", find_chromium(), args=["--disable-gpu"])


@pytest.fixture(scope="module")
def firefox():
    """The system's own, driven by WebDriver BiDi. Import it `as browser`."""
    yield from _running(
        "firefox",
        shutil.which("firefox-esr") or shutil.which("firefox"),
        channel="moz-firefox",
        firefox_user_prefs=_QUIET_FIREFOX,
        env=os.environ | {"MOZ_REMOTE_SETTINGS_DEVTOOLS": "1"},
    )


def open_page(browser):
    """A fresh page, and a list that collects its script errors and breaches of its security policy."""
    context = browser.new_context(viewport={"width": 1280, "height": 900})
    tab = context.new_page()
    problems = []
    tab.on("pageerror", lambda error: problems.append(str(error)))
    tab.on("console", lambda note: "Content Security Policy" in note.text and problems.append(note.text))
    return tab, problems


@pytest.fixture
def page(browser):
    """A fresh page. A script error or a breach of its content security policy fails the test."""
    tab, problems = open_page(browser)
    yield tab
    tab.context.close()
    assert not problems
