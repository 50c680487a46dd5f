"""The parts of the `optbook` command that need Jupyter's Python packages."""

KERNEL = "optbook"


class WrongInput(Exception):
    """An error in what the user gave: exit code 2. The text names the cause and the mend."""


class KernelDidNotStart(Exception):
    """The installation is at fault, not the notebook: exit code 1."""
