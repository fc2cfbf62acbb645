"""The controller's page, in a browser."""

import json
import re
from dataclasses import replace

import pytest
from click.testing import CliRunner

import recovery
from recovery.cli.main import recover
from recovery.plan.changes import TimeText
from recovery.report import background
from recovery.report.page import NamedPlan, page, page_of_plans
from recovery.report.wording import readable
from recovery.solving.result import Alternative
from recovery.text.clock import format_clock
from tests import airlines
from tests.browser import browser_page
from tests.domains.air.crew_plans import valid_plan
from tests.lines import late, line, train
from tests.plans import plan_of

HOSTILE = '</script><img src=x onerror=alert(1)><a href="x">&amp;'
TRAINS = train(HOSTILE, "A 08:00, B 08:10"), train("__proto__", "A 08:11, B 08:21", platform="2")
OVERTAKING = line(*TRAINS, incidents=[late(HOSTILE, "A", "30min")], costs="delay", name=HOSTILE)
STATES = "withdrawn", "standing", "new"
CHART = "document.querySelector('#view .js-plotly-plot')"
DESK = """<body style="margin: 0"><script>
  const heard = [];
  addEventListener("message", ({ data }) => heard.push(data));
</script><iframe src="plan.html" sandbox="allow-scripts" width="900" height="520"></iframe>"""


@pytest.fixture(scope="module")
def window():
    with browser_page(1366, 768) as opened:
        yield opened


@pytest.fixture
def browser(window):
    window.emulate_media(media="screen", color_scheme="light")
    return window


def report(*arguments):
    return CliRunner().invoke(recover, ["report", *map(str, arguments)], catch_exceptions=False)


def show(browser, folder, text):
    (folder / "page.html").write_text(text, encoding="utf-8")
    browser.goto((folder / "page.html").as_uri())


def show_plans(browser, folder, instance, *plans):
    show(browser, folder, page_of_plans([NamedPlan(instance, "plan", plan) for plan in plans]))


def open_tab(browser, title):
    browser.locator("#tabs button", has_text=title).click()


def open_title(browser):
    return browser.inner_text("#tabs [aria-pressed=true]")


def looks(browser):
    return set(browser.evaluate(f"{CHART}.data.map((trace) => trace.name)"))


def texts(browser, selector):
    return browser.locator(selector).all_text_contents()


def ranges(browser):
    """The times and the levels in view."""
    return browser.evaluate(f"[{CHART}.layout.xaxis.range, {CHART}.layout.yaxis.range]")


def sizes(browser):
    return [round(abs(end - start), 3) for start, end in ranges(browser)]


def pixel_of(browser, look, share):
    """The point that is a share of the way along a look's first line."""
    script = f"""([name, share]) => {{
        const {{ xaxis, yaxis }} = {CHART}._fullLayout, box = {CHART}.getBoundingClientRect();
        const {{ x, y }} = {CHART}.data.find((trace) => trace.name === name);
        const pixel = (axis, [a, b]) => axis._offset + axis.l2p(a + share * (b - a));
        return [box.left + pixel(xaxis, x), box.top + pixel(yaxis, y)];
    }}"""
    return browser.evaluate(script, [look, share])


def click_on(browser, mouse, pixel):
    mouse.move(*pixel)
    browser.wait_for_selector(".hovertext")
    mouse.click(*pixel)
    browser.wait_for_selector("#causes li")


def is_all_in_view(browser):
    """Whether the first order, the reason and the time axis show, and the page does not scroll."""
    script = """() => {
        const parts = ["#items li", "#causes li", "#view .xtick", "#times"];
        const bottom = (part) => document.querySelector(part).getBoundingClientRect().bottom;
        const { scrollHeight, scrollWidth } = document.documentElement;
        const lowest = Math.max(scrollHeight, ...parts.map(bottom));
        return lowest <= innerHeight && scrollWidth <= innerWidth;
    }"""
    return browser.evaluate(script)


