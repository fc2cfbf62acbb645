"""The control desk in Chromium, as a controller uses it."""

import json
import zipfile
from importlib import resources

import pytest
from playwright.sync_api import expect

import recovery
from tests.browser import browser_page
from tests.lines import example
from tests.servers import TOKEN, serving

MARKUP = "<img src=x onerror=console.error(1)>"


def fill(page, section, kind, *values):
    form = page.get_by_role("region", name=section)
    form.get_by_label("Kind").select_option(label=kind)
    for field, value in zip(form.locator("input").all(), values, strict=True):
        field.fill(value)
    form.locator("form button").click()


def solved(page, client, run):
    """The run as the API has it, once the page shows its report."""
    expect(page.locator("#runs [aria-current=true]")).to_contain_text(f"Run {run}")
    answer = client.get(f"/v1/runs/{run}").json()
    cost = f"{answer['cost']:,.2f}".removesuffix(".00")
    expect(page.locator("#runs [aria-current=true]")).to_contain_text(cost)
    expect(page.frame_locator("iframe").locator("body")).to_contain_text(cost)
    return answer


def ids_in_force(run):
    return [notice["id"] for notice in run["result"]["incidents"]]


def solve(page, client, run):
    page.get_by_role("button", name="Solve").click()
    return solved(page, client, run)


@pytest.mark.slow
def test_a_railway_from_its_file_to_pins_a_comparison_and_a_second_plan(tmp_path):
    line = example("single-track") | {"incidents": [], "name": MARKUP}
    line["trains"][0]["name"] = "<b>Local"
    (tmp_path / "line.json").write_text(json.dumps(line))
    with serving(tmp_path) as client, browser_page() as page:
        asked = []
        page.on("request", lambda request: asked.append(request.url))
        page.goto(str(client.base_url))
        page.get_by_role("button", name="valley-line").wait_for()
        page.get_by_label("Open files").set_input_files(tmp_path / "line.json")
        expect(page.locator("#instance-title")).to_have_text(MARKUP)
        page.locator("#time-limit").select_option("60")

        fill(page, "Incidents", "A train is late", "<b>Local", "Alder", "15")
        assert solve(page, client, 1)["cost"] == 990 + 990 + 1620
        expect(page.frame_locator("iframe").locator("body")).to_contain_text("<b>Local")

        fill(page, "Pins", "A train's departure", "<b>Local", "Alder", "24:10")
        extra = solve(page, client, 2)["cost"] - 3600
        expect(page.frame_locator("iframe").locator("body")).to_contain_text(
            f"pins cost {extra:,.0f}"
        )
        page.get_by_label("Compare with").select_option("1.0")
        expect(page.locator("article")).to_contain_text(f"Run 1 is cheaper by {extra:,.0f} points")
        expect(page.locator("article")).to_contain_text("<b>Local")

        fill(page, "Incidents", "As text: --delay", "<b>Local@Brook=30min")
        page.get_by_label("The time now").fill("24:12")  # Solve adds what is typed
        again = solve(page, client, 3)
        assert set(again["incidents"]) == {"delay", "now"}
        issued = client.get("/v1/runs/2/plan").json()
        with page.expect_download() as download:
            page.get_by_role("button", name="Download the plan").click()
        plan = json.loads(zipfile.ZipFile(download.value.path()).read("line.plan.json"))
        instance = recovery.read(line, incidents=again["incidents"], issued=issued)
        assert recovery.check(instance, plan).cost == again["cost"] > 0

        page.reload()
        page.get_by_role("button", name="Run 2").click()
        expect(page.locator("#in-force li.pin")).to_contain_text("<b>Local@Alder=24:10")
        expect(page.locator("#again li")).to_have_count(0)
        assert all(url.removeprefix("blob:").startswith(str(client.base_url)) for url in asked)


@pytest.mark.slow
def test_incidents_and_pins_stay_between_rounds_until_they_are_lifted(tmp_path):
    line = example("single-track") | {"incidents": []}
    with serving(tmp_path) as client, browser_page() as page:
        instance = client.open(data=line)
        client.solve(instance, incidents={"delay": ["Local@Alder=15min"], "pin": ["Express,runs"]})
        page.goto(f"{client.base_url}#{instance}")
        solved(page, client, 1)

        page.get_by_label("The time now").fill("23:00")
        assert ids_in_force(solve(page, client, 2)) == ["I1", "P2"]
        page.get_by_role("button", name="Lift I1").click()
        lifted = solve(page, client, 3)
        assert (ids_in_force(lifted), lifted["cost"]) == (["P2"], 0)
        assert {order["state"] for order in lifted["result"]["orders"]} == {"withdrawn"}

        fill(page, "Incidents", "A train is late", "Local", "Alder", "5")
        assert ids_in_force(solve(page, client, 4)) == ["I3", "P2"]
        page.get_by_role("button", name="Lift I3").click()  # in the round that brought it
        assert ids_in_force(solve(page, client, 5)) == ["P2"]

        page.get_by_label("The time now").fill("24:10")
        fill(page, "Incidents", "As text: --actual", "Local@Alder=24:05")
        observed = solve(page, client, 6)
        assert set(observed["incidents"]) == {"actual", "now"} and observed["cost"] > 0


@pytest.mark.slow
def test_an_airline_from_its_folder_with_a_token_is_stopped_and_keeps_its_best(tmp_path):
    with serving(tmp_path, TOKEN) as client, browser_page() as page:
        client.headers["Authorization"] = f"Bearer {TOKEN}"
        page.add_init_script(f"if (top === self) sessionStorage.token = '{TOKEN}'")
        page.goto(str(client.base_url))
        page.get_by_role("button", name="own-schedule").wait_for()
        folder = resources.files("instances.air") / "own-schedule"
        page.get_by_label("Open a folder").set_input_files(str(folder))
        fill(page, "Incidents", "A flight is late", "XQ104", "40")
        page.locator("#time-limit").select_option("300")
        page.get_by_label("Parameters").fill("change_cost=5000")
        page.get_by_role("button", name="Solve").click()

        expect(page.get_by_role("status")).to_contain_text("Best so far")
        page.get_by_role("button", name="Stop and keep the best").click()

        run = solved(page, client, 1)
        assert run["result"]["stopped_by"] == "interrupt"
        assert run["settings"]["params"] == {"change_cost": "5000"}
        assert run["incidents"] == {"delay": ["XQ104=40min"]}


def test_the_page_asks_for_the_token_and_shows_a_refusal(tmp_path):
    with serving(tmp_path, TOKEN) as client, browser_page(refusals=True) as page:
        page.goto(str(client.base_url))
        page.get_by_label("Token").fill("wrong")
        page.get_by_role("button", name="Sign in").click()
        expect(page.get_by_role("alert")).to_contain_text("not the server's token")
        page.get_by_label("Token").fill(TOKEN)
        page.get_by_role("button", name="Sign in").click()
        page.get_by_role("button", name="single-track").click()
        fill(page, "Incidents", "A train is late", "Locl", "Alder", "5")
        page.get_by_role("button", name="Solve").click()

        expect(page.get_by_role("alert")).to_contain_text('Did you mean "Local"?')
