"""The workbench as a user sees it: by its labels, with a real mouse and keyboard."""

import base64
import itertools
import json

from playwright.sync_api import expect

from tests.web.serving import until

expect.set_options(timeout=60_000)
# Playwright hears of no download in Firefox, so the file is taken where the page hands it to the browser.
_CATCH_FILE = """() => {
  window.caught = null;
  URL.createObjectURL = (file) => {
    const reader = new FileReader();
    reader.onload = () => (window.caught = reader.result);
    reader.readAsDataURL(file);
    return "";
  };
  HTMLAnchorElement.prototype.click = () => {};
}"""
_RESET = """async () => {
  if (!document.getElementById("toast")) return;
  const left = new Promise((resolve) => addEventListener("hashchange", resolve, { once: true }));
  location.hash = `#/nowhere/${Math.random()}`;
  await left;
  (await import("/static/language/index.js")).setLanguage("en");
  document.getElementById("toast").replaceChildren();
  localStorage.clear();
  sessionStorage.clear();
}"""


def box_of(locator):
    """A redraw can replace the element between finding it and measuring it."""
    return next(filter(None, (locator.bounding_box() for _ in range(20))))


class Workbench:
    def __init__(self, page, server, problems):
        self.page, self.server = page, server
        self.results = page.locator(".results")
        self._problems, self._asked = problems, []
        self._visits = itertools.count()
        page.on("request", lambda sent: "/workbench/solve/" in sent.url and self._asked.append(sent))
        page.set_default_timeout(60_000)
        self._is_firefox = page.context.browser.browser_type.name == "firefox"
        if not self._is_firefox:  # It has this as a preference.
            page.emulate_media(reduced_motion="reduce")
        page.on(
            "request",
            lambda sent: sent.url.startswith((server.url, "data:", "blob:")) or problems.append(sent.url),
        )

    def reset(self):
        """Leaves the page as a new visitor would find it, and returns what went wrong since the last time."""
        if not self._is_firefox:
            self.page.unroute_all()
            self.page.emulate_media(color_scheme="light")
        self.page.evaluate(_RESET)
        problems, self._problems[:] = list(self._problems), []
        return problems

    def open(self, address):
        self.page.goto(f"{self.server.url}/#/{address}")

    def open_editor(self, address):
        self.open(address)
        self.results.wait_for()

    def import_file(self, name, content):
        self.import_files({name: content})

    def import_files(self, files):
        """From an empty editor, which costs less than the first page. Waits for a model or a question."""
        self.open(f"new/network/{next(self._visits)}")
        self.page.locator("#page:not(:has(dialog)) .results[data-state=blank]").wait_for()
        self.pick_files(self.page.locator("header"), files)
        self.page.locator("dialog, .results:not([data-state=blank])").first.wait_for()

    def pick_files(self, within, files):
        contents = (each if isinstance(each, bytes) else json.dumps(each).encode() for each in files.values())
        within.locator("input[type=file]").set_input_files(
            [
                {"name": name, "mimeType": "text/plain", "buffer": data}
                for name, data in zip(files, contents, strict=True)
            ]
        )

    def apply_text(self, text, *, closes=True):
        self.button("Edit as text").click()
        self.page.get_by_role("textbox", name="Model file").fill(text)
        self.button("Apply").click()
        if closes:
            self.page.locator("dialog.source").wait_for(state="detached")

    def element(self, title):
        """A mistake is added to an element's label, so match the title alone."""
        text = json.dumps(title, ensure_ascii=False)
        return self.page.locator(f'.canvas :is([aria-label={text}], [aria-label^={text[:-1]}:"])')

    def spot(self, where):
        """A title's element, or shares of the drawing's width and height."""
        is_title = isinstance(where, str)
        target = self.element(where).locator(".body, .tag").last if is_title else self.page.locator(".canvas")
        box, (across, down) = box_of(target), (0.5, 0.5) if is_title else where
        return box["x"] + across * box["width"], box["y"] + down * box["height"]

    def click(self, where):
        self.page.mouse.click(*self.spot(where))

    def drag(self, start, end, *, from_knob=False):
        mouse, goal = self.page.mouse, self.spot(end)
        mouse.move(*self.spot(start))
        if from_knob:
            box = box_of(self.element(start).locator(".knob"))
            mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        mouse.down()
        mouse.move(*goal, steps=2)
        mouse.up()

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def tab(self, name):
        self.page.get_by_role("tab", name=name, exact=True).click()

    def field(self, label):
        return self.page.locator(".inspector").get_by_label(label, exact=True)

    def type_in(self, label, text):
        if self._is_firefox:  # There `fill` sets the value by script, and no change is reported.
            self.field(label).select_text()
            self.page.keyboard.type(text)
        else:
            self.field(label).fill(text)
        self.press("Enter")

    def card(self, title):
        return self.results.get_by_role("region", name=title, exact=True)

    def wait_until_solved(self):
        expect(self.results).to_have_attribute("data-state", "solved")

    def last_solved(self):
        """The model that the page last sent to a solver."""
        self.wait_until_solved()
        return self._asked[-1].post_data_json

    def figure(self, label):
        self.wait_until_solved()
        return float(
            self.results.locator(".headlines > div", has_text=label).locator("dd").first.inner_text()
        )

    def rows(self, title):
        self.wait_until_solved()
        self.card(title).wait_for()
        rows = self.card(title).locator("tbody tr")
        return rows.evaluate_all("rows => rows.map(row => [...row.cells].map(cell => cell.textContent))")

    def download(self, *buttons):
        if self._is_firefox:
            self.page.evaluate(_CATCH_FILE)
            for name in buttons:
                self.button(name).click()
            caught = until(lambda: self.page.evaluate("() => window.caught"))
            return base64.b64decode(caught.partition(",")[2])
        with self.page.expect_download() as download:
            for name in buttons:
                self.button(name).click()
        return download.value.path().read_bytes()

    def exported(self):
        return json.loads(self.download("Export", "Model file (JSON)"))
