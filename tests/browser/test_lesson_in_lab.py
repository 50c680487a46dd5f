"""A student's first minutes: `optbook lab`, a real JupyterLab, and a lesson run from end to end."""

import nbformat
from playwright.sync_api import expect

PATIENCE = 300_000


def choose(page, menu, item):
    page.locator(".lm-MenuBar-itemLabel").get_by_text(menu, exact=True).click()
    page.locator(".lm-Menu-itemLabel").get_by_text(item, exact=True).click()


def expect_drawn(notebook, lesson):
    """Scrolls through the lesson, as JupyterLab draws only what is near the window."""
    cells = notebook.locator(".jp-Cell")
    expect(cells).to_have_count(len(lesson.cells), timeout=PATIENCE)
    for index, saved in enumerate(lesson.cells):
        cell = cells.nth(index)
        cell.evaluate("cell => cell.scrollIntoView()")
        # A saved figure shows as its picture until the mouse enters it.
        for number in range(lesson.figures_in(saved)):
            cell.locator(".jp-RenderedPlotly").nth(number).hover()
        figures = cell.locator(".js-plotly-plot:has(.trace, .contour, .gl-container canvas)")
        expect(figures).to_have_count(lesson.figures_in(saved), timeout=PATIENCE)
        if formulas := lesson.formulas_in(saved):
            expect(cell.locator("mjx-container").nth(formulas - 1)).to_be_attached(timeout=PATIENCE)
    expect(notebook.locator("mjx-merror")).to_have_count(0)


def test_lesson_2_3_runs_and_is_drawn(page, start, lesson, checkout, tmp_path):
    address = start("lab", tmp_path, "--no-browser", "--port=0").address()
    page.goto(address)
    page.locator(".jp-MarkdownOutput h1").first.wait_for()

    name = lesson.path.relative_to(checkout / "notebooks")
    for part in name.parts:
        page.locator(".jp-DirListing-itemText").get_by_text(part, exact=True).dblclick()
    notebook = page.locator(".jp-NotebookPanel").nth(1)
    expect_drawn(notebook, lesson)

    choose(page, "Edit", "Clear Outputs of All Cells")
    expect(notebook.locator(".jp-OutputArea-output")).to_have_count(0, timeout=PATIENCE)
    choose(page, "Run", "Run All Cells")
    code = runnable(lesson.cells)
    last = max(index for index, cell in enumerate(lesson.cells) if cell.get("outputs"))
    notebook.locator(".jp-Cell").nth(last).evaluate("cell => cell.scrollIntoView()")
    last_output = notebook.locator(".jp-Cell").nth(last).locator(".jp-OutputArea-output").first
    expect(last_output).to_be_attached(timeout=PATIENCE)
    expect(page.locator("#jp-main-statusbar")).to_contain_text("| Idle", timeout=PATIENCE)
    expect_drawn(notebook, lesson)
    expect(page.locator(".jp-Dialog, .Toastify__toast")).to_have_count(0)

    def is_save(response):
        return response.request.method == "PUT" and "/api/contents/" in response.url

    with page.expect_response(is_save):
        choose(page, "File", "Save Notebook")
    saved = runnable(nbformat.read(tmp_path / name, 4).cells)
    assert [cell.execution_count for cell in saved] == list(range(1, len(code) + 1))
    assert [errors(cell) for cell in saved] == [errors(cell) for cell in code]


def runnable(cells):
    return [cell for cell in cells if cell.cell_type == "code" and cell.source.strip()]


def errors(cell):
    return [output.ename for output in cell.outputs if output.output_type == "error"]
