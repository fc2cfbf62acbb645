"""A compiled kernel does what the same function does in Python."""

import math
import random
import runpy
from copy import deepcopy
from itertools import product
from typing import NamedTuple

import numpy as np
import pytest

from recovery.kernels.jit import Records, entry, inline, kernel, record
from recovery.kernels.source import KernelError
from recovery.kernels.uncompiled import uncompiled
from tests.bounds_checks import run_with_bounds_checks

INTEGERS = [-(2**31), -7, -2, -1, 0, 1, 2, 3, 7, 2**31 - 1]
FLOATS = [-7.5, -2.0, -0.1, 0.0, 0.1, 1.0, 2.5, 1e9]
HEADWAYS = (3, 5.5, 8)


def kernel_of(folder, parameters, *lines):
    head = "import math\nimport numpy as np\nfrom recovery.kernels.jit import entry\n@entry\n"
    (path := folder / "made.py").write_text(
        "\n    ".join([f"{head}def made({parameters}):", *lines])
    )
    return runpy.run_path(str(path))["made"]


@pytest.fixture(autouse=True)
def _own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))


@pytest.mark.parametrize("lefts", [INTEGERS, FLOATS, [False, True]])
@pytest.mark.parametrize("rights", [INTEGERS, FLOATS, [False, True]])
def test_operators_on_every_pair_of_types(tmp_path, lefts, rights):
    expressions = [
        *(f"a {sign} b" for sign in ("+", "-", "*", "<", "<=", "==", "!=", ">", ">=", "and", "or")),
        *(f"a {sign} b if b else 0" for sign in ("/", "//", "%")),
        *("-a", "+a", "not a", "abs(a)", "bool(a)", "int(a)", "float(a)", "math.floor(a)"),
        *("math.ceil(a)", "min(a, b)", "max(a, 1, b)", "-2 < a <= b", "a in (1, b)"),
        *("a not in (0, 2)", "math.sqrt(abs(a))", "math.log(1 + abs(a))", "math.exp(-abs(a))"),
        *("abs(a) ** 1.5", "(c := a + 1) * c"),
    ]
    made = kernel_of(tmp_path, "a, b", f"return {', '.join(f'({e})' for e in expressions)}")

    for a, b in product(lefts, rights):
        assert made(a, b) == made.function(a, b), (a, b)


def test_bits(tmp_path):
    made = kernel_of(tmp_path, "a, b", "return a & b, a | b, a ^ b, ~a, a << (b & 7), a >> (b & 7)")

    for a, b in product(INTEGERS, INTEGERS):
        assert made(a, b) == made.function(a, b)


def test_integers_wrap_and_no_division_raises(tmp_path):
    made = kernel_of(tmp_path, "a, b", "return a + a, a // b, a % b, a / b, a >> 62, a > b")
    top = np.uint64(2**64 - 1)

    assert made(2**62, 0) == (-(2**63), 0, 0, math.inf, 1, True)
    assert made(-(2**63), -1) == (0, 0, 0, 2.0**63, -2, False)
    assert made(top, np.uint64(2)) == (2**64 - 2, 2**63 - 1, 1, 2.0**63, 3, True)


def test_ranges(tmp_path):
    lines = "total = 0", "for n in range(a, b, c): total = 3 * total + n"
    made = kernel_of(tmp_path, "a, b, c", *lines, "return total, len(range(a, b)), len(range(a))")

    for bounds in product(range(-4, 5), range(-4, 5), (-3, -1, 1, 2)):
        assert made(*bounds) == made.function(*bounds)


def test_slices_and_indexes_from_the_end(tmp_path):
    lines = "total = 0", "for n in x[1, a:b]: total = 10 * total + n"
    result = "return total, len(x[0][a:]), len(x[:b]), x[a % 2, -1], x[-2][-5], x.shape[1]"
    made, table = kernel_of(tmp_path, "x, a, b", *lines, result), np.arange(10).reshape(2, 5)

    for a, b in product(range(-7, 8), range(-7, 8)):
        assert made(table, a, b) == made.function(table, a, b)


