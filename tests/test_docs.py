"""The manual keeps up with the code."""

import doctest
import inspect
import json
import pydoc
import re
import runpy

import pytest

import slabfe as sf
from tests.slabs import EXAMPLES, ROOT
from tests.tutorials import TUTORIALS, follow

PAGES = sorted((ROOT / "docs").rglob("*.md"))


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "<!-- made" in page.read_text("utf-8")], ids=lambda p: p.name
)
def test_what_is_made_from_the_code_is_current(page):
    current = runpy.run_path(str(ROOT / "scripts" / "manual" / "pages.py"))["current"]
    assert page.read_text("utf-8") == current(page), "run scripts/manual/pages.py"


@pytest.mark.parametrize("name", sf.__all__)
def test_a_public_name_describes_its_parameters_and_its_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    thing = getattr(sf, name)
    fields = getattr(thing, "model_fields", None) or getattr(thing, "__annotations__", ())
    described = inspect.signature(thing).parameters if inspect.isfunction(thing) else fields
    assert [key for key in described if not re.search(rf"[ `*]{key}[:`]", thing.__doc__)] == []
    found = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(thing.__doc__, {}, name, None, None))
    assert (found.failed, found.attempted > 1) == (0, True)


def test_help_is_short_and_opens_with_the_keys():
    text = pydoc.render_doc(sf.Bars, renderer=pydoc.plaintext)
    assert len(text.splitlines()) < 80 and "Bars(*, face, angle=0.0," in text and "Validator" not in text


@pytest.mark.parametrize("page", TUTORIALS, ids=lambda page: page.stem)
def test_a_tutorial_runs_and_prints_what_it_shows(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert follow(page) == []


def test_a_tutorial_that_shows_another_figure_is_caught(tmp_path):
    (page := tmp_path / "page.md").write_text("```python\nprint('12.0 kN')\n```\n```text\n12.1 kN\n13 kN\n12 m\n```\n")
    assert [line for line, _ in follow(page)] == ["13 kN", "12 m"]


def test_the_notebook_runs(tmp_path, monkeypatch):
    """Its strip carries 8m / L² by statics, and m is within 3 % of the stress block's."""
    monkeypatch.chdir(tmp_path)
    names = {}
    for cell in json.loads((EXAMPLES / "tour.ipynb").read_text("utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    assert names["results"][0].capacity.load_kN == pytest.approx(names["by_hand"], rel=0.03)


def test_the_key_reference_has_every_table_and_the_gallery_every_example():
    keys, gallery = ((ROOT / "docs" / name).read_text("utf-8") for name in ("keys.md", "gallery.md"))
    assert [
        name for name in sf.__all__ if hasattr(getattr(sf, name), "model_fields") and f"### {name}\n" not in keys
    ] == []
    assert [
        path.name for path in EXAMPLES.iterdir() if path.is_file() and f"examples/{path.name})" not in gallery
    ] == []
