"""`python -m macq` is the `macq` command."""

import sys

from macq.cli import main

if __name__ == "__main__":
    sys.exit(main())
