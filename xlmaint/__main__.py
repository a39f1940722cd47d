"""Run the command as `python -m xlmaint`."""

import sys

from xlmaint.cli import main

if __name__ == "__main__":
    sys.exit(main())
