"""A controller's steps on the desk's page."""

from playwright.sync_api import expect


def type_into(field, text):
    """Replaces a field's text key by key. Playwright's `fill` would bypass the key handlers."""
    field.wait_for()
    field.press("ControlOrMeta+A")
    field.press("Backspace")
    field.press_sequentially(text)
    expect(field).to_have_value(text)


class Desk:
    def __init__(self, page):
        self.page, self.report = page, page.frame_locator("iframe")
        self.form, self.dialog = page.locator("#entry"), page.get_by_role("dialog")
        self.entries = page.locator(".entries li")
        self.standing = page.locator("#standing")

    def press(self, name, within=None):
        (within or self.page).get_by_role("button", name=name, exact=True).click()

    def fill(self, kind, *values):
        """Fills a new entry in and sends it, whatever comes of that."""
        self.press("Add")
        self.form.get_by_label("Kind").select_option(label=kind)
        for field, value in zip(self.form.locator("input").all(), values, strict=True):
            type_into(field, value)
        self.page.keyboard.press("Enter")

    def add(self, kind, *values):
        self.fill(kind, *values)
        expect(self.form).to_be_hidden()

    def set_time(self, now):
        type_into(self.page.locator("#now"), now)
        self.page.keyboard.press("Enter")
        expect(self.page.locator("#present")).to_have_attribute("aria-busy", "false")

    def plan(self):
        """The new run's number, once its report is on show."""
        with self.page.expect_response(lambda own: own.request.method == "POST") as answer:
            self.page.locator("#plan").click()
        return self.shown(answer.value.json()["id"])

    def shown(self, run):
        expect(self.page.locator("#run-name:visible")).to_have_text(f"Run {run}")
        self.report.locator("#tabs button").first.wait_for()
        return run

    def issue(self, now=None):
        self.press("Issue")
        if now:
            type_into(self.dialog.get_by_label("Time now"), now)
        self.press("Issue", self.dialog)
        expect(self.standing.locator(".tag")).to_have_text("Issued")

    def download(self, what):
        with self.page.expect_download() as download:
            self.page.get_by_label("Download").select_option(what)
        return download.value.path()
