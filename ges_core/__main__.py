"""`python -m ges_core`, for a Windows whose PATH lacks pip's scripts."""

import sys

from ges_core.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
