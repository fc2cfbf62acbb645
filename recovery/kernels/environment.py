"""What environment variables say about kernels. They have numba's names and meanings."""

import os

CACHE_VARIABLE = "NUMBA_CACHE_DIR"
IS_PLAIN_PYTHON = os.environ.get("NUMBA_DISABLE_JIT", "") not in ("", "0")
CHECKS_BOUNDS = os.environ.get("NUMBA_BOUNDSCHECK", "") not in ("", "0")
