"""nbgrader's settings for optbook lessons. This file belongs at the top of the course folder."""

c = get_config()  # type: ignore[name-defined]  # noqa: F821

# What students find in place of a solution.
c.ClearSolutions.code_stub = {"rust": "todo!() // your answer here"}

# Whatever a submission asks for, it runs on optbook's kernel. A cell is compiled, then run.
c.Execute.kernel_name = "optbook"
c.Execute.timeout = 60

# A check fails by ending in an error whenever nbgrader runs it: the kernel sees that
# NBGRADER_EXECUTION is set. A check cell that a student has deleted earns no marks.
