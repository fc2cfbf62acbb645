"""Whole shifts at the control desk in Chromium, as a controller works them."""

import csv
import json
import zipfile

import pytest
from playwright.sync_api import expect

import recovery
from recovery.server.limits import FeedSettings
from tests.browser import browser_page
from tests.desk import Desk, type_into
from tests.domains.air.crewed_day import crewed, rosters_of
from tests.feed_server import live_line, snapshot
from tests.feeds import write_feed
from tests.lines import example
from tests.recovery.report.test_page import click_on, pixel_of
from tests.servers import TOKEN, Shift, serving

MARKUP = "<img src=x onerror=console.error(1)>"
SCREEN = 1366, 768


def cost_of(client, run):
    return client.get(f"/v1/runs/{run}").json()["cost"]


def states_in(table):
    return {row["state"] for row in csv.DictReader(table.read_text("utf-8-sig").splitlines())}


@pytest.mark.slow
def test_a_railways_shift(tmp_path):
    line = json.loads(json.dumps(example("single-track")).replace("Local", "<b>Local"))
    (tmp_path / "line.json").write_text(json.dumps(line | {"name": MARKUP}))
    with serving(tmp_path) as client, browser_page(*SCREEN, refusals=True) as page:
        desk, asked = Desk(page), []
        page.on("request", lambda request: asked.append(request.url))
        page.goto(str(client.base_url))
        page.get_by_role("button", name="valley-line").wait_for()
        page.get_by_label("Open files").set_input_files(tmp_path / "line.json")
        expect(page.locator("#title")).to_have_text(MARKUP)
        expect(desk.entries).to_contain_text(["Train <b>LocalAt AlderMinutes 15from the file"])
        desk.press("Options")
        type_into(page.get_by_label("Alternatives"), "1")
        assert cost_of(client, desk.plan()) == 990 + 990 + 1620
        type_into(page.get_by_label("Alternatives"), "0")
        page.get_by_label("Alternative", exact=True).select_option("1")
        (other,) = client.get("/v1/runs/1").json()["result"]["alternatives"]
        expect(desk.report.locator(".figures")).to_contain_text(f"{other['cost']:,.0f}")
        page.get_by_label("Alternative", exact=True).select_option("0")
        expect(desk.report.locator(".figures")).to_contain_text("3,600")
        desk.issue(now="23:00")

        frame, box = page.frames[1], page.locator("iframe").bounding_box()
        x, y = pixel_of(frame, "late", 0.1)
        click_on(frame, page.mouse, (box["x"] + x, box["y"] + y))
        frame.locator("#pins .pin").first.click()
        expect(page.locator("#pins li")).to_contain_text("not yet issued")
        expect(desk.standing).to_contain_text("There has been news since.")
        desk.press("Undo")
        expect(desk.entries).to_have_count(1)
        desk.report.locator("#items .pin").first.click()
        page.locator("#pins").get_by_role("button", name="Lift").click()
        expect(desk.entries).to_have_count(1)

        desk.fill("A train is late", "Expres", "Cedar", "5")
        expect(desk.form.get_by_role("alert")).to_contain_text('Did you mean "Express"?')
        expect(desk.form.get_by_label("Train")).to_have_attribute("aria-invalid", "true")
        page.keyboard.press("Escape")
        expect(desk.form).to_be_hidden()
        desk.set_time("22:00")
        expect(page.locator("#present").get_by_role("alert")).to_contain_text("issued at 23:00")
        page.get_by_role("button", name="Edit A train is late").click()
        expect(page.locator("#now")).to_have_value("23:00")
        type_into(desk.form.get_by_label("Minutes"), "0")
        desk.press("Save")
        expect(desk.form).to_be_hidden()
        assert cost_of(client, desk.plan()) == 0
        assert states_in(desk.download("Orders, as CSV")) == {"withdrawn"}
        page.evaluate("window.print = () => {}")
        desk.press("Print orders")
        expect(page.locator("#sheet")).to_contain_text("Orders of run 2: NOT THE ISSUED PLAN")

        page.get_by_label("Compare with").select_option(label="Run 1 (issued)")
        expect(desk.report.locator("#top")).to_contain_text("cheaper by 3,600")
        page.go_back()
        page.go_back()
        desk.shown(1)
        page.reload()
        expect(desk.standing).to_contain_text("Issued")
        expect(desk.entries).to_contain_text(["Minutes 0"])
        plan = zipfile.ZipFile(desk.download("The plan's files")).read("line.plan.json")
        assert recovery.check(line, json.loads(plan)).cost == 3600

        Shift(client, 1).add("close", "Alder..Brook,24:00-24:20")  # as from another tab
        expect(desk.entries).to_contain_text(["Minutes 0", "A section is blocked"])
        desk.fill("A section is blocked", "Brook", "Cedar", "11:00", "11:30")
        expect(desk.dialog).to_contain_text("Did you mean 23:00 to 23:30?")
        page.keyboard.press("Enter")  # a second Enter in haste must not confirm it
        expect(desk.dialog).to_have_count(0)
        type_into(desk.form.get_by_label("Starting"), "23:30")
        type_into(desk.form.get_by_label("Until"), "00:05")
        page.keyboard.press("Enter")
        expect(desk.entries.last).to_contain_text("ends the next day")
        desk.press("Delete run 2")
        desk.press("Delete", desk.dialog)
        expect(page.locator("#runs li")).to_have_count(1)
        page.get_by_role("link", name="Shifts").click()
        page.get_by_role("link", name="All runs").click()
        expect(page.locator("#all-runs li")).to_contain_text("IssuedShift 1")
        expect(page.locator("#all-runs button")).to_have_count(0)
        page.get_by_role("link", name="Run 1 3,600").click()
        desk.shown(1)
        assert all(url.removeprefix("blob:").startswith(str(client.base_url)) for url in asked)


