"""Makes the pictures of the tutorials, the gallery and the report, by running them: python scripts/manual/pictures.py

It takes about five minutes, and needs Chromium on the path.
"""

import base64
import contextlib
import io
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from drawings import store
from PIL import Image

import slabfe as sf
from slabfe.output.plots.beams import draw_beam
from slabfe.results.display import Display

ROOT = Path(__file__).parents[2]
sys.path.insert(0, str(ROOT))
TOP_STEEL, WIDTH = "as_with_minimum_top_1_mm2_per_m", 640
# Leaves only the map in the report, with a check of punching chosen.
_EXPLORER = """<script>addEventListener("load", () => {
  [...document.querySelectorAll("button.place")].find(own => /punching/i.test(own.textContent)).click();
  document.getElementById("explorer-sections").click();
  document.body.replaceChildren(document.getElementById("explorer"));
  scrollTo(0, 0);
});</script>"""


def example(name, **options):
    return sf.run(ROOT / "examples" / f"{name}.toml", **options)


def tutorials():
    from tests.tutorials import TUTORIALS, follow

    for page in TUTORIALS:
        follow(page)
    files = {
        "test-plan": "mcneice-plan.png",
        "test-curve": "mcneice-results/load_test.png",
        "test-cracks": "cracks.png",
        "floor-plan": "floor-plan.png",
    }
    for name, file in files.items():
        store(name, file, WIDTH)
    store("study-spacing", "punch-study/study.png", 430)
    store("study-scatter", "scatter.png", 800)
    store("floor-steel", sf.plot_field("floor-results", TOP_STEEL), WIDTH)
    report = Path("floor-reinforced/report.html").read_text("utf-8")
    store("floor-bars", io.BytesIO(base64.b64decode(re.search(r'base64,([^"]+)" alt="Top', report)[1])), 1100)

    page = Path("floor-results/report.html").read_text("utf-8")
    Path("map.html").write_text(page.replace("</body>", _EXPLORER + "</body>"), "utf-8")
    root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    shot = ["--headless", "--hide-scrollbars", "--window-size=820,1000", "--screenshot=map.png"]
    subprocess.run(["chromium", *shot, *root, Path("map.html").resolve().as_uri()], check=True, capture_output=True)
    store("explorer", "map.png")


def gallery():
    example("staged-floor", out="staged")
    beams, office = example("slab-on-beams"), example("office-floor")
    beam = next(result for result in beams.analyses if result.beams).beams[0]
    pictures = {
        "gfrp-deck": sf.plot_punching(example("gfrp-deck")),
        "peer-slab": sf.plot_cracks(example("peer-slab"), "bottom"),
        "office-floor": sf.plot_field(office, "deflection_mm"),
        "staged-floor": "staged/service.png",
        "slab-on-beams": draw_beam(beam, Display.of(beams.model)),
        "aci-flat-plate": sf.plot_field(example("aci-flat-plate"), TOP_STEEL),
        "raft": sf.plot_field(example("raft"), "soil_pressure_kPa"),
        "skew-slab": sf.plot_field(example("skew-slab"), "mxy_kNm_per_m"),
        "l-shaped-floor": sf.plot_plan(ROOT / "examples" / "l-shaped-floor.toml"),
    }
    for name, picture in pictures.items():
        store(name, picture, WIDTH)
    return office


def overview(office):
    curve = sf.plot_curve(example("mcneice"), sf.read_curve(ROOT / "examples" / "mcneice-test.csv"))
    curve.axes[0].set_title("McNeice's slab test")
    parts = []
    for figure in (curve, sf.plot_field(office, TOP_STEEL), sf.plot_field(office, "deflection_mm")):
        figure.set_size_inches(5.2, 4.4)
        figure.savefig(file := io.BytesIO(), dpi=100, bbox_inches="tight")
        parts.append(Image.open(file))
    whole, left = Image.new("RGB", (sum(own.width for own in parts), max(own.height for own in parts)), "white"), 0
    for part in parts:
        whole.paste(part, (left, 0))
        left += part.width
    whole.save("overview.png")
    store("overview", "overview.png")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        tutorials()
        overview(gallery())
