"""`python -m pyipt` is the `pyipt` command."""

import sys

from pyipt.cli import main

if __name__ == "__main__":
    sys.exit(main())
