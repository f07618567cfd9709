"""The `polarform` command."""

import signal
import sys

from . import _native


def main() -> int:
    # Python would hold an interrupt back until the native call returns.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run(["polarform", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
