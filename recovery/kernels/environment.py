"""What environment variables say about kernels."""

import os


def setting(name: str) -> str:
    """`RECOVER_<name>`, or else `NUMBA_<name>`, which the first release documented."""
    return os.environ.get(f"RECOVER_{name}") or os.environ.get(f"NUMBA_{name}", "")


IS_PLAIN_PYTHON = setting("DISABLE_JIT") not in ("", "0")
CHECKS_BOUNDS = setting("BOUNDSCHECK") not in ("", "0")
