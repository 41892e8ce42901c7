"""`python -m desktop` is the `milkrun` command."""

import sys

from desktop.launch import main

sys.exit(main())
