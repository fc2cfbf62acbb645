"""Flights and legs as the ROADEF files write them."""

from collections.abc import Iterable
from functools import lru_cache

from checkers.roadef.problem import Key, Leg
from checkers.roadef.wording import dated


@lru_cache(maxsize=1 << 16)
def key_text(key: Key) -> str:
    return f"{key.number} {dated(key.day)}"


def legs_text(legs: Iterable[Leg]) -> str:
    return " ".join([f"{key_text(key)} {cabin}" for key, cabin in legs])
