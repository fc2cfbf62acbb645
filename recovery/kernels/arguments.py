"""Handing Python's values to machine code, as one bundle of words."""

import ctypes
import struct
from collections.abc import Hashable
from typing import Any

import numpy as np

from recovery.kernels.translation.types import BOOL, FLOAT, INT, UINT, Array, Bundle, Type

_FLOAT, _SIGNED = struct.Struct("d"), struct.Struct("q")
_DATA = object.__basicsize__
"""Where numpy's C API has an array's address, as `PyArray_DATA`. `.ctypes.data` is far slower."""
_word_at = ctypes.c_int64.from_address


def pack(values: tuple[Any, ...], words: list[int], types: list[Hashable]) -> None:
    """Adds the values' words, and what tells their types apart. Every call of an entry does it."""
    for value in values:
        if isinstance(value, np.ndarray):
            if not (value.flags.c_contiguous and value.ndim):
                raise TypeError("A kernel takes only C-contiguous arrays. Copy this one.")
            words.append(_word_at(id(value) + _DATA).value)
            words += value.shape
            types += value.dtype, value.ndim
        elif isinstance(value, tuple):
            types += type(value), len(value)
            pack(value, words, types)
        else:
            types.append(kind := type_of(value))
            words += _SIGNED.unpack(_FLOAT.pack(value)) if kind is FLOAT else [_signed(int(value))]


def type_of(value: object) -> Type:
    match value:
        case bool() | np.bool_():
            return BOOL
        case int() | np.integer():
            return UINT if isinstance(value, np.uint64) else INT
        case float() | np.floating():
            return FLOAT
        case np.ndarray():
            return Array(value.dtype, value.ndim)
        case tuple():
            return Bundle(tuple(map(type_of, value)), getattr(value, "_fields", ()))
    raise TypeError(f"A kernel takes numbers, arrays and tuples, and not {type(value).__name__}.")


def _signed(number: int) -> int:
    return number - 2**64 if 2**63 <= number < 2**64 else number
