"""A page in headless Chromium that can reach nothing but this machine."""

import re
from types import SimpleNamespace
from urllib.parse import urlsplit

import nbformat
import pytest
from playwright.sync_api import sync_playwright


@pytest.fixture
def page(chromium):
    """A Playwright page. The test fails if it asks for anything from outside."""
    outside = []

    def is_outside(url):
        address = urlsplit(url)
        return address.scheme not in ("file", "data", "blob") and address.hostname != "127.0.0.1"

    def refuse(route):
        outside.append(route.request.url)
        route.abort()

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium,
            # WebGL without a graphics card, for surfaces.
            args=["--enable-unsafe-swiftshader", "--use-angle=swiftshader"],
        )
        context = browser.new_context(viewport={"width": 1280, "height": 1000})
        context.set_default_timeout(180_000)
        context.route(is_outside, refuse)
        yield context.new_page()
        browser.close()
    assert outside == []


@pytest.fixture
def lesson(checkout):
    """Lesson 2.3 as it is committed, and the least that a browser must draw of it."""
    [path] = checkout.glob("notebooks/2-unconstrained/2.3-*.ipynb")
    cells = nbformat.read(path, 4).cells
    shown = [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]
    texts = [cell.source for cell in cells if cell.cell_type == "markdown"]
    found = SimpleNamespace(
        path=path,
        cells=cells,
        figures=sum("application/vnd.plotly.v1+json" in data for data in shown),
        formulas=sum(len(re.findall(r"\$\$.+?\$\$|\$.+?\$", text, re.DOTALL)) for text in texts),
    )
    assert found.figures > 0
    assert found.formulas > 0
    return found
