"""Reading a DISPLIB problem, and refusing whatever breaks its format."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from checkers.displib.shape import ShapeChecker
from recovery.text.document import Document, Place
from recovery.text.errors import suggest
from recovery.text.faults import Faults
from recovery.text.words import shown

LARGEST = 10**12
"""The largest number allowed. Sums of larger ones could overflow a solver's 64-bit integers."""

_TIME_KEYS = ("start_lb", "start_ub", "min_duration")
_OPERATION_KEYS = (*_TIME_KEYS, "resources", "successors")
_RESOURCE_KEYS = ("resource", "release_time")
_PRICE_KEYS = ("threshold", "coeff", "increment")
_REQUIRED_TERM_KEYS = ("type", "train", "operation")
_TERM_KEYS = (*_REQUIRED_TERM_KEYS, *_PRICE_KEYS)

Operation = dict[str, Any]
"""An operation as the file has it: copying 50,000 would take longer than checking them."""


class CostTerm(NamedTuple):
    """The price of starting one operation late: a rate and a step, from a threshold on."""

    threshold: int
    coeff: int
    increment: int


@dataclass(frozen=True)
class Problem:
    """A DISPLIB problem whose format has been checked."""

    trains: list[list[Operation]]
    terms: dict[tuple[int, int], CostTerm]
    """The objective's terms, by train and operation."""
    notes: list[str]
    """Warnings of what is legal but probably not meant."""


def read_problem(document: Document) -> Problem:
    """The problem in `document`, or an InputError with its faults."""
    shape, data = ShapeChecker(document, "problem_format"), document.data
    shape.need_object(data, (), ("trains", "objective"), required=("trains", "objective"))
    shape.need_list(data["trains"], ("trains",))
    shape.need_list(data["objective"], ("objective",))
    # By kind, so that a slip made all through a file is reported once.
    notes, faults = dict[str, str](), Faults()
    for train, operations in enumerate(data["trains"]):
        with faults.caught():
            _validate_train(shape, operations, ("trains", train), notes)
    if all(type(operations) is list for operations in data["trains"]):
        for position, term in enumerate(data["objective"]):
            with faults.caught():
                _validate_term(shape, term, ("objective", position), data["trains"])
    faults.raise_any()
    terms = _read_terms(shape, data["objective"], notes)
    return Problem(data["trains"], terms, list(notes.values()))


def _validate_train(
    shape: ShapeChecker, operations: Any, place: Place, notes: dict[str, str]
) -> None:
    shape.need_list(operations, place)
    if not operations:
        raise shape.error(place, "the train is empty. Give it an operation, or remove it.")
    count, reached, faults = len(operations), {0}, Faults()
    for index, operation in enumerate(operations):
        if not _is_plainly_valid(operation, index, count):
            with faults.caught():
                _validate_operation(shape, operation, (*place, index), notes)
                _validate_successors(shape, operation["successors"], index, count, place)
    faults.raise_any()
    for operation in operations:
        reached.update(operation["successors"])
    for index, operation in enumerate(operations):
        if index not in reached:
            raise shape.error(
                (*place, index),
                f"operation {index} is nobody's successor, so the train has a second entry. "
                'Add it to the "successors" of an earlier operation, or remove it.',
            )
        if not operation["successors"] and index < count - 1:
            raise shape.error(
                (*place, index, "successors"),
                f"operation {index} has no successors, so the train has a second exit. "
                f"Lead it on to operation {count - 1}, the last.",
            )


def _is_plainly_valid(operation: Any, index: int, count: int) -> bool:
    """A fast test of an operation. One that fails it goes through the checks that say why."""
    if type(operation) is not dict or "successors" not in operation:
        return False
    for key, value in operation.items():
        if key == "successors" and type(value) is list:
            for successor in value:
                if type(successor) is not int or not index < successor < count:
                    return False
        elif key == "resources" and type(value) is list:
            for item in value:
                if type(item) is not dict or type(item.get("resource")) is not str:
                    return False
                if len(item) > 1:
                    release = item.get("release_time")
                    if len(item) > 2 or type(release) is not int or not 0 <= release <= LARGEST:
                        return False
        elif key not in _TIME_KEYS or type(value) is not int or not 0 <= value <= LARGEST:
            return False
    return True


