"""A page in headless Chromium that can reach nothing but this machine."""

import re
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


class Lesson:
    """A committed lesson, and the least that a browser must draw of it."""

    def __init__(self, path):
        self.path = path
        self.cells = nbformat.read(path, 4).cells
        self.figures = sum(map(self.figures_in, self.cells))
        self.formulas = sum(map(self.formulas_in, self.cells))

    def figures_in(self, cell):
        shown = [output.get("data", {}) for output in cell.get("outputs", [])]
        return sum("application/vnd.plotly.v1+json" in data for data in shown)

    def formulas_in(self, cell):
        text = cell.source if cell.cell_type == "markdown" else ""
        return len(re.findall(r"\$\$.+?\$\$|\$.+?\$", text, re.DOTALL))


@pytest.fixture
def lesson(checkout):
    [path] = checkout.glob("notebooks/2-unconstrained/2.3-*.ipynb")
    lesson = Lesson(path)
    assert lesson.figures > 0
    assert lesson.formulas > 0
    return lesson
