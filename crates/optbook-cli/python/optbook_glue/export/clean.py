"""Keeps the HTML that formats text, and shows all other markup as the text that was typed.

So `Vec<f64>` in a sentence survives, and a `<script>` is read rather than run.
"""

from collections.abc import Callable
from html import escape
from html.parser import HTMLParser
from urllib.parse import urlsplit

EMPTY = {"br", "col", "hr", "img", "wbr"}
# fmt: off
TAGS = EMPTY | {
    "a", "abbr", "b", "blockquote", "caption", "center", "cite", "code", "colgroup", "dd", "del",
    "details", "div", "dl", "dt", "em", "figcaption", "figure", "font", "h1", "h2", "h3", "h4",
    "h5", "h6", "i", "ins", "kbd", "li", "mark", "meter", "ol", "p", "pre", "progress", "s", "samp",
    "small", "span", "strong", "sub", "summary", "sup", "table", "tbody", "td", "tfoot", "th",
    "thead", "tr", "u", "ul",
}
ATTRIBUTES = {
    "align", "alt", "aria-label", "class", "color", "colspan", "height", "href", "id", "max",
    "open", "role", "rowspan", "scope", "src", "start", "style", "title", "value", "width",
}
# fmt: on


def clean(html: str, embed: Callable[[str], str | None], *, styles: bool = False) -> str:
    """Balanced and harmless HTML. `embed` turns an image's address into a `data:` one, if it can.

    With `styles`, style sheets are kept: outputs bring their own.
    """
    cleaner = Cleaner(embed, TAGS | {"style"} if styles else TAGS)
    # HTMLParser would take `<![` and `<?` for declarations, and drop what follows.
    cleaner.feed(html.replace("<![", "&lt;![").replace("<?", "&lt;?"))
    cleaner.close()
    return "".join(cleaner.parts + [f"</{tag}>" for tag in reversed(cleaner.open)])


class Cleaner(HTMLParser):
    # No tag turns the rest of the cell into raw text, but for a style sheet.
    CDATA_CONTENT_ELEMENTS = ("style",)  # type: ignore[assignment,misc,unused-ignore]
    RCDATA_CONTENT_ELEMENTS = ()  # type: ignore[assignment,misc,unused-ignore]

    def __init__(self, embed: Callable[[str], str | None], tags: set[str]) -> None:
        super().__init__()
        self.embed, self.tags = embed, tags
        self.parts: list[str] = []
        self.open: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        kept = {name: value or "" for name, value in attrs if name in ATTRIBUTES}
        typed = self.get_starttag_text() or ""
        # Neither "a <b and c> d" nor "Option<U>" is markup.
        has_words = any(value is None and name not in ATTRIBUTES for name, value in attrs)
        is_generic = len(tag) == 1 and not attrs and typed.isupper()
        if tag not in self.tags or has_words or is_generic:
            self.handle_data(typed)
            return
        if not is_plain_link(kept.get("href", "")):
            del kept["href"]
        address = kept.pop("src", "")
        if tag == "img":
            if not (embedded := self.embed(address)):
                self.handle_data(f"[image: {kept.get('alt') or address}]")
                return
            kept["src"] = embedded
        attributes = "".join(f' {name}="{escape(value)}"' for name, value in kept.items())
        self.parts.append(f"<{tag}{attributes}>")
        if tag not in EMPTY:
            self.open.append(tag)

    def handle_startendtag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        depth = len(self.open)
        self.handle_starttag(tag, attrs)
        if len(self.open) > depth:
            self.handle_endtag(tag)

    def handle_endtag(self, tag: str) -> None:
        if tag not in self.tags:
            self.handle_data(f"</{tag}>")
        while tag in self.open:
            closed = self.open.pop()
            self.parts.append(f"</{closed}>")
            if closed == tag:
                break

    def handle_data(self, data: str) -> None:
        in_style = self.open[-1:] == ["style"]
        self.parts.append(data.replace("<", r"\3c ") if in_style else escape(data, quote=False))


def is_plain_link(address: str) -> bool:
    try:
        return urlsplit(address.strip()).scheme in ("", "http", "https", "mailto")
    except ValueError:
        return False
