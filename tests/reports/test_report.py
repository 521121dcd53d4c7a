import json
import os
import re
import shutil
import subprocess
from urllib.parse import unquote

import pytest

import indexrules
from indexrules.demo import demo_parameters
from support import SHARED, closes, needs_shared, write

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
needs_chromium = pytest.mark.skipif(CHROMIUM is None, reason="needs Chromium on the PATH")
ATTACK = "</script><script>document.title='taken'</script><img src=x onerror=\"document.title='taken'\">"

# Uses the page as a reader would, and leaves what it saw where --dump-dom will print it.
READER = """<script>
addEventListener("load", () => {
  const all = selector => [...document.querySelectorAll(selector)], chart = all(".chart svg")[0];
  const readout = () => all(".readout")[0].textContent, line = () => chart.querySelector("path").getAttribute("d");
  const before = [readout(), line()], box = chart.getBoundingClientRect();
  chart.dispatchEvent(new PointerEvent("pointermove", {clientX: box.left + box.width / 3, bubbles: true}));
  const pointed = readout() !== before[0];
  for (const [type, share] of [["pointerdown", 0.4], ["pointerup", 0.6]])
    chart.dispatchEvent(new PointerEvent(type, {clientX: box.left + box.width * share}));
  const seen = {
    title: document.title, text: document.body.innerText, charts: all(".chart h4").map(one => one.textContent),
    pointed, zoomed: line() !== before[1], images: all("img").length,
    fractions: all("mfrac").filter(one => one.children[0].getBoundingClientRect().top
                                          < one.children[1].getBoundingClientRect().top).length,
    dead: all("a[href^='#']").filter(one => !document.getElementById(one.getAttribute("href").slice(1))).length,
    fetched: performance.getEntriesByType("resource").length,
    overflow: document.documentElement.scrollWidth > innerWidth,
  };
  document.documentElement.textContent = encodeURIComponent(JSON.stringify(seen));
});
</script>"""


def seen_in_chromium(tmp_path, page):
    allowed = re.sub(r'<meta http-equiv="Content-Security-Policy"[^>]*>', "", page)
    path = write(tmp_path / "report.html", allowed + READER)
    flags = "--headless --disable-gpu --disable-background-networking --disable-component-update --no-first-run"
    command = [CHROMIUM, *flags.split(), f"--user-data-dir={tmp_path}/profile", "--window-size=1200,900"]
    command += ["--no-sandbox"] * (os.geteuid() == 0) + ["--dump-dom", path.as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=180).stdout
    return json.loads(unquote(re.search(r"%7B.*%7D", dom)[0]))


@needs_chromium
def test_a_report_typesets_draws_responds_and_fetches_nothing(tmp_path, market):
    seen = seen_in_chromium(tmp_path, indexrules.report("jump", market, parameters=demo_parameters("jump")))
    assert len(seen["charts"]) >= 3 and seen["pointed"] and seen["zoomed"] and seen["fractions"] > 3
    assert (seen["dead"], seen["fetched"], seen["overflow"]) == (0, 0, False)
    assert "2021" in seen["text"] and "not official" in seen["text"]


@needs_chromium
def test_names_and_notes_stay_text(tmp_path):
    text = ATTACK.replace('"', "&quot;")
    rules = f"""
        index "{text}"
        section "{text}"
        dimension stock from prices.asset
        input close[t, asset in stock] from prices
        start 2024-01-01
        note "{text}"
        level[t] = sum(close[t, i] for i in stock if i != "{text}")
        notice "{{i}} is there." for i in stock when close[t, i] > 0
        chart close
        publish level to 2 decimals
    """
    prices = closes(**{ATTACK: range(1, 400), "B": range(1, 400)})
    seen = seen_in_chromium(tmp_path, indexrules.report(write(tmp_path / "x.rules", rules), {"prices": prices}))
    assert text in seen["title"] and seen["images"] == 0
    assert seen["text"].count(text) >= 3 and seen["text"].count(ATTACK) >= 2


@pytest.mark.parametrize("name", indexrules.list_indices())
def test_every_shipped_methodology_is_typeset_without_data(name):
    page = indexrules.report(name)
    assert "<math" in page and "<svg" in page and not re.search(r'(src|href)="(?!#|data:)', page)
    assert set(re.findall(r'href="#([^"]*)"', page)) <= set(re.findall(r'id="([^"]*)"', page))


@needs_shared
def test_twenty_years_stay_under_8_mb():
    market = SHARED / "market"
    page = indexrules.report("jump", [market / "stocks", market / "rates"], parameters={"base_date": "2001-01-31"})
    assert "2021-04-21" in page and len(page.encode()) < 8_000_000
