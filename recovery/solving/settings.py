"""What the user asks of a run."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from recovery.parameters import defaults, require_number
from recovery.plugins import Method, Source
from recovery.text.errors import InputError, suggest

MOST_WORKERS = 256
MOST_ALTERNATIVES = 20
LARGEST_SEED = 2**64 - 1
MODEL_SUFFIXES = (".lp", ".mps")


@dataclass(frozen=True)
class Settings:
    time_limit: float | None = None
    method: str = "auto"
    params: Mapping[str, object] = field(default_factory=dict)
    workers: int | None = None
    seed: int = 0
    iterations: int | None = None
    start_from: Source | None = None
    write_model: Path | None = None
    sapi_model: Path | None = None
    allow_conflicts: bool = False
    alternatives: int = 0
    is_quick: bool = False
    """A controller is waiting at the desk, so a search stops at its first stall."""

    def __post_init__(self) -> None:
        require_number("--time-limit", self.time_limit, float, 0.001, 10**9)
        require_number("--workers", self.workers, int, 1, MOST_WORKERS)
        require_number("--seed", "None" if self.seed is None else self.seed, int, 0, LARGEST_SEED)
        require_number("--iterations", self.iterations, int, 0, 10**18)
        require_number("--alternatives", self.alternatives, int, 0, MOST_ALTERNATIVES)
        if not isinstance(self.params, Mapping):
            raise InputError("params", 'this is not a dict. Write {"name": value}.')
        if self.write_model and self.write_model.suffix not in MODEL_SUFFIXES:
            problem = f'"{self.write_model}" names no format of model. End it in .lp or .mps.'
            raise InputError("--write-model", problem)

    @property
    def open_ended(self) -> bool:
        """Whether the user set no limit. The run then has a default, and stops when it stalls."""
        return self.time_limit is None and self.iterations is None

    @property
    def stops_when_stalled(self) -> bool:
        return self.open_ended or self.is_quick

    @property
    def is_timed(self) -> bool:
        """Whether the clock may steer the run. If not, it may only end it, so that it repeats."""
        return self.iterations is None

    @property
    def worker_count(self) -> int:
        """Against the clock, more workers than cores would only hold each other up."""
        return self.workers if self.workers and not self.is_timed else self.thread_count

    @property
    def thread_count(self) -> int:
        """How many workers can run at once."""
        cores = usable_cores()
        return min(self.workers or cores, cores)

    def require_fit(self, method: Method) -> None:
        """Raises InputError unless the method takes these parameters and this SAPI model."""
        self.parameters_of(method)
        if self.sapi_model and not method.takes_sapi_model:
            fix = "Add --method sapi, or leave the option out."
            raise InputError("--sapi-model", f'method "{method.name}" takes no model. {fix}')

    def parameters_of(self, method: Method) -> dict[str, Any]:
        values = defaults(method.parameters)
        for name, given in self.params.items():
            if name not in values:
                problem = f'method "{method.name}" has no parameter "{name}".'
                raise InputError("--param", f"{problem} {suggest(str(name), values)}")
            values[name] = method.parameters[name].value_of(given, f"--param {name}")
        return values


def usable_cores() -> int:
    return len(getattr(os, "sched_getaffinity", lambda _: range(os.cpu_count() or 1))(0))
