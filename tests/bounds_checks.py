"""Running kernels with bounds checks, which only a new process can turn on."""

import os
import subprocess
import sys
from pathlib import Path


def run_with_bounds_checks(script):
    return subprocess.run(
        [sys.executable, "-c", script],
        env=os.environ | {"NUMBA_BOUNDSCHECK": "1"},
        cwd=Path(__file__).parents[1],
        capture_output=True,
        text=True,
    )
