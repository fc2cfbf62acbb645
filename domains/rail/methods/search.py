"""Method `search`: annealing, on the best service that it finds."""

from domains.rail.methods.annealing import anneal
from domains.rail.methods.passengers.rounds import weighing_passengers
from domains.rail.model.instance import RailInstance
from recovery.solving.run import Run


def search(instance: RailInstance, run: Run) -> None:
    weighing_passengers(anneal, instance, run)
