"""`python -m symbolic`."""

import sys

from symbolic.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