def _validate_operation(
    shape: ShapeChecker, operation: Any, place: Place, notes: dict[str, str]
) -> None:
    shape.need_object(operation, place, _OPERATION_KEYS, required=("successors",))
    for key in _TIME_KEYS:
        shape.need_integer(operation.get(key, 0), (*place, key), 0, LARGEST)
    resources = operation.get("resources", [])
    shape.need_list(resources, (*place, "resources"))
    for position, item in enumerate(resources):
        _validate_resource(shape, item, (*place, "resources", position), notes)


def _validate_resource(shape: ShapeChecker, item: Any, place: Place, notes: dict[str, str]) -> None:
    if type(item) is not dict or "resource" not in item:
        shape.need_object(item, place, _RESOURCE_KEYS, required=("resource",))
    if type(item["resource"]) is not str:
        problem = f"{shown(item['resource'])} is not a name. Write text in double quotes."
        raise shape.error((*place, "resource"), problem)
    shape.need_integer(item.get("release_time", 0), (*place, "release_time"), 0, LARGEST)
    for key in item:
        if key not in _RESOURCE_KEYS and "extra key" not in notes:
            warning = f"the key {shown(key)} is ignored. {suggest(key, _RESOURCE_KEYS)}"
            notes["extra key"] = str(shape.error((*place, key), warning))


def _validate_successors(
    shape: ShapeChecker, successors: Any, index: int, count: int, train_place: Place
) -> None:
    place = (*train_place, index, "successors")
    shape.need_list(successors, place)
    for position, successor in enumerate(successors):
        shape.need_integer(successor, (*place, position), 0, LARGEST)
        if successor <= index:
            raise shape.error(
                (*place, position),
                f"operation {index} leads back to operation {successor}, which could make a "
                "cycle. List the operations so that every successor comes later.",
            )
        if successor >= count:
            raise shape.error(
                (*place, position),
                f"the train has no operation {successor}. Its last is {count - 1}: count from 0.",
            )


def _read_terms(
    shape: ShapeChecker, objective: list[Any], notes: dict[str, str]
) -> dict[tuple[int, int], CostTerm]:
    terms: dict[tuple[int, int], CostTerm] = {}
    for position, term in enumerate(objective):
        place = ("objective", position)
        train, operation = term["train"], term["operation"]
        if (train, operation) in terms and "second term" not in notes:
            warning = (
                f"operation {operation} of train {train} has two cost terms, and only the last "
                "counts. Put the other on an extra operation of no length."
            )
            notes["second term"] = str(shape.error(place, warning))
        terms[train, operation] = CostTerm(
            term.get("threshold", 0), term.get("coeff", 0), term.get("increment", 0)
        )
    return terms


def _validate_term(
    shape: ShapeChecker, term: Any, place: Place, trains: list[list[Operation]]
) -> None:
    shape.need_object(term, place, _TERM_KEYS, _REQUIRED_TERM_KEYS)
    if term["type"] != "op_delay":
        problem = f'{shown(term["type"])} is not a type of cost term. Write "op_delay".'
        raise shape.error((*place, "type"), problem)
    for key, value in term.items():
        if key != "type":
            shape.need_integer(value, (*place, key), 0, LARGEST)
    train, operation = term["train"], term["operation"]
    if train >= len(trains):
        problem = f"there is no train {train}. The problem has {len(trains)}: count from 0."
        raise shape.error((*place, "train"), problem)
    if operation >= len(trains[train]):
        raise shape.error(
            (*place, "operation"),
            f"train {train} has no operation {operation}. "
            f"Its last is {len(trains[train]) - 1}: count from 0.",
        )
