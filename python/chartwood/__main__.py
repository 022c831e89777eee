"""The `chartwood` command, also as `python -m chartwood`."""

import signal
import sys

from . import _native


def main() -> int:
    # Python's handler would only note Ctrl-C, for Python code that never runs.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Not `-m chartwood`, which would prefer a `chartwood.py` in the user's folder.
    again = f"import sys; sys.path[:] = {sys.path!r}; from chartwood.__main__ import main"
    return _native.command([sys.executable, "-c", f"{again}; sys.exit(main())"], sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
