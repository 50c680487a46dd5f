"""Times `optbook solve` beside SciPy's SLSQP on the Hock-Schittkowski problems.

Needs `cargo build --release` and `pip install scipy sympy`. Both solvers get exact derivatives,
made beforehand, and the tolerance 1e-8. Each time is the best of three, of the solve alone.
"""

import argparse
import json
import re
import subprocess
import tempfile
import time
import warnings
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np
import sympy
from scipy.optimize import minimize

CHECKOUT = Path(__file__).resolve().parent.parent
REPEATS = 3

Case = dict[str, Any]


def time_ours(optbook: Path, case: Case) -> float:
    lines = ["variables " + ", ".join(case["variables"]), "minimize " + case["minimize"]]
    lines += [*case["constraints"], "start " + ", ".join(map(repr, case["start"]))]
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "problem.opt")
        file.write_text("\n".join(lines))
        command = [str(optbook), "solve", str(file), "--json"]
        runs = [subprocess.run(command, capture_output=True) for _ in range(REPEATS)]
    return min(float(json.loads(run.stdout)["seconds"]) for run in runs)


def slsqp_arguments(case: Case) -> dict[str, Any]:
    """The problem in SciPy's form: simple bounds apart, and inequalities as c(x) >= 0."""
    x = sympy.symbols(case["variables"])
    lower, upper = np.full(len(x), -np.inf), np.full(len(x), np.inf)
    rows: dict[str, list[Any]] = {"eq": [], "ineq": []}
    for text in case["constraints"]:
        parts = re.split(r"(<=|>=|=)", text)
        sides = [sympy.sympify(side) for side in parts[::2]]
        for small, large in pairwise(sides[::-1] if parts[1] == ">=" else sides):
            if parts[1] == "=":
                rows["eq"].append(large - small)
            elif small.is_number and large in x:
                lower[x.index(large)] = max(lower[x.index(large)], float(small))
            elif large.is_number and small in x:
                upper[x.index(small)] = min(upper[x.index(small)], float(large))
            else:
                rows["ineq"].append(large - small)

    def compiled(formula: Any) -> Callable[..., Any]:
        function = sympy.lambdify([x], formula, "numpy", cse=True)
        return lambda point: np.asarray(function(point), dtype=float)

    f = sympy.sympify(case["minimize"])
    return {
        "x0": np.array(case["start"], dtype=float),
        "fun": compiled(f),
        "jac": compiled([f.diff(variable) for variable in x]),
        "bounds": list(zip(lower, upper, strict=True)),
        "constraints": [
            {"type": kind, "fun": compiled(c), "jac": compiled(sympy.Matrix(c).jacobian(x))}
            for kind, c in rows.items()
            if c
        ],
    }


def time_slsqp(case: Case) -> float:
    arguments, seconds = slsqp_arguments(case), []
    for _ in range(REPEATS):
        start = time.perf_counter()
        minimize(method="SLSQP", tol=1e-8, options={"maxiter": 3000}, **arguments)
        seconds.append(time.perf_counter() - start)
    return min(seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--optbook", type=Path, default=CHECKOUT / "target/release/optbook")
    optbook = parser.parse_args().optbook
    warnings.simplefilter("ignore")
    lines = (CHECKOUT / "crates/optbook/tests/data/standard.jsonl").read_text().splitlines()
    cases = [case for case in map(json.loads, lines) if case["set"] == "hs"]
    ours = geometric_mean(time_ours(optbook, case) for case in cases)
    theirs = geometric_mean(map(time_slsqp, cases))
    print(f"geometric mean over {len(cases)} problems: {1e6 * ours:.0f} µs;", end=" ")
    print(f"SLSQP {1e6 * theirs:.0f} µs; {theirs / ours:.1f} times faster")


if __name__ == "__main__":
    main()
