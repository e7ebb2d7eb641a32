"""tables.html in a real browser, from a file."""

import base64
import json
import os
import shutil
from pathlib import Path
from urllib.parse import urlencode

import pandas as pd
import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.ui import Select, WebDriverWait

from relaxplex_harness.config.experiment import AlgorithmSpec, GraphSpec
from relaxplex_harness.report import scores
from relaxplex_harness.report.write import write_tables

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("browser")]

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
FLAGS += ["--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND"]
FLAGS += ["--window-size=1280,900"]
MARKUP = "</script><!--<script><b>&lt;\"'&"
ODD_GRAPHS = [MARKUP, "<img src=x onerror=alert(1)>", "Граф 图 2", "007", "1e3", "(a+[.*\\", "#k=3&%41"]
LABELS = [2**53 + 1, MARKUP, "图", "12"]
SECONDS = {
    ("keller4", 2): 9.5,
    ("keller4", 4): 0.0001,
    ("keller4", 6): {"status": "hopeless", "size": 9, "upper_bound": 20, "forecast_seconds": 4321.0, "cpu": "old"},
    ("keller10", 2): None,
    ("keller10", 4): 10.25,
    ("keller10", 6): {"status": "small_optimum", "solve_seconds": 80.0},
}


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    driver = shutil.which("chromedriver")
    if not (program and driver):
        reason = "needs chromium and chromedriver on PATH; .ci/browser installs them"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    options = webdriver.ChromeOptions()
    options.binary_location = program
    for flag in FLAGS + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    # Given both programs, Selenium downloads neither.
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as chrome:
        yield chrome


class Page:
    def __init__(self, browser):
        self.browser = browser

    def load(self, address):
        self.browser.get("about:blank")
        self.browser.get(address)
        self.wait(lambda: self.find("#all").is_displayed())

    def wait(self, condition):
        WebDriverWait(self.browser, 120, 0.02).until(lambda _: condition())

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def press(self, *keys):
        ActionChains(self.browser, duration=0).send_keys(*keys).perform()

    def rows(self, selector="#all tbody tr"):
        script = "return [...document.querySelectorAll(arguments[0])].map(r => [...r.cells].map(c => c.textContent))"
        return self.browser.execute_script(script, selector)

    def instances(self):
        return [(row[0], int(row[1])) for row in self.rows() if row[1:]]

    def search(self, words):
        self.find("input").clear()
        self.find("input").send_keys(words)
        return self.instances()

    def choose(self, **choices):
        self.find("[type=reset]").click()
        for name, text in choices.items():
            Select(self.find(f"[name={name}]")).select_by_visible_text(text)
        return self.instances()

    def is_open(self):
        return self.find("dialog").is_displayed()

    def copied(self):
        """What the button puts on the clipboard, pasted into the search box."""
        self.find("#copy").click()
        self.wait(lambda: self.find("#copy").text == "Copied")
        self.press(Keys.ESCAPE)
        self.find("input").clear()
        self.find("input").send_keys(Keys.SHIFT, Keys.INSERT)
        return self.find("input").get_property("value")


@pytest.fixture
def page(browser, write_records):
    """Whatever a test does, the page must log no error and ask for nothing but itself."""
    for log in ("browser", "performance"):
        browser.get_log(log)
    yield Page(browser)
    assert browser.get_log("browser") == []
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    sent = [event["params"] for event in events if event["method"] == "Network.requestWillBeSent"]
    asked = {each["request"]["url"] for each in sent if not each["documentURL"].startswith("chrome")}
    assert asked and {url for url in asked if not url.startswith(("blob:", "data:"))} <= {address()}


def address():
    return Path("tables/tables.html").resolve().as_uri()


@pytest.fixture
def results(fabricate):
    def outcome(graph, k, algorithm):
        if algorithm == "Maplex":
            return SECONDS[graph, k]
        facts = {"n": 171, "m": 9435, "fingerprint": "f"} if graph == "keller4" else {}
        return 200 if k == 6 else {"vertices": list(range(10)), **facts}

    graphs = [GraphSpec("keller10", "mine", [2, 4, 6], path="x"), "keller4"]
    return fabricate(graphs, ["Maplex", "auto"], outcome, k=(2, 4, 6), forecast=True)


