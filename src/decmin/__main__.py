"""`python -m decmin` is the `decmin` command."""

import sys

from decmin.cli import main

sys.exit(main())
