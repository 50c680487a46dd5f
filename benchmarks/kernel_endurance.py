"""Runs many different cells in one kernel, and prints latency and memory for each tenth of them.

It fails if the last tenth is over 1.5 times slower than the first. Run `optbook install` first.
"""

import argparse
from statistics import median

from kernel_driver import TimedKernel

# Each round leaves new variables and definitions behind, and no cell is ever repeated.
ROUND = [
    'let f{n} = function("(x1 - {n})^2 + 10*x2^2")?;',
    "fn scaled{n}(x: f64) -> f64 {{ {n}.0 * x }}",
    "let run{n} = Bfgs::default().minimize(&f{n}, [0.0, 1.0])?;\nshow(&run{n});",
    "#[derive(Debug)]\nstruct Note{n}(f64);\nlet note{n} = Note{n}(scaled{n}(run{n}.f()));",
    "plot::paths(&f{n}, [&run{n}])",
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cells", type=int, default=1000)
    tenth = max(parser.parse_args().cells // 10, 1)
    medians = []
    with TimedKernel() as kernel:
        kernel.run("()")
        print("cells        median   slowest   memory")
        for start in range(0, 10 * tenth, tenth):
            numbers = (divmod(i, len(ROUND)) for i in range(start, start + tenth))
            seconds = [kernel.run(ROUND[kind].format(n=n)) for n, kind in numbers]
            medians.append(median(seconds))
            cells = f"{start + 1}-{start + tenth}"
            figures = f"{medians[-1]:7.3f} s {max(seconds):7.3f} s {kernel.megabytes():5.0f} MB"
            print(f"{cells:<10}{figures}", flush=True)
    ratio = medians[-1] / medians[0]
    print(f"the last tenth takes {ratio:.2f} times as long as the first")
    raise SystemExit(ratio > 1.5)


if __name__ == "__main__":
    main()