@pytest.mark.slow
def test_a_controller_reads_questions_and_plays_a_rail_plan(browser, tmp_path):
    instance = recovery.read(OVERTAKING)
    result = recovery.solve(instance, method="search", iterations=200, workers=1)
    saving = recovery.solve(instance, method="right-shift").cost - result.cost
    other = Alternative(HOSTILE, result.cost + 7, result.plan)
    result = replace(result, alternatives=[other], cost_without_pins=result.cost - 3)
    explanation = instance.explain(result.plan)
    show(browser, tmp_path, page(instance, result))

    assert saving > 0
    assert browser.inner_text(".good strong") == f"{saving:,.0f} points"
    assert "The pins cost\n3 points" in browser.inner_text(".figures")
    assert browser.inner_text("h1") == HOSTILE
    assert set(texts(browser, "#items .reason")) == {own.reason for own in explanation.actions}

    click_on(browser, browser.mouse, pixel_of(browser, "late", 0.5))
    assert texts(browser, "#causes li") == list(explanation.causes[HOSTILE])
    assert is_all_in_view(browser)
    assert browser.locator(".pin").count() == 0
    browser.click(".key >> text=forecast")
    assert "chance" in looks(browser)

    open_tab(browser, "Tracks")
    browser.fill("#view [type=search]", "A - B")
    assert texts(browser, "#view .ytick") == ["A - B · 1"]
    open_tab(browser, "Network")
    start = browser.inner_text(".clock")
    browser.click("text=Play")
    browser.wait_for_function("(at) => document.querySelector('.clock').value > at", arg=start)
    browser.click("text=Pause")
    browser.locator("[type=range]").fill(str(8 * 3600 + 35 * 60))
    assert HOSTILE in texts(browser, "#view .textpoint")
    open_tab(browser, "Changes")
    assert HOSTILE in browser.inner_text("#view tbody")
    open_tab(browser, "Costs")
    assert HOSTILE in browser.inner_text(".costs section:has-text('Alternatives')")
    assert '"Just waiting" is the method right-shift.' in browser.inner_text(".summary")
    assert browser.evaluate("byId('progress').data.at(-1).y") == [result.cost]
    assert browser.locator("img, a[href='x'], #view svg a").count() == 0


def test_a_chart_zooms_in_and_out_on_both_axes_and_follows_the_colour_scheme(browser, tmp_path):
    data = line(train("X", "A 08:00, B 08:10 08:11, C 08:21"), stations="ABC")
    show_plans(browser, tmp_path, recovery.read(data), plan_of(data))
    whole = sizes(browser)

    for axis in "Time", "Places":
        browser.click(f"[title='{axis}: zoom in']")
    assert sizes(browser) == pytest.approx([size / 1.6 for size in whole])
    for axis in "Time", "Places":
        browser.click(f"[title='{axis}: zoom out']")
    assert sizes(browser) == whole
    browser.mouse.move(700, 300)
    browser.mouse.down()
    browser.mouse.move(900, 500, steps=3)
    browser.mouse.up()
    browser.wait_for_selector("[title='Places: zoom out']:enabled")
    dragged = sizes(browser)
    assert all(part < size / 2 for part, size in zip(dragged, whole, strict=True))
    browser.mouse.wheel(0, 100)
    browser.wait_for_function("(size) => page.times.size > size + 1", arg=dragged[0])

    def is_in(ink):
        fill = "getComputedStyle(document.querySelector('.xtick text')).fill"
        browser.wait_for_function(f"(ink) => {fill} === ink", arg=ink)
        return browser.evaluate("getComputedStyle(document.body).color") == ink

    browser.emulate_media(color_scheme="dark")
    assert is_in("rgb(228, 232, 238)")
    browser.click("#theme")
    assert is_in("rgb(28, 36, 48)")


def test_a_second_rounds_orders_are_marked_filtered_and_printed(browser, tmp_path):
    trains = [train(f"T{n}", f"A 08:{n}0, B 08:{n}5") for n in (1, 2, 3)]
    data = line(*trains, train("T11", "A 09:00, B 09:05"))
    first = recovery.read(data, incidents={"cancel": ["T1", "T2"]})
    news = {"now": ["07:00"], "lift": ["I1"], "cancel": ["T11"]}
    instance = recovery.read(data, incidents=news, issued=recovery.solve(first, iterations=1).plan)
    show(browser, tmp_path, page(instance, recovery.solve(instance, method="right-shift")))

    assert texts(browser, "#items i") == 2 * list(STATES)  # for fleet control, and for stations
    browser.select_option("#actor", "fleet control")
    assert "I1 \u201cA train is cancelled: T1\u201d is lifted." in browser.inner_text(".status")
    browser.select_option("#state", "to give")
    assert texts(browser, "#items i") == ["withdrawn", "new"]
    browser.locator("#find").press_sequentially("t1")
    assert texts(browser, "#items i") == ["withdrawn"]
    assert browser.input_value("#who") == "T1"

    browser.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert texts(browser, "#sheet h2")[0] == "Only 1 of the 6 orders: fleet control, to give, t1"
    browser.evaluate("dispatchEvent(new Event('afterprint'))")
    browser.fill("#find", "")
    browser.select_option("#state", label="Any state")
    browser.emulate_media(media="print")
    browser.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert browser.locator("#sheet tbody i:visible").all_inner_texts() == list(STATES)
    assert browser.is_visible("#in-force")


