"""The report, driven in headless Chromium. Expected values: the results that it was made from."""

import html
import json
import os
import re
import shutil
import subprocess

import numpy as np
import pytest
from pytest import approx

import slabfe as sf
from slabfe.output.report.page import report_html

FLAGS = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync"
HELPERS = """
const errors = [], get = id => document.getElementById("explorer-" + id);
addEventListener("error", event => errors.push(event.message));
const choose = (id, value) => { get(id).value = value; get(id).dispatchEvent(new Event("change", { bubbles: true })); };
const press = key => get("canvas").dispatchEvent(new KeyboardEvent("keydown", { key }));
const picture = () => { render(); return get("canvas").toDataURL(); };
function point(type, x, y, pointerId = 1) {
  const box = get("canvas").getBoundingClientRect(), [left, top] = toScreen(chosen.view, x, y), size = box.width / chosen.view.width;
  get("canvas").dispatchEvent(new PointerEvent(type, { pointerId, clientX: box.left + size * left, clientY: box.top + size * top }));
  return get("reading").textContent;
}
"""


@pytest.fixture
def drive(tmp_path):
    """Opens a page, and returns what the body of a function returns there."""
    browser = shutil.which("chromium") or shutil.which("chromium-browser") or pytest.skip("needs Chromium")
    root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []

    def run(text, steps):
        probe = f"""<script>{HELPERS} addEventListener("load", () => {{
          let found; try {{ found = (() => {{ {steps} }})(); }} catch (error) {{ errors.push(String(error)); }}
          document.body.textContent = JSON.stringify([found, errors]); }});</script>"""
        (page := tmp_path / "page.html").write_text(text.replace("</head>", probe + "</head>"), "utf-8")
        command = [browser, *FLAGS.split(), *root, f"--user-data-dir={tmp_path / 'own'}", "--dump-dom", page.as_uri()]
        shown = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=90, check=True).stdout
        found, errors = json.loads(html.unescape(re.search(r"<body[^>]*>(.*)</body>", shown, re.S)[1]))
        assert errors == []
        return found

    return run


@pytest.fixture
def page(floor):
    return (floor[1] / "report.html").read_text("utf-8")


def number(reading):
    return float(reading.split("= ")[1].split()[0])


def test_the_page_is_whole_fits_the_paper_and_keeps_text_as_text(drive, page, hostile):
    """177 mm is A4 less the report's margins; Letter is wider."""
    assert not re.search(r"url\(|@import|https?://", page)
    found = drive(
        page,
        """document.querySelectorAll("button.place").forEach(button => button.click());
        document.body.style.cssText = "width: 177mm; padding: 0; margin: 0";
        dispatchEvent(new Event("beforeprint"));
        const edge = document.body.getBoundingClientRect().right + 1, all = [...document.body.querySelectorAll("*")];
        const isDrawn = canvas => canvas.getContext("2d").getImageData(200, 200, 1, 1).data[3] > 0;
        return {
          links: all.map(e => e.getAttribute("src") || e.getAttribute("href")).filter(u => u && !/^(data:|#)/.test(u)),
          requests: performance.getEntriesByType("resource").length,
          maps: [...document.querySelectorAll("figure.map canvas")].map(isDrawn),
          broken: [...document.images].filter(i => !i.naturalWidth).length,
          overflowing: all.filter(e => e.getBoundingClientRect().right > edge).length + (document.body.scrollWidth > edge),
          injected: document.querySelectorAll("#injected").length + (document.title == "run"),
          names: [document.querySelector("h1").textContent, get("analysis").textContent],
          colour: getComputedStyle(document.querySelector("#verdict strong")).color,
        };""",
    )
    assert found.pop("maps") == [True] * max(page.count('<figure class="map'), 12)
    clean = {"links": [], "requests": 0, "broken": 0, "overflowing": 0, "injected": 0}
    assert found == clean | {"names": [hostile, hostile], "colour": "rgb(179, 38, 30)"}


def test_pointing_reads_each_combination_and_a_click_gives_the_working(drive, page, floor):
    results, at = floor[0], np.array([2300.0, 3100.0])
    heaviest, lightest, steel, working = drive(
        page,
        """choose("field", "mx_kNm_per_m"); const found = [point("pointermove", 2300, 3100)];
        choose("state", [...get("state").options].find(option => option.text == "the least of all").value);
        choose("field", "deflection_mm"); found.push(point("pointermove", 2300, 3100));
        choose("field", "as_required_bottom_1_mm2_per_m"); point("pointerdown", 2300, 3100);
        return [...found, point("pointerup", 2300, 3100), get("working").innerText];""",
    )
    design, element = results[0], results.mesh.locate(at)[0]
    assert number(heaviest) == approx(
        (results.mesh.interpolation(at[None]) @ design.values("mx_kNm_per_m"))[0], rel=0.02
    )
    assert number(lightest) == 0  # the slab is weightless
    assert number(steel) == approx(design.values("as_required_bottom_1_mm2_per_m")[element], abs=0.1)
    by_python = next(lines for title, lines in sf.explain(results, at).items() if title.endswith("bottom bars at 0°"))
    assert by_python[1].value.split(", ")[0] + " kNm/m" in working


