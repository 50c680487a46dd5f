"""Times the kernel's start, its cells and their reruns, beside rustc alone and stock evcxr.

Run `optbook install` first. Without notebooks it takes a few cells of the usual kinds.
"""

import argparse
import json
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median

from kernel_driver import TimedKernel

CHECKOUT = Path(__file__).resolve().parent.parent
FIRST_FIGURE = 'show(plot::curve("sin", 0..7, f64::sin));'
SAMPLE = [
    'let f = function("100*(x2 - x1^2)^2 + (1 - x1)^2")?;\nshow(&f);',
    "let g = f.gradient([-1.2, 1.0]);\nshow(&g);",
    "let bfgs = Bfgs::default().minimize(&f, [-1.2, 1.0])?;\nshow(&bfgs);",
    "let slow = Descent::new(Steepest, Armijo::default()).minimize(&f, [-1.2, 1.0])?;",
    "show(plot::paths(&f, [&bfgs, &slow]));",
    "fn ratios(e: &[f64]) -> Vec<f64> { e.windows(2).map(|e| e[1] / e[0]).collect() }",
    'println!("{:?}", ratios(&bfgs.errors([1.0, 1.0])));',
    'let p = problem("min x1 + x2^2  s.t.  x2 >= 0, x2 <= x1^3")?;\nshow(&p);',
    "show(f.hessian([1.0, 1.0]).dot(&g));",
]


@dataclass
class Lesson:
    cells: list[str]
    folder: Path | None = None


@dataclass
class Timings:
    first: list[float] = field(default_factory=list)
    rustc: list[float] = field(default_factory=list)
    again: list[float] = field(default_factory=list)


def read(notebook: Path) -> Lesson:
    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    return Lesson(code, notebook.parent)


def time_rustc(kernel: TimedKernel) -> float:
    """Compiles and links the cell that the kernel built last, with nothing but the compiler."""
    scratch = Path(kernel.process.cwd())
    flags = [f for f in (scratch / "flags").read_text().splitlines() if "--emit" not in f]
    rustc = subprocess.check_output(["rustc", "--print=sysroot"], cwd=CHECKOUT, text=True).strip()
    with tempfile.TemporaryDirectory() as output:
        command = [f"{rustc}/bin/rustc", "src/lib.rs", "--edition=2024", "--crate-type=cdylib"]
        command += ["--crate-name=ctx", "-Cprefer-dynamic", f"--out-dir={output}", *flags]
        start = time.perf_counter()
        subprocess.run(command, cwd=scratch / "crate", check=True)
        return time.perf_counter() - start


def time_ours(lessons: list[Lesson]) -> Timings:
    timings = Timings()
    for lesson in lessons:
        with TimedKernel(folder=lesson.folder) as kernel:
            kernel.run("()")
            for cell in lesson.cells:
                if (first := kernel.time(cell)) is None:
                    continue
                timings.first.append(first)
                timings.rustc.append(time_rustc(kernel))
                if (again := kernel.time(cell)) is not None:
                    timings.again.append(again)
    return timings


def time_start() -> float:
    with TimedKernel() as kernel:
        kernel.run(FIRST_FIGURE)
        return time.perf_counter() - kernel.started


def time_stock(binary: Path, cache: bool, lessons: list[Lesson]) -> tuple[float, list[float]]:
    """The time to the first figure, and those of the cells that stock evcxr can run."""
    library = json.dumps(str(CHECKOUT / "crates/optbook-notebook"))
    command = [str(binary.resolve()), "--control_file", "{connection_file}"]
    with TimedKernel(command) as kernel:
        if cache:
            kernel.run(":cache 5000")
        kernel.run(f":dep optbook-notebook = {{ path = {library} }}")
        kernel.run(f"use optbook_notebook::prelude::*;\n{FIRST_FIGURE}")
        start = time.perf_counter() - kernel.started
        seconds = [kernel.time(cell) for lesson in lessons for cell in lesson.cells]
    return start, [s for s in seconds if s is not None]


def report(label: str, seconds: float, remark: str = "") -> None:
    print(f"{label:<44}{seconds:9.3f} s  {remark}".rstrip(), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path)
    parser.add_argument("--stock", type=Path, metavar="EVCXR_JUPYTER", help="also time this binary")
    parser.add_argument("--starts", type=int, default=5, help="how often to start the kernel")
    arguments = parser.parse_args()
    lessons = [read(notebook) for notebook in arguments.notebooks] or [Lesson(SAMPLE)]
    print(f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}")

    start = median(time_start() for _ in range(arguments.starts))
    report("start to first figure", start)
    timings = time_ours(lessons)
    cell, rustc, again = median(timings.first), median(timings.rustc), median(timings.again)
    report(f"median of {len(timings.first)} cells", cell)
    report("rustc alone on the same cells", rustc, f"a cell takes {cell / rustc:.2f} times this")
    report("the same cells, run again", again, f"{cell / again:.1f} times faster")

    if arguments.stock:
        cold, cells = time_stock(arguments.stock, False, lessons)
        report("stock: start to first figure", cold, f"{cold / start:.0f} times ours")
        if cells:
            stock = median(cells)
            report(f"stock: median of {len(cells)} cells", stock, f"{stock / cell:.1f} times ours")
        time_stock(arguments.stock, True, [])
        warm, _ = time_stock(arguments.stock, True, [])
        report(
            "stock: start to first figure, :cache filled", warm, f"{warm / start:.0f} times ours"
        )


if __name__ == "__main__":
    main()