def test_orders_are_listed_by_the_minute_and_their_whole_reasons_on_request(browser, tmp_path):
    data = line(train("X", "A 08:00:30, B 08:10"))
    instance = recovery.read(data, incidents={"cancel": ["X"]})
    result = recovery.solve(instance, method="right-shift")
    show(browser, tmp_path, page(instance, result))

    assert set(texts(browser, "#items b")) == {"08:00"}
    assert browser.locator("#items .reason:visible").count() == 0
    browser.check("#reasons")
    shown = browser.locator("#items .reason:visible").all_inner_texts()
    assert sorted(shown) == sorted(order.reason for order in result.orders)


def test_a_long_order_is_listed_without_its_remark(browser, tmp_path):
    names = "X", "Y" * 100
    data = line(*(train(n, f"A {h}:00, B {h}:10") for n, h in zip(names, "89", strict=True)))
    instance = recovery.read(data, incidents={"cancel": names})
    show(browser, tmp_path, page(instance, recovery.solve(instance, method="right-shift")))

    assert texts(browser, "#items .remark")[:2] == ["; X is reported as cancelled", ""]


def test_a_round_that_keeps_the_issued_plan_says_so_in_place_of_a_saving_of_nothing():
    issued = recovery.solve(OVERTAKING, method="search", iterations=200, workers=1).plan
    instance = recovery.read(OVERTAKING, incidents={"now": ["07:00"]}, issued=issued)

    text = page(instance, recovery.solve(instance, iterations=1), embedded=True)

    assert "<h3>The issued plan</h3><strong>Stands</strong>" in text
    assert "<h3>Saves against" not in text


def test_an_airlines_page_has_no_flag_and_no_time_stamp(browser, tmp_path):
    show_plans(browser, tmp_path, *valid_plan("deadhead"))

    browser.click("[data-panel=in-force]")
    assert browser.inner_text("#in-force li").startswith("I1 A crew is sick")
    for title in "Changes", "Costs":
        open_tab(browser, title)
        assert "09:00 UTC" in browser.inner_text("#view")
        assert not re.search(r"--\w|\dT\d", browser.inner_text("body"))


def test_a_time_stamp_is_read_with_its_offset():
    text = "2025-03-09T08:15-05:00, 2025-12-31T23:00+05:30, 2025-13-01T00:00Z"

    assert readable(text) == "9 Mar 08:15 UTC-5, 31 Dec 23:00 UTC+5:30, 2025-13-01T00:00Z"
    assert readable(TimeText.of(0, "04:00-05:00")) == "04:00 UTC-5"
    assert readable("closed 04:00-05:00") == "closed 04:00-05:00"


def test_a_violation_opens_its_corridor_and_its_times(browser, tmp_path):
    sections = [{"from": a, "to": b} for a, b in ("AB", "BC", "BD")]
    trains = train("X", "A 08:00, B 08:10 08:11, C 08:21"), train("Y", "B 20:00, D 20:10")
    data = line(*trains, stations="ABCD", sections=sections)
    too_fast = plan_of(data, X="08:01, 08:02 08:11, 08:21", Y="20:01, 20:02")
    show_plans(browser, tmp_path, recovery.read(data), too_fast)

    for number, place, hour in (-1, "D", 20), (0, "C", 8):
        browser.locator("#items li button").nth(number).click()

        (start, end), _ = ranges(browser)
        assert start < hour * 3600 + 90 < end < start + 6 * 3600
        assert place in texts(browser, "#view .ytick")
        assert browser.evaluate(f"{CHART}.data.at(-1).x.length") == 1  # the ring


