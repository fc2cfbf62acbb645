"""Plans as the core passes them around, without knowing their format."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

PlanData = Mapping[str, Any]
"""A plan in the user's format."""
Source = Path | Mapping[str, Any]
"""A file or a folder, or what it would hold."""
