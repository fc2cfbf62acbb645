"""Python runs this on starting, in each process that a test begins: see `tests/conftest.py`."""

import logging
import os

logging.getLogger("recovery.refusals").addHandler(
    logging.FileHandler(os.environ["REFUSALS_LOG"], encoding="utf-8", delay=True)
)
