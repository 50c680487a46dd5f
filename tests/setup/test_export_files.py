"""What `optbook export` writes, and what it refuses to. tests/browser looks at the page."""

import pytest

from optbook_glue.export import markdown
from optbook_glue.export.clean import clean


def test_only_an_earlier_export_of_the_same_notebook_is_replaced(optbook, write_notebook):
    path, other = write_notebook("a.ipynb", "first_draft"), write_notebook("b.ipynb")
    page = path.with_suffix(".html")
    page.write_text("my essay")
    refused = optbook("export", path)
    assert (refused.returncode, page.read_text()) == (2, "my essay")
    assert "--force" in refused.stderr

    assert optbook("export", path, "--force").returncode == 0
    write_notebook("a.ipynb", "second_draft")
    assert "1 of 1 code cells were saved without being run" in optbook("export", path).stderr
    assert optbook("export", other, "-o", page).returncode == 2
    assert "second_draft" in page.read_text(encoding="utf-8")


@pytest.mark.parametrize("output", ["a.ipynb", "link.html", "nowhere/a.html", ".", "a.pdf"])
def test_force_does_not_excuse_a_wrong_destination(optbook, write_notebook, tmp_path, output):
    path = write_notebook("a.ipynb", "1")
    (tmp_path / "link.html").symlink_to(path)
    before = path.read_bytes()
    assert optbook("export", path, "--force", "-o", output, cwd=tmp_path).returncode == 2
    assert path.read_bytes() == before


def test_run_shows_new_outputs_and_errors_and_leaves_the_notebook(optbook, write_notebook):
    path = write_notebook("a.ipynb", 'panic!("at {}", 6 * 7);', 'println!("then {}", 6 * 9);')
    before = path.read_bytes()
    assert optbook("export", "--run", path).returncode == 1
    body = path.with_suffix(".html").read_text(encoding="utf-8").partition("</main>")[0]
    assert "at 42" in body
    assert "then 54" in body
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("typed", "html"),
    [
        ("$a_1 * b_2 * c$", "$a_1 * b_2 * c$"),
        (r"$\{x\} \\ a<b$", r"$\{x\} \\ a&lt;b$"),
        ("| a |\n|---|\n| $|x|$ |", "<td>$|x|$</td>"),
        ("> $$a\n> + b$$", "$$a\n + b$$"),
        ("`$x` *and* `y$`", "<code>$x</code> <em>and</em> <code>y$</code>"),
        ("$5\n\n*and* $6", "<em>and</em>"),
        ("Vec<f64> or Option<U>", "Vec&lt;f64&gt; or Option&lt;U&gt;"),
        ("a <b and c> d", "a &lt;b and c&gt; d"),
        ("<details><summary>Hint</summary>", "<details><summary>Hint</summary></details>"),
        ("</div></section>x", "&lt;/section&gt;x"),
        ('<a href=" JavaScript:f()" onclick="f()">x</a>', "<a>x</a>"),
    ],
)
def test_markdown_reads_as_it_was_meant(typed, html):
    assert html in clean(markdown.render(typed), lambda _: None)