def test_a_check_leads_to_its_place_and_the_keyboard_and_two_fingers_move_the_map(drive, page, floor):
    found = drive(
        page,
        """document.querySelector("button.place").click();
        const found = { reading: get("reading").textContent, working: get("working").innerText, zoom: [chosen.view.zoom] };
        press("+"); found.zoom.push(chosen.view.zoom);
        press("ArrowRight"); press("Enter"); found.moved = get("reading").textContent;
        press("0"); found.zoom.push(chosen.view.zoom);
        point("pointerdown", 4000, 4500); point("pointerdown", 5000, 4500, 2); point("pointermove", 6000, 4500, 2);
        found.zoom.push(chosen.view.zoom);
        const plain = picture(); get("sections").click(); const cut = picture(); choose("bars", "top");
        return { ...found, pictures: new Set([plain, cut, picture()]).size };""",
    )
    worst = floor[0][0].governing
    assert found["reading"].startswith("4500, 4500 mm: punching utilisation")
    assert number(found["reading"]) == approx(worst.utilisation, abs=0.001)
    assert all(line.symbol in found["working"] for line in worst.working)
    assert re.match(r"4[5-9]\d\d, 4500 mm", found["moved"]) and not found["moved"].startswith("4500")
    placed, nearer, whole, pinched = found["zoom"]
    assert (nearer / placed, pinched / whole, found["pictures"]) == approx((1.5, 2, 3), rel=0.01)


def test_stages_steps_and_cracks_in_us_units(drive, beam):
    results = beam(sf.Service(), sf.LoadTest(deflection=5, steps=5), load=25, project={"units": "US"})
    service, test, pictures = drive(
        report_html(results),
        """const read = () => [...get("state").options].map(option => (choose("state", option.value), point("pointermove", 1500, 500)));
        choose("field", "deflection_mm"); const test = read(); choose("analysis", 0); const service = read(), plain = picture(); choose("cracks", "bottom");
        return [service, test, plain != picture()];""",
    )
    for readings, result in zip((service, test), results.analyses, strict=True):
        at_middle = results.mesh.interpolation(np.array([[1500.0, 500]]))
        expected = [(at_middle @ result.values("deflection_mm", step))[0] / 25.4 for step in range(len(result.steps))]
        assert [*map(number, readings)] == approx(expected, rel=0.005)
    assert pictures and service[0].startswith("4.92, 1.64 ft")


def test_without_scripts_the_verdict_and_the_tables_remain(page, floor):
    text = html.unescape(re.sub(r"<script.*?</script>", "", page, flags=re.S))
    assert "FAILS" in text and all(check.name in text for check in floor[0][0].checks)
    assert f"Moment mx: {floor[0][0].values('mx_kNm_per_m').min():.3g} to" in text


def test_walls_all_round_leave_the_map_inside_them_clear(drive, page):
    """The fixture's line support is one closed path. Supports are drawn in #22272e."""
    probe = """render(); const [x, y] = toScreen(chosen.view, 2300, 3100);
    return [...get("canvas").getContext("2d").getImageData(x, y, 1, 1).data];"""
    assert drive(page, probe)[2] > 150


def test_a_service_check_opens_the_stage_and_the_field_that_hold_its_value(drive, beam):
    results = beam(sf.Service(method="analytical"), loads=[sf.AreaLoad(value=10, case="G"), sf.AreaLoad(value=15)])
    probe = """const rows = [...document.querySelectorAll("tr[data-check]")];
    return Object.fromEntries(rows.map(row => (row.querySelector("button").click(), [row.dataset.check, get("reading").textContent])));"""
    readings, kinds = drive(report_html(results), probe), ("bar stress", "deflection after partitions", "crack width")
    checks = [(i, check) for i, check in enumerate(results[0].checks) if check.kind in kinds and check.value > 0.01]
    assert {check.kind for _, check in checks} == set(kinds)
    assert [number(readings[f"0 {i}"]) for i, _ in checks] == approx([check.value for _, check in checks], rel=0.02)
