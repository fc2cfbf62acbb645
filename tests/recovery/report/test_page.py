"""The controller's page, in a browser."""

import json
from dataclasses import replace

import pytest
from click.testing import CliRunner

import recovery
from recovery.cli.main import recover
from recovery.report import background
from recovery.report.page import page, page_of
from recovery.report.shown_plan import ShownPlan
from recovery.solving.result import Alternative
from tests import airlines
from tests.browser import browser_page
from tests.domains.air.crew_plans import valid_plan
from tests.lines import late, line, train

HOSTILE = '</script><img src=x onerror=alert(1)><a href="x">&amp;'
TRAINS = train(HOSTILE, "A 08:00, B 08:10"), train("__proto__", "A 08:11, B 08:21", platform="2")
OVERTAKING = line(*TRAINS, incidents=[late(HOSTILE, "A", "30min")], costs="delay", name=HOSTILE)
TRACES = "document.querySelector('#view .js-plotly-plot').data"


@pytest.fixture(scope="module")
def browser():
    with browser_page() as opened:
        yield opened


def report(*arguments):
    return CliRunner().invoke(recover, ["report", *map(str, arguments)], catch_exceptions=False)


def show(browser, folder, text):
    (folder / "page.html").write_text(text, encoding="utf-8")
    browser.goto((folder / "page.html").as_uri())


def open_tab(browser, title):
    browser.locator("#tabs button", has_text=title).click()


def trace_names(browser):
    return set(browser.evaluate(f"{TRACES}.map((trace) => trace.name)"))


def point_at(browser, trace, number):
    """Moves the mouse to a point of the open chart."""
    script = """([name, at]) => {
        const chart = document.querySelector('#view .js-plotly-plot');
        const { xaxis, yaxis } = chart._fullLayout, { left, top } = chart.getBoundingClientRect();
        const { x, y } = chart.data.find((trace) => trace.name === name);
        return [left + xaxis._offset + xaxis.l2p(x[at]), top + yaxis._offset + yaxis.l2p(y[at])];
    }"""
    x, y = browser.evaluate(script, [trace, number])
    browser.mouse.move(x, y)
    return x, y


@pytest.mark.slow
def test_a_controller_reads_questions_and_plays_a_rail_plan(browser, tmp_path):
    instance = recovery.read(OVERTAKING)
    result = recovery.solve(instance, method="search", iterations=200, workers=1)
    saving = recovery.solve(instance, method="right-shift").cost - result.cost
    other = Alternative(HOSTILE, result.cost + 7, result.plan)
    result = replace(result, alternatives=[other], cost_without_pins=result.cost - 3)
    show(browser, tmp_path, page(instance, result))

    assert saving > 0
    assert browser.inner_text(".good strong") == f"{saving:,.0f}"
    assert "The pins cost\n3" in browser.inner_text(".figures")
    assert HOSTILE in browser.inner_text("section:has-text('Alternatives')")
    assert browser.inner_text("h1") == HOSTILE
    orders = [action.text for action in instance.explain(result.plan).actions]
    assert browser.locator(".answer span").all_text_contents() == orders

    x, y = point_at(browser, "late", 1)
    browser.wait_for_selector(".hovertext")
    assert "30min late" in browser.text_content(".hovertext")
    browser.mouse.click(x, y)
    browser.wait_for_selector("#causes li")
    causes = instance.explain(result.plan).causes[HOSTILE]
    assert browser.locator("#causes li").all_text_contents() == list(causes)

    browser.check("#chances")
    assert "SAPI's probability" in trace_names(browser)
    browser.mouse.move(x - 200, y - 100)
    browser.mouse.down()
    browser.mouse.move(x - 50, y - 100, steps=3)
    browser.mouse.up()
    browser.wait_for_function("() => desk.window[1] - desk.window[0] < 1800")
    browser.click("#whole")

    open_tab(browser, "Tracks")
    browser.fill("#view [type=search]", "A - B")
    assert browser.locator("#view .ytick").all_text_contents() == ["A - B · 1"]
    open_tab(browser, "Network")
    start = browser.inner_text(".clock")
    browser.click("text=Play")
    browser.wait_for_function(
        "(start) => document.querySelector('.clock').value > start", arg=start
    )
    browser.locator("[type=range]").fill(str(8 * 3600 + 35 * 60))
    assert "late" in trace_names(browser)
    assert HOSTILE in browser.locator("#view .textpoint").all_text_contents()
    open_tab(browser, "Changes")
    assert HOSTILE in browser.inner_text("#view tbody")
    browser.locator("#progress").scroll_into_view_if_needed()
    browser.wait_for_selector("#progress .legend")
    assert browser.evaluate("byId('progress').data.at(-1).y") == [result.cost]
    assert browser.locator("img, a[href='x'], #view svg a").count() == 0


