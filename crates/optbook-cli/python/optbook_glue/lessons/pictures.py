"""PNGs of Plotly figures, drawn offline by Chromium, for readers on a code host and for authors."""

import base64
import hashlib
import io
import json
import os
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import metadata, resources
from pathlib import Path
from typing import Any

from PIL import Image, ImageDraw, ImageFont
from playwright.sync_api import Error as BrowserError
from playwright.sync_api import Page, sync_playwright

from .notebook import save

WIDTH, HEIGHT = 760, 460
COLOURS = 128
SHEET_COLUMNS, SHEET_SIZE = 2, 6
CAPTION_HEIGHT = 24
BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
# Surfaces need WebGL, which a machine without a GPU has to emulate.
BROWSER_FLAGS = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
DRAW = """([figure, width, height]) => {
    const {data, layout = {}} = JSON.parse(figure);
    const size = {width: layout.width ?? width, height: layout.height ?? height};
    return Plotly.toImage({data, layout}, {format: "png", ...size});
}"""


class CannotDraw(Exception):
    """Chromium is missing, or failed."""


def draw(figures: Sequence[dict[str, Any]], cache: Path) -> list[bytes]:
    """A PNG of each figure. Chromium starts only if one of them is not in the cache."""
    texts = [json.dumps(figure) for figure in figures]
    recipe = f"{metadata.version('plotly')} {WIDTH} {HEIGHT} {COLOURS}"
    paths = [cache / f"{hashlib.sha256((recipe + t).encode()).hexdigest()}.png" for t in texts]
    if missing := {path: t for path, t in zip(paths, texts, strict=True) if not path.exists()}:
        with _page() as page:
            for path, text in missing.items():
                address = page.evaluate(DRAW, [text, WIDTH, HEIGHT])
                save(path, _shrunk(base64.b64decode(address.partition(",")[2])))
    return [path.read_bytes() for path in paths]


@contextmanager
def _page() -> Iterator[Page]:
    script = resources.files("plotly").joinpath("package_data/plotly.min.js").read_text("utf-8")
    found = os.environ.get("OPTBOOK_CHROMIUM") or next(
        filter(None, map(shutil.which, BROWSERS)), None
    )
    try:
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=found, args=BROWSER_FLAGS)
            page = browser.new_page(offline=True)
            page.add_script_tag(content=script)
            yield page
            browser.close()
    except BrowserError as error:
        cause = error.message.partition("\n")[0]
        raise CannotDraw(
            f"Chromium could not draw the figures ({cause}); install it, name it in "
            "OPTBOOK_CHROMIUM, or add --no-pictures"
        ) from error


def _shrunk(png: bytes) -> bytes:
    drawn = Image.open(io.BytesIO(png)).convert("RGBA")
    opaque = Image.alpha_composite(Image.new("RGBA", drawn.size, "white"), drawn).convert("RGB")
    # Unlike a median cut, this keeps the colour of a thin line on a large shaded ground.
    few = opaque.quantize(COLOURS, method=Image.Quantize.MAXCOVERAGE, kmeans=1)
    few.save(small := io.BytesIO(), "PNG", optimize=True)
    return small.getvalue()


def save_previews(folder: Path, lesson: str, pictures: dict[str, bytes]) -> list[Path]:
    """Saves each picture under its name, and all on contact sheets, whose paths it returns."""
    for stale in folder.glob(f"{lesson}--*.png"):
        stale.unlink()
    for name, png in pictures.items():
        save(folder / f"{lesson}--{name}.png", png)
    named, sheets = list(pictures.items()), []
    for number, start in enumerate(range(0, len(named), SHEET_SIZE), 1):
        sheets.append(folder / f"{lesson}--sheet-{number}.png")
        _contact_sheet(named[start : start + SHEET_SIZE]).save(sheets[-1])
    return sheets


def _contact_sheet(pictures: list[tuple[str, bytes]]) -> Image.Image:
    images = [Image.open(io.BytesIO(png)) for _, png in pictures]
    width = max(image.width for image in images)
    height = max(image.height for image in images) + CAPTION_HEIGHT
    rows = -(-len(images) // SHEET_COLUMNS)
    sheet = Image.new("RGB", (width * min(len(images), SHEET_COLUMNS), height * rows), "white")
    pen, font = ImageDraw.Draw(sheet), ImageFont.load_default(16)
    for index, ((name, _), image) in enumerate(zip(pictures, images, strict=True)):
        left, top = index % SHEET_COLUMNS * width, index // SHEET_COLUMNS * height
        sheet.paste(image, (left, top + CAPTION_HEIGHT))
        pen.rectangle((left, top, left + width - 2, top + CAPTION_HEIGHT), fill="#e4e4e4")
        pen.text((left + 6, top + 3), name, fill="black", font=font)
    return sheet
