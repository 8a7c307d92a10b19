"""For MkDocs: sets equations as MathML, so that the site needs no network, and takes the examples into it."""

import html
import re
from pathlib import Path

from latex2mathml.converter import convert
from mkdocs.structure.files import File

EXAMPLES = Path(__file__).parents[2] / "examples"
_EQUATION = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.S)


def on_files(files, config):
    for path in filter(Path.is_file, EXAMPLES.iterdir()):
        files.append(File.generated(config, f"examples/{path.name}", abs_src_path=str(path)))
    return files


def on_page_markdown(markdown, **_):
    """In a checkout the examples lie beside the docs, and in the site within them."""
    return markdown.replace("../examples/", "examples/")


def _as_mathml(found):
    latex = html.unescape(found[2]).strip()
    if found[1] == "span":
        return convert(latex)
    return f'<div class="equation">{convert(latex, display="block")}</div>'


def on_page_content(content, **_):
    return _EQUATION.sub(_as_mathml, content)
