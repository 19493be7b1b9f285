"""Real browsers for tests. Import the fixtures: `from tests.browser import browser, page  # noqa: F401`."""

import os
import shutil

import pytest

_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
# Playwright turns off updates and telemetry, but leaves these on. The tests need no name looked up.
_QUIET_FIREFOX = {
    "app.update.enabled": False,
    "network.captive-portal-service.enabled": False,
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "services.settings.server": "data:,",
    "toolkit.telemetry.enabled": False,
    "ui.prefersReducedMotion": 1,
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
    yield from _running("chromium", find_chromium())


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


@pytest.fixture
def page(browser):
    """A fresh page. A script error or a breach of its content security policy fails the test."""
    context = browser.new_context(viewport={"width": 1280, "height": 900})
    tab = context.new_page()
    problems = []
    tab.on("pageerror", lambda error: problems.append(str(error)))
    tab.on("console", lambda note: "Content Security Policy" in note.text and problems.append(note.text))
    yield tab
    context.close()
    assert not problems
