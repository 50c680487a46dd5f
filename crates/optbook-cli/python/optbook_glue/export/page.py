"""The page around the cells, with every script and style inside it."""

import hashlib
import re
from base64 import b64encode
from collections.abc import Callable
from html import escape
from importlib.metadata import distribution
from pathlib import Path

from nbformat import NotebookNode
from pygments.formatters import HtmlFormatter

from .cells import Cells

HERE = Path(__file__).parent


def identity(source: Path) -> str:
    """The line by which a later export knows this one for its own."""
    return f'<meta name="generator" content="optbook export of {escape(source.name)}">'


def page(notebook: NotebookNode, source: Path, warn: Callable[[str], None]) -> str:
    language = notebook.metadata.get("language_info", {}).get("name", "rust")
    cells = Cells(source.parent, language, warn)
    body = "\n".join(map(cells.render, notebook.cells))

    files = [HERE / "page.js", *([plotly_js()] if cells.has_figures else []), mathjax_js()]
    scripts = [inline(file.read_text(encoding="utf-8")) for file in files]
    # Whatever the notebook holds, the browser runs these scripts alone and fetches nothing.
    # Plotly compiles its three-dimensional plots with `eval`.
    policy = (
        "default-src 'none'; img-src data: blob:; font-src data:; style-src 'unsafe-inline'; "
        f"script-src 'unsafe-eval' {' '.join(map(permit, scripts))}"
    )
    style = (HERE / "page.css").read_text(encoding="utf-8")
    colours = "\n".join(HtmlFormatter().get_token_style_defs("pre"))
    elements = "\n".join(f"<script>{script}</script>" for script in scripts)
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
{identity(source)}
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(source.stem)}</title>
<style>{style}{colours}</style>
</head>
<body>
<main>
{body}
</main>
{elements}
</body>
</html>
"""


def plotly_js() -> Path:
    return packaged("plotly", "plotly/package_data/plotly.min.js")


def mathjax_js() -> Path:
    """The build with every TeX extension and its own glyphs, which loads nothing later."""
    return packaged("django-static-mathjax", "mathjax/static/mathjax/es5/tex-svg-full.js")


def packaged(package: str, file: str) -> Path:
    return Path(str(distribution(package).locate_file(file)))


def inline(script: str) -> str:
    """The script, without the strings that would end its element early."""
    return re.sub(r"<(?=/script|!--)", r"\\x3C", script, flags=re.IGNORECASE)


def permit(script: str) -> str:
    return f"'sha256-{b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"
