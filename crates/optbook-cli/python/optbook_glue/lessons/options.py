"""The arguments of `optbook lessons`, as its Rust half hands them over."""

import json
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Options:
    sources: list[Path]
    cache: Path
    check: bool
    contents: bool
    force: bool
    keep_outputs: bool
    no_pictures: bool
    only: list[str]
    timeout: float
    nbgrader: Path | None
    out: Path | None
    preview: Path | None

    @classmethod
    def parse(cls, text: str) -> "Options":
        fields = json.loads(text)
        fields["sources"] = [Path(source) for source in fields["sources"]]
        for name in ("cache", "nbgrader", "out", "preview"):
            fields[name] = fields[name] and Path(fields[name])
        return cls(**fields)
