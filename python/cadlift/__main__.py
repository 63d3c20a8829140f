"""The `cadlift` command."""

import signal
import sys

from . import _native


def main() -> None:
    """Runs the command line. Python's own handler would only see Ctrl-C after the command."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.main(["cadlift", *sys.argv[1:]], [sys.executable, "-m", "cadlift"]))


if __name__ == "__main__":
    main()
