"""The `slabfe` command."""

import os
import signal
import sys


def main() -> None:
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # the search for them reads every installed package
    try:
        from slabfe.cli.app import main as run_command
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    run_command()


if __name__ == "__main__":
    main()
