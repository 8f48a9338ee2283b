"""Starts the `hybridshrink` command.

It lies outside the package so that it runs before NumPy, SciPy and pandas load. That takes about a
second, in which Ctrl-C would otherwise end in a traceback.
"""

import os
import signal


def main() -> int:
    """Import the command and run it. Ctrl-C gives the exit status 130."""
    usual = signal.getsignal(signal.SIGINT)
    if usual is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, lambda *_: os._exit(130))
    from hybridshrink import cli

    signal.signal(signal.SIGINT, usual)  # From here on there may be files to tidy away.
    return cli.main()