def test_instances_are_searched_filtered_and_sorted(page, results):
    write_tables(results, Path("tables"))
    page.load(address())
    assert page.rows()[3] == ["keller4", "2", "2nd DIMACS", "171", "9,435", "10", "10", "optimal", "9.500", "1.000"]
    assert page.search("KELLER4") == [("keller4", 2), ("keller4", 4), ("keller4", 6)]
    assert page.search("keller4 4") == page.search("dimacs2, k = 4") == [("keller4", 4)]
    assert page.search("keller open") == [("keller4", 6)]
    assert page.search("keller.") == []

    assert page.choose(title="mine", k="4") == [("keller10", 4)]
    assert page.choose(state="open") == page.choose(failer="any algorithm") == [("keller4", 6)]
    assert page.choose(solver="Maplex", failer="auto") == [("keller10", 6)]
    assert page.choose(failer="Maplex") == [("keller4", 6)]
    page.choose()
    page.wait(lambda: len(page.rows()) == 6)

    times = ["<.001", "9.500", "10.25", "80.00†"]
    for expected in (times, times[::-1]):
        page.find("th[aria-label=Maplex]").click()
        page.wait(lambda first=expected[0]: page.rows()[0][-2] == first)
        column = [row[-2] for row in page.rows()]
        assert column[:4] == expected and set(column[4:]) == {"?", "(-)"}
    page.find("th.graph [role=button]").send_keys(Keys.ENTER)
    page.wait(lambda: [graph for graph, _ in page.instances()] == ["keller4"] * 3 + ["keller10"] * 3)


def test_a_row_leads_to_its_runs_by_mouse_keyboard_and_address(page, results):
    write_tables(results, Path("tables"))
    page.load(address())
    page.press("/", "keller4 6", Keys.ENTER)
    assert page.find("#instance").text == "keller4 at k = 6"
    assert page.rows("#runs tr") == [
        ["Algorithm", "Status", "Time (s)", "Nodes", "Size", "Bound", "Forecast (s)"],
        ["Maplex", "hopeless", "1.000", "5,000", "9", "20", "4,321"],
        ["auto", "timeout", "100.0", "5,000", "9", "20", ""],
    ]
    assert page.find("#machine").text == "CPU: old." and not page.find("#copy").is_displayed()
    assert page.browser.current_url == f"{address()}#graph=keller4&k=6"
    page.press(Keys.ESCAPE)
    page.wait(lambda: page.browser.current_url == address())

    page.search("keller10")
    page.find("#all tbody td.state").click()
    assert [run[:2] for run in page.rows("#runs tbody tr")] == [["Maplex", "missing"], ["auto", "optimal"]]
    assert json.loads(page.copied()) == list(range(10))
    page.search("keller10 4")
    page.find("#all a").send_keys(Keys.ENTER)
    assert page.find("#instance").text == "keller10 at k = 4"

    page.browser.get(f"{address()}#graph=keller4&k=99")
    page.wait(lambda: not page.is_open())
    assert page.rows() == [["No instance matches."]]


def test_names_stay_text(page, fabricate):
    def outcome(graph, k, algorithm):
        if algorithm == "auto":
            return {"size": 4, "upper_bound": 4, "vertices": LABELS, "cpu": "new"}
        return {"status": "error", "reason": MARKUP, "cpu": MARKUP}

    graphs = [GraphSpec(name, MARKUP * 2, [2], path="x") for name in ODD_GRAPHS]
    write_tables(fabricate(graphs, ["auto", AlgorithmSpec(MARKUP, {"command": "x"})], outcome), Path("tables"))
    page.load(f"{address()}#{urlencode({'graph': MARKUP, 'k': 2})}")
    assert page.find("#instance").text == f"{MARKUP} at k = 2"
    assert page.rows("#runs tbody tr")[1].count(MARKUP) == 3
    assert "not comparable" in page.find("#machine").text
    assert json.loads(page.copied()) == LABELS

    for name in ODD_GRAPHS:
        assert page.search(name) == [(name, 2)]
    page.find("#all a").click()
    page.load(page.browser.current_url)
    assert page.find("#instance").text == f"{ODD_GRAPHS[-1]} at k = 2"
    page.press(Keys.ESCAPE)
    assert page.choose(title=MARKUP * 2, failer=MARKUP) == [(name, 2) for name in ODD_GRAPHS]
    assert page.rows("#all thead tr")[0][-1] == MARKUP and page.rows()[0][2] == MARKUP * 2
    assert page.browser.find_elements("css selector", "img, #instances b, dialog b") == []


def test_evidence_from_outside_the_runs_is_shown_even_under_a_data_address(page, results, monkeypatch):
    """Snakemake's report gives the page such an address."""
    proved = {"benchmark": "mine", "graph": "other", "k": 9, "synthetic": False, "size": 2, "upper_bound": 2}
    proved |= {"state": "optimal", "vertices": "[1,2]", "proof_seconds": 1234.0}
    best = pd.concat([scores.best_known(results), pd.DataFrame([proved])])
    monkeypatch.setattr(scores, "best_known", lambda _: best)
    write_tables(results, Path("tables"))
    page.load(f"data:text/html;base64,{base64.b64encode(Path('tables/tables.html').read_bytes()).decode()}")
    page.search("other")
    assert page.rows() == [["other", "9", "mine", "", "", "2", "2", "optimal", "", ""]]
    page.find("#all a").click()
    assert page.find("#evidence").text == "proof_seconds: 1,234" and "no run" in page.find("#machine").text
    assert page.copied() == "[1, 2]"
