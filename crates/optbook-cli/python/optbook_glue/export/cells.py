"""The HTML of cells and their outputs."""

import json
import mimetypes
from base64 import b64encode
from collections.abc import Callable
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from nbconvert.filters import ansi2html
from nbformat import NotebookNode

from . import markdown
from .clean import clean

PLOTLY = "application/vnd.plotly.v1+json"
IMAGES = ["image/svg+xml", "image/png", "image/jpeg", "image/gif", "image/webp"]


class Cells:
    """Renders the cells of a notebook that lies in `folder`."""

    def __init__(self, folder: Path, language: str, warn: Callable[[str], None]) -> None:
        self.folder, self.language, self.warn = folder, language, warn
        self.attachments: dict[str, dict[str, str]] = {}
        self.has_figures = False

    def render(self, cell: NotebookNode) -> str:
        self.attachments = cell.get("attachments", {})
        source = cell.get("source", "")
        if cell.cell_type == "markdown":
            return f'<section class="text">{self.markdown(source)}</section>'
        if cell.cell_type != "code":
            return f"<section><pre>{escape(source)}</pre></section>"
        code = markdown.highlighted(source, self.language)
        outputs = "".join(f'<div class="output">{self.output(o)}</div>' for o in cell.outputs)
        return (
            f'<section class="code"><span class="count">[{cell.execution_count or " "}]</span>'
            f'<pre class="source"><code>{code}</code></pre>{outputs}</section>'
        )

    def markdown(self, text: str) -> str:
        return clean(markdown.render(text), self.embed)

    def output(self, output: NotebookNode) -> str:
        if output.output_type == "stream":
            return terminal(output.text, "stderr" if output.name == "stderr" else "stdout")
        if output.output_type == "error":
            text = "\n".join(output.traceback) or f"{output.ename}: {output.evalue}"
            return terminal(text, "stderr")
        return self.richest(output.get("data", {}))

    def richest(self, data: dict[str, Any]) -> str:
        if isinstance(data.get(PLOTLY), dict):
            self.has_figures = True
            figure = json.dumps(finite(data[PLOTLY]), separators=(",", ":")).replace("<", r"\u003c")
            return f'<div class="figure"></div><script type="application/json">{figure}</script>'
        if "text/html" in data:
            return clean(data["text/html"], self.embed, styles=True)
        if "text/markdown" in data:
            return self.markdown(data["text/markdown"])
        if "text/latex" in data:
            return escape(data["text/latex"])
        if address := image_address(data):
            return f'<img src="{escape(address)}" alt="{escape(data.get("text/plain", ""))}">'
        return terminal(data.get("text/plain", ""), "stdout")

    def embed(self, address: str) -> str | None:
        if address.startswith("data:image/"):
            return address
        name = unquote(address)
        if name.startswith("attachment:"):
            embedded = image_address(self.attachments.get(name.removeprefix("attachment:"), {}))
        else:
            embedded = None if "://" in name else file_address(self.folder / name)
        if not embedded:
            self.warn(f"the image {name} is left out: only attachments and local files are kept")
        return embedded


def terminal(text: str, stream: str) -> str:
    return f'<pre class="{stream}"><code>{ansi2html(text)}</code></pre>'


def finite(figure: object) -> object:
    """Python reads and writes NaN in JSON; a browser does not."""
    return json.loads(json.dumps(figure), parse_constant=lambda _: None)


def image_address(data: dict[str, Any]) -> str | None:
    for kind in IMAGES:
        if content := data.get(kind):
            is_text = content.lstrip().startswith("<")
            return (
                f"data:{kind};base64,{b64encode(content.encode()).decode() if is_text else content}"
            )
    return None


def file_address(path: Path) -> str | None:
    kind, _ = mimetypes.guess_type(path.name)
    try:
        if kind in IMAGES and path.is_file():
            return f"data:{kind};base64,{b64encode(path.read_bytes()).decode()}"
    except OSError:
        pass
    return None
