"""The nodes of the flow. Each is a run of landings at an airport, with the departures after it."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from domains.air.methods.flow.hops import Hops
from domains.air.methods.flow.options import Options
from domains.air.model.network import NEVER
from recovery.arrays import Floats
from recovery.kernels.jit import Records


class Nodes:
    """The nodes in order of model, airport and time. A *key* is those three as one number."""

    def __init__(self, options: Options, hops: Hops, columns: Records) -> None:
        network, starts, models = options.network, options.starts, columns["model"]
        minutes = int(network.rules["end"][0]) + int(hops.turns.max()) + 2
        self._shape = *hops.turns.shape, minutes
        first, last = (network.flights[columns[end] // hops.width] for end in ("first", "last"))
        events = (
            self._keys(models, first["origin"], options.times.flat[columns["first"]]),
            self._keys(models, last["destination"], hops.ready_after(models, columns["last"])),
            self._keys(starts["model"], starts["airport"], hops.first_ready()),
            self._keys(*np.indices(hops.turns.shape).reshape(2, -1), NEVER),
        )
        keys = np.concatenate(events)
        is_departure = np.arange(len(keys)) < len(columns)
        order = np.lexsort((is_departure, keys))
        keys, is_departure = keys[order], is_departure[order]
        is_elsewhere = np.diff(keys // minutes) > 0
        is_first = np.append(True, is_elsewhere | (is_departure[:-1] & ~is_departure[1:]))
        self._firsts, self._lasts = keys[is_first], keys[np.append(is_first[1:], True)]
        numbers = (np.cumsum(is_first) - 1)[np.argsort(order)]
        sizes = np.cumsum([len(own) for own in events[:-1]])
        self.origins, self.destinations, self.starts, self.ends = np.split(numbers, sizes)
        """By hop, twice; by aircraft; and by model and airport."""
        self.waits = np.flatnonzero(np.diff(self._firsts // minutes) == 0)
        """The nodes from which an aircraft can stay on the ground until the next."""

    def __len__(self) -> int:
        return len(self._firsts)

    def by_minute(self, values: Floats) -> tuple[Floats, Floats]:
        """By model, airport and minute: the value of the node before, or -inf; and of the next."""
        keys, minutes = np.arange(np.prod(self._shape)), self._shape[-1]
        lengths = np.diff(self._firsts, prepend=0, append=len(keys))
        before = np.repeat(np.arange(-1, len(self)), lengths)
        is_served = (before >= 0) & (self._firsts[before] // minutes == keys // minutes)
        after = np.repeat(values, np.diff(self._lasts, prepend=-1))
        earlier = np.where(is_served, values[before], -np.inf)
        return earlier.reshape(self._shape), after.reshape(self._shape)

    def _keys(self, *model_airport_and_time: ArrayLike) -> NDArray[np.int64]:
        indices = tuple(np.broadcast_arrays(*model_airport_and_time))
        return np.asarray(np.ravel_multi_index(indices, self._shape, mode="clip"))