@pytest.mark.parametrize("dtype", ["?", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f4", "f8"])
def test_each_stored_type_is_read_and_written(tmp_path, dtype):
    made = kernel_of(tmp_path, "x", "x[1] = x[0]", "x[3:] = 1", "return x[0]")
    numbers = np.array([-3, 0, 0, 0, 0]).astype(dtype)

    assert made(numbers) == numbers[0]
    assert numbers.tolist() == np.array([-3, -3, 0, 1, 1]).astype(dtype).tolist()


TRAIN = record(is_late=np.bool_, delay=np.int16, cost=np.float64, calls=np.dtype((np.int32, 3)))


class Line(NamedTuple):
    trains: Records
    prices: tuple[float, int]
    is_closed: bool


@inline
def _stamped(log, number):
    log[0] = 10 * log[0] % 10**12 + number
    return number


@kernel
def _worst(trains, least=2):
    worst, most = -1, 0
    for number, train in enumerate(trains):
        if train.delay < least:
            continue
        if train.cost > most:
            worst, most = number, train.cost
    return worst, most


@entry
def _dispatch(line, log, rounds=3):
    trains, (price, fee), is_closed = line
    for train, headway in zip(reversed(trains), HEADWAYS):  # noqa: B905
        train.cost += price * train.delay + fee + headway
        train.is_late = train.delay > 3 and not is_closed
        train.calls[0], train.calls[-1] = train.calls[-1], train.calls[0]
    worst, most = _worst(line.trains, least=1)
    trains[0] = trains[max(worst, 0)]
    while rounds > 0:
        rounds -= 1
        if _stamped(log, rounds) < _stamped(log, 1) < _stamped(log, 2) or trains[rounds].is_late:
            break
    else:
        _stamped(log, 9)
    for call in trains[1].calls:
        if call > 4 and _stamped(log, 5):
            break
    else:
        _stamped(log, max(*(1, 2), 7))
    return most, HEADWAYS[worst % 3], _worst(trains)[0], call


@pytest.mark.parametrize("seed", range(20))
def test_records_tuples_loops_and_the_order_of_effects(seed, monkeypatch):
    rng, trains = np.random.default_rng(seed), np.zeros(4, TRAIN)
    trains["delay"], trains["calls"] = rng.integers(-2, 7, 4), rng.integers(0, 7, (4, 3))
    own = Line(trains, (1.5, 10), seed % 2 == 0), np.zeros(1, np.int64)
    other = deepcopy(own)
    named = {"rounds": seed % 4} if seed % 5 else {}
    result = _dispatch(*own, **named)
    for callee in "_stamped", "_worst":
        monkeypatch.setitem(globals(), callee, globals()[callee].function)

    assert result == uncompiled(_dispatch.function)(*other, **named)
    assert (own[0].trains == other[0].trains).all()
    assert own[1] == other[1]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("x = [1]", "cannot have this expression"),
        ("assert x[0]", "cannot have this statement"),
        ("x.sum()", "cannot make this call"),
        ("x = 1", "cannot be both 1-d array of int64 and int64"),
        ("x[0.5] = 1", "An integer is needed"),
        ("x[0, 0] = 1", "more indexes"),
        ("x[::2] = 1", "have no step"),
        ("x[:] = x", "Copy an array by a loop"),
        ("x[0] = np.uint64(1) + 1", "do not mix"),
        ("x[0] = x + 1", "A number is needed"),
        ("x[0] = min(x)", "do not fit"),
        ("x[0] = x.size", 'no field "size"'),
        ("x[0] = y", '"y" is not defined'),
        ("a, b = 1, 2, 3", "3 values for 2 names"),
    ],
)
def test_other_python_is_refused_with_its_line(tmp_path, line, message):
    with pytest.raises(KernelError, match=f"made.py, line 6, .*{message}"):
        kernel_of(tmp_path, "x", line)(np.zeros(1, np.int64))


@entry
def _endless(number):
    return _endless(number)


def test_recursion_is_refused():
    with pytest.raises(KernelError, match="cannot call itself"):
        _endless(1)


@pytest.mark.parametrize("argument", [np.zeros(4)[::2], np.zeros((2, 2)).T, [1], "one"])
def test_an_argument_that_would_be_misread_is_refused(tmp_path, argument):
    with pytest.raises(TypeError, match="A kernel takes"):
        kernel_of(tmp_path, "x", "return len(x)")(argument)


def test_bounds_checks_name_the_line(tmp_path):
    kernel_of(tmp_path, "x, n", "return x[n]")
    made = f"import numpy, runpy; made = runpy.run_path({str(tmp_path / 'made.py')!r})['made']"

    done = run_with_bounds_checks(f"{made}; [print(made(numpy.arange(2), n)) for n in (1, 0, -1)]")

    assert done.stdout.split() == ["1", "0"]
    assert "IndexError: made.py, line 6" in done.stderr


FORMS = [
    *(f"{{}} {sign} {{}}" for sign in ("+", "-", "&", "|", "^", "<", "==", "and", "or")),
    *("{} // ({} or 5)", "{} % ({} or -5)", "{} * ({} % 9)", "{} << ({} & 3)", "{} >> ({} & 3)"),
    *("{} if {} else {}", "{} <= {} != {}", "{} in ({}, {})", "not {}", "-{}", "min({}, {})"),
    *("abs({})", "({}, {})[{} & 1]", "int({} / 4)", "(c := {} % 7)"),
]


def random_expression(rng, depth=3):
    if depth == 0 or rng.random() < 0.15:
        return rng.choice(["a", "b", "c", "int(x[a % 4])", "int(y[b & 3])", "3", "-2", "True"])
    return f"({rng.choice(FORMS).format(*(random_expression(rng, depth - 1) for _ in range(3)))})"


def random_block(rng, depth=2, leaves=("return a, b, c",)):
    for _ in range(3):
        one, other = random_expression(rng), random_expression(rng)
        nested = [f"if {one}:", f"for c in range({one} % 4):"] if depth else []
        line = rng.choice(
            [
                f"a = x[{one} % 4] = b = {other} % 99 - 50",
                f"a, y[a & 3], b = b, {one} & 255, {other} % 99",
                f"x[{one} % 4] ^= {other} % 99",
                f"b -= {one} % 99",
                f"if {one} % 7 == 0: {rng.choice(leaves)}",
                *nested * 2,
            ]
        )
        yield line
        if line in nested:
            inner = ("break", "continue") if line.startswith("for") else leaves
            yield from (f"    {own}" for own in random_block(rng, depth - 1, inner))
            yield "else:"
            yield from (f"    {own}" for own in random_block(rng, depth - 1, leaves))


@pytest.mark.parametrize("seed", range(25))
def test_random_programs(tmp_path, seed):
    rng = random.Random(seed)
    made = kernel_of(tmp_path, "a, b, c, x, y", *random_block(rng), "return c, b, a")

    for _ in range(30):
        numbers = [rng.randint(-9, 9) for _ in range(3)]
        own = np.array([-3, 0, 2, 90], np.int16), np.array([200, 0, 1, 7], np.uint8)
        other = [array.tolist() for array in own]
        assert made(*numbers, *own) == made.function(*numbers, *other)
        assert [array.tolist() for array in own] == other
