"""Exported pages in Chromium."""

import select
import socket
from base64 import b64encode
from io import BytesIO

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output, new_raw_cell
from PIL import Image

PLOTLY = "application/vnd.plotly.v1+json"
MARKUP = "</script></pre><script>window.ran = 1</script><img src=x onerror='window.ran = 1'><!--"


def showing(data):
    return new_code_cell("show()", outputs=[new_output("display_data", data)])


@pytest.fixture
def web():
    """The address of a server that nobody may call."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield f"http://127.0.0.1:{server.getsockname()[1]}"
        assert select.select([server], [], [], 0)[0] == []


@pytest.fixture
def open_export(optbook, page, tmp_path):
    def open_export(notebook):
        alone = tmp_path / "elsewhere" / "page.html"
        alone.parent.mkdir()
        result = optbook("export", notebook, "-o", alone)
        assert result.returncode == 0, result.stderr
        page.goto(alone.as_uri())
        page.wait_for_selector("body[data-drawn]")
        return result

    return open_export


def test_figures_formulas_and_images_show(open_export, page, write_notebook, tmp_path, web):
    picture = BytesIO()
    Image.new("RGB", (7, 5)).save(picture, "PNG")
    (tmp_path / "my sketch.png").write_bytes(picture.getvalue())
    text = new_markdown_cell(
        r"$\boldsymbol{\lambda} \ge \cancel{0}$ costs \$5 or \$6."
        f"\n\n![](attachment:a.png) ![](my%20sketch.png) ![far]({web}/far.png)",
        attachments={"a.png": {"image/png": b64encode(picture.getvalue()).decode()}},
    )
    line = {"data": [{"y": [1, 4, None, 9]}], "layout": {"title": {"text": "$x^2$"}}}
    surface = {"data": [{"type": "surface", "z": [[0, 1], [1, 0]]}]}
    latex = {"text/latex": r"$$\begin{pmatrix} a<b \\ 2 \end{pmatrix}$$"}
    cells = text, showing(latex), showing({PLOTLY: line}), showing({PLOTLY: surface})
    result = open_export(write_notebook("a.ipynb", *cells))

    assert page.locator("main mjx-container > svg").count() == 2
    assert page.locator("[data-mjx-error], [data-mml-node=mtext][fill=red]").count() == 0
    assert "costs $5 or $6" in page.inner_text("main")
    assert page.locator(".scatterlayer .point").count() == 3
    assert page.locator(".gtitle-math").count() == 1
    assert page.locator(".gl-container canvas").count() > 0
    assert page.locator(".no-webgl").count() == 0
    assert page.evaluate("[...document.images].map(image => image.naturalWidth)") == [7, 7]
    assert "far.png is left out" in result.stderr


def test_a_students_text_stays_text(open_export, page, write_notebook):
    as_text = [
        new_code_cell(MARKUP),
        new_raw_cell(MARKUP),
        new_code_cell("", outputs=[new_output("stream", text=f"$x$ {MARKUP}")]),
        new_code_cell("", outputs=[new_output("error", ename="", evalue="", traceback=[MARKUP])]),
        showing({"text/plain": MARKUP}),
        showing({"text/latex": MARKUP}),
    ]
    as_markup = [
        new_markdown_cell(MARKUP),
        showing({"text/html": MARKUP, "application/javascript": "window.ran = 1"}),
        showing({"image/svg+xml": "<svg onload='window.ran = 1'/>"}),
        showing({PLOTLY: {"data": [{"y": [1, 2]}], "layout": {"title": {"text": MARKUP}}}}),
    ]
    open_export(write_notebook("<i>&.ipynb", *as_text, *as_markup, new_markdown_cell("The end")))

    sections = page.locator("main > section").all_inner_texts()
    assert all(MARKUP in text for text in sections[: len(as_text)])
    assert sections[-1].strip() == "The end"
    assert page.title() == "<i>&"
    assert page.locator("mjx-container").count() == 0
    assert page.locator(".scatterlayer .point").count() == 2
    assert page.evaluate("window.ran") is None


def test_a_real_lesson_shows_whole(open_export, page, lesson):
    open_export(lesson.path)
    assert page.locator(".js-plotly-plot").count() == lesson.figures
    assert page.locator("main mjx-container > svg").count() >= lesson.formulas
    assert page.locator("[data-mjx-error]").count() == 0
    assert "<div" not in "".join(page.locator(".output").all_inner_texts())