@pytest.mark.slow
def test_an_airlines_shift_with_crews_and_a_token(tmp_path):
    for name, text in crewed().items():
        (tmp_path / name).write_text(text)
    with serving(tmp_path, TOKEN) as client, browser_page(*SCREEN, refusals=True) as page:
        desk, client.headers["Authorization"] = Desk(page), f"Bearer {TOKEN}"
        page.goto(str(client.base_url))
        type_into(page.get_by_label("Token", exact=True), "wrong")
        desk.press("Sign in")
        expect(desk.dialog).to_contain_text("not the server's token")
        type_into(page.get_by_label("Token", exact=True), TOKEN)
        desk.press("Sign in")
        page.get_by_role("button", name="own-schedule").wait_for()
        page.get_by_label("Open files").set_input_files([tmp_path / name for name in crewed()])

        desk.set_time("07:00Z")
        desk.add("A crew is sick", "C2")
        desk.plan()
        assert "C2" not in rosters_of(client.get("/v1/runs/1/plan").json())
        desk.issue()
        expect(page.locator("#title")).to_contain_text(".csv and")
        expect(page.locator("#now")).to_have_value("07:00")
        desk.set_time("07:01")
        expect(desk.standing).to_have_text("IssuedThe time has moved on since.")
        desk.add("A crew is late", "C3", "30")
        assert cost_of(client, desk.plan()) > 0
        assert "standing" in states_in(desk.download("Orders, as CSV"))

        page.get_by_role("button", name="Lift A crew is sick").click()
        desk.add("A flight's crew", "ZZ3", "C2")
        desk.plan()
        assert rosters_of(client.get("/v1/runs/3/plan").json())["C2"] == "ZZ3 ZZ4"
        desk.issue()
        expect(page.locator("#runs li")).to_contain_text(["Issued", "Run 2", "Was issued"])


@pytest.mark.slow
def test_a_long_run_is_stopped_and_keeps_its_best(tmp_path):
    with serving(tmp_path) as client, browser_page(*SCREEN) as page:
        desk = Desk(page)
        page.goto(str(client.base_url))
        desk.press("small-roadef")
        desk.press("Options")
        page.get_by_label("Search for").select_option("300")
        page.get_by_label("Method").select_option("search")
        type_into(page.get_by_label("Parameters"), "change_cost=5000")
        desk.press("Plan")
        expect(page.get_by_role("status")).to_contain_text("Best so far")
        desk.press("Stop and keep the best")
        run = client.get(f"/v1/runs/{desk.shown(1)}").json()

    assert (run["result"]["stopped_by"], run["result"]["valid"]) == ("interrupt", True)
    assert run["settings"]["params"] == {"change_cost": "5000"}


@pytest.mark.slow
def test_a_feed_is_opened_with_its_date_and_its_line_is_corrected(tmp_path):
    with serving(tmp_path) as client, browser_page(*SCREEN, refusals=True) as page:
        desk = Desk(page)
        page.goto(str(client.base_url))
        page.get_by_role("button", name="valley-line").wait_for()
        page.get_by_label("Open a folder").set_input_files(write_feed(tmp_path / "feed"))
        type_into(page.get_by_label("Service day"), "2023-03-07")
        desk.press("Import")
        desk.press("Assumptions")
        expect(desk.dialog.locator(".notes")).not_to_contain_text("_")
        type_into(cell := page.get_by_label("Dale: turn round", exact=True), "long")
        desk.press("Save")
        expect(cell).to_have_attribute("aria-invalid", "true")
        type_into(cell, "9min")
        desk.press("Save")
        expect(desk.dialog).to_have_count(0)

        assert "9min" in client.get("/v1/shifts/1/assumptions.csv").text


@pytest.mark.slow
def test_a_proposal_from_the_feed_is_looked_at_and_issued_despite_later_news(tmp_path):
    feed = tmp_path / "live.json"

    def publish(content):
        (tmp_path / "next").write_bytes(content)
        (tmp_path / "next").replace(feed)

    settings = FeedSettings([str(feed)], 0.05)
    with serving(tmp_path, feed=settings) as client, browser_page(*SCREEN) as page:
        desk, shift = Desk(page), client.open_shift(data=live_line())
        page.goto(f"{client.base_url}#/shifts/{shift.id}")
        desk.press("Follow")
        expect(page.locator("#feed")).to_contain_text("Down live.json")
        publish(snapshot("23:00", Local=15))
        desk.shown(1)
        expect(page.locator("#proposal")).to_contain_text("Proposal: saves")
        expect(page.locator("#forecasts")).to_contain_text("Local is up to 15 min late")

        publish(snapshot("23:01", Local=17))
        expect(desk.standing).to_contain_text("There has been news since.")
        desk.issue()
        expect(page.locator("#issued")).to_have_text("Issued: run 1 at 23:01")
        expect(page.locator("#forecasts")).to_contain_text("17 min late")
        served = client.get("/v1/trip-updates.pb").content
        assert desk.download("TripUpdates").read_bytes() == served
