"""What air methods need of an instance, whatever its format."""

from abc import abstractmethod
from collections.abc import Sequence

from domains.air.model.network import Network
from domains.air.model.plan import Plan
from recovery.plugins import Instance, Source


class AirInstance(Instance):
    aircraft_names: Sequence[str]
    airport_names: Sequence[str]
    pin_names: Sequence[str]
    """By the `flag` of the network's pins."""

    @property
    @abstractmethod
    def network(self) -> Network: ...

    @abstractmethod
    def decode(self, plan: Source) -> Plan:
        """A user's plan in the methods' form. It may break rules, but names only what exists."""

    @abstractmethod
    def time_text(self, time: int) -> str:
        """A time of the network, as the user would write it."""
