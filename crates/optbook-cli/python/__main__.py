"""`python FOLDER MODULE ARGUMENT…` calls `main(arguments) -> int` of `optbook_glue.MODULE`.

Running a folder keeps the current directory off the import path, so that a student's `json.py` is
never imported by accident.
"""

import importlib
import signal
import sys

from optbook_glue import KernelDidNotStart, WrongInput


def main() -> int:
    # Being terminated unwinds like Ctrl-C, so that kernels are shut down.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        module = importlib.import_module(f"optbook_glue.{sys.argv[1]}")
        return int(module.main(sys.argv[2:]))
    except WrongInput as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except (KernelDidNotStart, ModuleNotFoundError) as error:
        print(f"error: {error}; `optbook doctor` says how to mend this", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return 130


if __name__ == "__main__":
    sys.exit(main())