def test_rows_are_filtered_and_two_plans_keep_one_view(browser, tmp_path):
    def flights(numbers, minute):
        return [f"{n} AAA BBB {12 + n % 8}:{minute} {13 + n % 8}:{minute} a{n}" for n in numbers]

    files = airlines.airline(*flights(range(1, 61), 10))
    plans = (airlines.plan(files, *flights(numbers, 30)) for numbers in ([2], [2, 55]))
    show_plans(browser, tmp_path, recovery.read(files), *plans)

    assert texts(browser, "#view .ytick") == ["a2", "a55"]
    browser.uncheck("text=Only affected rows")
    assert "a55" not in texts(browser, "#view .ytick")
    open_tab(browser, "Differences")
    browser.click("#view tr:has-text('55')")
    assert open_title(browser) == "Rotations"
    browser.click("[title='Time: zoom in']")
    view = ranges(browser), texts(browser, "#view .ytick")
    assert "a55" in view[1] and "late" not in looks(browser)

    browser.click("#plans >> text=B: plan")

    assert (ranges(browser), texts(browser, "#view .ytick")) == view
    assert "late" in looks(browser)


def test_a_comparison_lists_every_difference(browser, tmp_path):
    # Each of 300 trains is a minute later in B, at both its stops.
    def times(number, late):
        return [format_clock(600 * number + 60 * minutes) for minutes in (late, late + 5)]

    data = line(*(train(f"T{n}", "A {}, B {}".format(*times(n, 0))) for n in range(1, 301)))
    later = plan_of(data, **{f"T{n}": ", ".join(times(n, 1)) for n in range(1, 301)})
    show_plans(browser, tmp_path, recovery.read(data), plan_of(data), later)

    open_tab(browser, "Differences")

    assert browser.inner_text("#view output").endswith("100 of 600")


def test_in_the_desks_frame_all_is_in_view_and_a_pin_is_passed_on(browser, tmp_path):
    data = line(train("X", "A 08:00, B 08:10"), train("Y", "B 08:12, A 08:22", platform="2"))
    instance = recovery.read(data, incidents={"delay": ["X@A=5min"]})
    result = recovery.solve(instance, method="right-shift")
    (tmp_path / "plan.html").write_text(page(instance, result, embedded=True), encoding="utf-8")
    show(browser, tmp_path, DESK)
    frame = browser.frames[1]

    click_on(frame, browser.mouse, pixel_of(frame, "late", 0.1))
    frame.click("#pins .pin")
    browser.wait_for_function("() => heard.length === 2")

    pin = {"type": "pin", "flag": "pin", "texts": ["X@A=08:05"]}
    assert browser.evaluate("heard") == [{"type": "ready"}, pin]
    assert is_all_in_view(frame)
    browser.evaluate("frames[0].postMessage({ type: 'theme', theme: 'dark' }, '*')")
    frame.wait_for_function("() => isDark()")


def test_the_counts_are_not_clipped_in_a_narrow_frame(browser, tmp_path):
    instance, files = valid_plan("deadhead")
    text = page_of_plans([NamedPlan(instance, "plan", files)], embedded=True)
    (tmp_path / "plan.html").write_text(text, encoding="utf-8")
    show(browser, tmp_path, DESK)

    counts = browser.frames[1].locator(".counts")

    assert counts.evaluate("(tile) => tile.scrollHeight <= tile.clientHeight")


def test_a_click_on_a_crew_opens_its_duties(browser, tmp_path):
    show_plans(browser, tmp_path, *valid_plan("extension"))

    browser.click("[data-panel=margins]")
    browser.click("#margins button")

    assert open_title(browser) == "Duties"
    assert {"duty", "margin", "excess"} <= looks(browser)
    assert "35min" in browser.inner_text("#causes")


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

    assert "B is not valid: it has 1 violation" in browser.inner_text(".status")
    assert {"delayed", "in B: tight"} <= set(texts(browser, ".key button"))
    browser.click("#plans >> text=B: tight")
    assert "violation" in looks(browser)
    browser.click("#items li button")
    assert browser.input_value("#who").startswith("2")
    open_tab(browser, "Slots")
    assert {"used", "limit", "other"} <= looks(browser)
    open_tab(browser, "Passengers")
    browser.fill("#view [type=search]", "aaa-bbb")
    assert texts(browser, "#view td")[:4] == ["1", "3", "AAA-BBB", "late"]
    browser.click("#view tbody tr")
    assert (open_title(browser), browser.input_value("#who")[0]) == ("Rotations", "1")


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

    assert texts(browser, "#tabs button") == ["Changes", "Costs"]
    assert browser.locator("#view tbody tr").count() == len(result.changes)
    browser.click("[data-panel=notes]")
    assert "without the cost of just waiting: MemoryError" in browser.inner_text("#notes")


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
