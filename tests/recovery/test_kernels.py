import numba
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from recovery.kernels import heap


@numba.njit
def heap_order(queue, keys, order):
    for position, key in enumerate(keys):
        heap.push(queue, key, position)
    for position in range(len(keys)):
        order[position] = heap.pop(queue)


@settings(derandomize=True, database=None, deadline=None)
@given(st.lists(st.integers(-20, 20)))
def test_the_heap_sorts(keys):
    order = np.zeros(len(keys), np.int64)

    heap_order(heap.new_heap(len(keys), np.int64), np.array(keys, np.int64), order)

    assert [keys[position] for position in order] == sorted(keys)
    assert sorted(order) == list(range(len(keys)))