def test_a_plan_made_again_marks_its_orders_and_counts_from_the_published_timetable(
    browser, tmp_path
):
    issued = recovery.solve(OVERTAKING, method="right-shift")
    news = {"now": ["07:50"], "delay": ["__proto__@A=40min"]}
    instance = recovery.read(OVERTAKING, incidents=news, issued=issued.plan)
    show(browser, tmp_path, page(instance, recovery.solve(instance, method="right-shift")))

    assert "against the issued plan" in browser.inner_text("body")
    assert "original" in trace_names(browser) and "issued" not in trace_names(browser)
    assert "new" in browser.locator(".answer i").all_text_contents()
    assert 'I1 --delay "__proto__@A=40min"' in browser.inner_text(".in-force")
    assert "issued plan" not in page(recovery.read(OVERTAKING), issued).partition("<script")[0]


def test_a_click_on_a_crew_opens_its_duties(browser, tmp_path):
    instance, files = valid_plan("extension")
    shown = ShownPlan.checked(instance, "plan", files)
    show(browser, tmp_path, page_of([(shown, background.Background())], "", []))

    browser.click(".margins button")

    assert browser.inner_text("#tabs [aria-pressed=true]") == "Duties"
    assert {"duty", "margin left", "over the limit"} <= trace_names(browser)
    assert "C has its duty extended by 35min" in browser.inner_text("#causes")


def test_two_air_plans_are_compared_though_one_is_not_valid(browser, tmp_path):
    files = airlines.airline(
        "1 AAA BBB 12:00 13:00 a",
        "2 BBB AAA 14:00 15:00 a",
        itineraries=["A 100 3 1:E", "A 100 2 2:E"],
        alt_flights=[f"1 {airlines.TODAY} 45"],
    )
    first, second = "1 AAA BBB 12:45 13:45 a", "2 BBB AAA 14:15 15:15 a"
    plans = {"good": airlines.plan(files, first, second), "tight": airlines.plan(files, first)}
    folders = [airlines.write(texts, tmp_path / n) for n, texts in {"air": files, **plans}.items()]

    assert report(*folders, "-o", tmp_path / "page.html").exit_code == 1
    browser.goto((tmp_path / "page.html").as_uri())

    assert "B is not valid: it has 1 violation" in browser.inner_text(".lead")
    assert {"delayed", "B: tight"} <= trace_names(browser)
    browser.click("text=B: tight >> visible=true >> nth=0")
    assert "violation" in trace_names(browser)
    browser.click(".violations button")
    assert browser.input_value("#who") == f"2 {airlines.TODAY}"
    open_tab(browser, "Slots")
    assert {"used", "limit", "A: good"} <= trace_names(browser)
    open_tab(browser, "Passengers")
    browser.fill("#view [type=search]", "aaa-bbb")
    assert browser.locator("#view td").all_text_contents()[:4] == ["1", "3", "AAA-BBB", "late"]
    assert browser.locator("#view tbody tr").count() == 1


def test_a_domain_with_no_charts_and_a_failing_baseline_still_gets_a_page(
    browser, tmp_path, monkeypatch
):
    def fail(*_):
        raise MemoryError

    instance = recovery.read(OVERTAKING)
    result = recovery.solve(instance, method="right-shift")
    instance.domain = replace(instance.domain, charter=None, explainer=None, studies=())
    monkeypatch.setattr(background, "run_method", fail)
    show(browser, tmp_path, page(instance, result))

    assert browser.locator("#tabs button").all_text_contents() == ["Changes"]
    assert browser.locator("#view tbody tr").count() == len(result.changes)
    assert "does without right-shift: MemoryError" in browser.inner_text("body")


@pytest.mark.parametrize(
    ("plan", "output", "message"),
    [
        ("plan.json", "plan.json", "this is an input"),
        ("plan.json", "notes.txt", "this is not a page"),
        ("nowhere.json", "page.html", "no such file"),
        ("line.json", "page.html", "not a plan"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(tmp_path, plan, output, message):
    texts = {"line.json": json.dumps(OVERTAKING), "plan.json": "{}", "notes.txt": "mine"}
    airlines.write(texts, tmp_path)

    done = report(tmp_path / "line.json", tmp_path / plan, "-o", tmp_path / output)

    assert (done.exit_code, message in done.stderr) == (2, True)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == texts


def test_a_displib_draft_is_shown_though_its_checker_refuses_the_marks(tmp_path):
    # Both trains must start at 0, on the same resource.
    entry = {"start_ub": 0, "min_duration": 5, "resources": [{"resource": "a"}], "successors": [1]}
    data = {"trains": [[entry, {"min_duration": 0, "successors": []}]] * 2, "objective": []}
    (tmp_path / "clash.json").write_text(json.dumps(data))
    instance = recovery.read(data)
    result = recovery.solve(instance, method="iterated-greedy", allow_conflicts=True, iterations=5)
    result.write(tmp_path / "draft.json")

    done = report(tmp_path / "clash.json", tmp_path / "draft.json", "-o", tmp_path / "page.html")

    assert done.exit_code == 1
    for text in page(instance, result), (tmp_path / "page.html").read_text(encoding="utf-8"):
        assert '["violation",["a"],0,' in text
