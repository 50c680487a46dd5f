"""Markdown with formulas, read as JupyterLab reads it."""

import re
import secrets
from html import escape

from markdown_it import MarkdownIt
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import get_lexer_by_name
from pygments.util import ClassNotFound

# A formula ends with its paragraph at the latest.
INSIDE = r"(?:\\.|(?!\n[ \t]*\n)[^\\])+?"
CODE_OR_FORMULA = re.compile(
    rf"""
    (?P<code>
        ^[ \t]*(?P<fence>`{{3,}}(?=[^`\n]*$)|~{{3,}}) .*? (?:^[ \t]*(?P=fence)|\Z)
      | (?<!`)(?P<ticks>`+)(?!`) (?:(?!\n[ \t]*\n).)+? (?<!`)(?P=ticks)(?!`)
    )
    | \\\$
    | \$\$ {INSIDE} \$\$
    | \$ {INSIDE} \$
    | \\begin\{{(?P<environment>[a-zA-Z]+\*?)\}} {INSIDE} \\end\{{(?P=environment)\}}
    """,
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)


def highlighted(code: str, language: str, _attributes: str = "") -> str:
    """HTML for the inside of a `pre`."""
    try:
        lexer = get_lexer_by_name(language, stripnl=False, ensurenl=False)
    except ClassNotFound:
        return escape(code)
    return str(highlight(code, lexer, HtmlFormatter(nowrap=True)))


def render(text: str) -> str:
    """HTML that still has to be cleaned. Formulas pass untouched, for MathJax to find."""
    marker = f"formula{secrets.token_hex(8)}x"
    formulas: list[str] = []

    def set_aside(match: re.Match[str]) -> str:
        if match["code"]:
            return match[0]
        line_start = text.rfind("\n", 0, match.start()) + 1
        quoted = text[line_start : match.start()].lstrip().startswith(">")
        formulas.append(re.sub(r"\n[ \t]*>", "\n", match[0]) if quoted else match[0])
        return f"{marker}{len(formulas) - 1}x"

    parser = MarkdownIt("commonmark", {"highlight": highlighted}).enable(["table", "strikethrough"])
    html = parser.render(CODE_OR_FORMULA.sub(set_aside, text))
    return re.sub(rf"{marker}(\d+)x", lambda match: escape(formulas[int(match[1])]), html)
