"""`python -m ges_core`, for a Windows whose PATH lacks pip's scripts."""

import sys

from ges_core.cli.main import process

if __name__ == "__main__":
    sys.exit(process())
