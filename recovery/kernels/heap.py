"""A binary min-heap in a fixed array. Row 0 holds the size; `heapq` would allocate."""

import numpy as np

from recovery.kernels.jit import Records, inline, record


def new_heap(capacity: int, key: type) -> Records:
    """An empty heap of integer values, with keys of the type `key`."""
    return np.zeros(capacity + 1, record(key=key, value=np.int64))


@inline
def is_empty(heap: Records) -> bool:
    return bool(heap[0].value == 0)


@inline
def clear(heap: Records) -> None:
    heap[0].value = 0


@inline
def least_key(heap: Records) -> float:
    key: float = heap[1].key
    return key


@inline
def push(heap: Records, key: float, value: int) -> None:
    heap[0].value += 1
    hole = heap[0].value
    while hole > 1 and heap[hole >> 1].key > key:
        heap[hole] = heap[hole >> 1]
        hole >>= 1
    heap[hole].key = key
    heap[hole].value = value


@inline
def pop(heap: Records) -> int:
    """Removes the entry with the least key, and returns its value."""
    value: int = heap[1].value
    last = heap[0].value
    heap[0].value -= 1
    hole, child = 1, 2
    while child < last:
        child += child + 1 < last and heap[child + 1].key < heap[child].key
        if heap[child].key >= heap[last].key:
            break
        heap[hole] = heap[child]
        hole, child = child, 2 * child
    heap[hole] = heap[last]
    return value
