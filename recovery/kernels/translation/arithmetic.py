"""Operators and conversions: Python's, except that integers wrap and nothing raises."""

import ast

from recovery.kernels.translation.code import Code
from recovery.kernels.translation.types import (
    BOOL,
    FLOAT,
    INT,
    UINT,
    Number,
    Unsupported,
    Value,
    common_type,
    constant,
)

_PLAIN = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul"}
_BITWISE = {ast.BitAnd: "and", ast.BitOr: "or", ast.BitXor: "xor"}
_ORDERS = {ast.Eq: "eq", ast.NotEq: "ne", ast.Lt: "lt", ast.LtE: "le", ast.Gt: "gt", ast.GtE: "ge"}


def number_type(value: Value) -> Number:
    if not isinstance(value.type, Number):
        raise Unsupported(f"A number is needed here, and this is {value.type}.")
    return value.type


def convert(code: Code, value: Value, target: Number) -> Value:
    source, word = number_type(value), value.word
    if source.word == target.word:
        return Value(target, value.words)
    if target is BOOL:
        test = "fcmp une double" if source is FLOAT else "icmp ne i64"
        word = code.compute(f"{test} {word}, zeroinitializer")
    elif target is FLOAT:
        word = code.compute(f"{'si' if source is INT else 'ui'}tofp {source.word} {word} to double")
    elif source is BOOL:
        word = code.compute(f"zext i1 {word} to i64")
    else:
        word = code.compute(f"fpto{'si' if target is INT else 'ui'} double {word} to i64")
        word = code.compute(f"freeze i64 {word}")  # or one out of range would poison what follows
    return Value(target, (word,))


def integer(code: Code, value: Value) -> str:
    """The word of an index or a count."""
    if number_type(value) is FLOAT:
        raise Unsupported("An integer is needed here, and this variable or value is a float.")
    return convert(code, value, INT).word


def choose(code: Code, condition: str, if_true: Value, if_false: Value) -> Value:
    kind, one, other = _alike(code, if_true, if_false)
    return Value(kind, (code.select(condition, kind.word, one, other),))


def compare(code: Code, operator: ast.cmpop, left: Value, right: Value) -> Value:
    if (order := _ORDERS.get(type(operator))) is None:
        raise Unsupported("A kernel compares only by ==, !=, <, <=, >, >=, in and not in.")
    kind, one, other = _alike(code, left, right)
    if kind is FLOAT:
        test = "fcmp une" if order == "ne" else f"fcmp o{order}"
    else:
        test = f"icmp {'' if order in ('eq', 'ne') else 's' if kind is INT else 'u'}{order}"
    return Value(BOOL, (code.compute(f"{test} {kind.word} {one}, {other}"),))


def unary(code: Code, operator: ast.unaryop, value: Value) -> Value:
    if isinstance(operator, ast.Not):
        return binary(code, ast.BitXor(), convert(code, value, BOOL), constant(True))
    if isinstance(operator, ast.Invert):
        if value.type is BOOL:
            raise Unsupported("Python and numpy differ on ~ of a bool. Write `not`.")
        word = code.compute(f"xor i64 {integer(code, value)}, -1")
        return Value(UINT if value.type is UINT else INT, (word,))
    sign = -1 if isinstance(operator, ast.USub) else 1
    if value.type is INT and value.word.isdigit():
        return constant(sign * int(value.word))
    return binary(code, ast.Mult(), Value(UINT if value.type is UINT else INT, (str(sign),)), value)


def binary(code: Code, operator: ast.operator, left: Value, right: Value) -> Value:
    if isinstance(operator, ast.LShift | ast.RShift):
        return _shifted(code, operator, left, right)
    if name := _BITWISE.get(type(operator)):
        kind, one, other = _alike(code, left, right)
        if kind is FLOAT:
            raise Unsupported("A float has no bits to work on.")
        return Value(kind, (code.compute(f"{name} {kind.word} {one}, {other}"),))
    if isinstance(operator, ast.Div):
        one, other = convert(code, left, FLOAT).word, convert(code, right, FLOAT).word
        return Value(FLOAT, (code.compute(f"fdiv double {one}, {other}"),))
    if left.type is right.type is BOOL:
        left = convert(code, left, INT)
    kind, one, other = _alike(code, left, right)
    if name := _PLAIN.get(type(operator)):
        word = code.compute(f"{'f' * (kind is FLOAT)}{name} {kind.word} {one}, {other}")
    elif isinstance(operator, ast.FloorDiv | ast.Mod):
        divide = _divide_floats if kind is FLOAT else _divide_integers
        word = divide(code, kind, one, other)[isinstance(operator, ast.Mod)]
    elif isinstance(operator, ast.Pow) and kind is FLOAT:
        word = code.call("llvm.pow.f64", "double", one, other)
    elif isinstance(operator, ast.Pow) and one.isdigit() and other.isdigit():
        return constant(int(one) ** int(other))
    else:
        raise Unsupported("A kernel has no @, and ** only for floats and constants.")
    return Value(kind, (word,))


def _alike(code: Code, left: Value, right: Value) -> tuple[Number, str, str]:
    kind = common_type(number_type(left), number_type(right))
    assert isinstance(kind, Number)
    return kind, convert(code, left, kind).word, convert(code, right, kind).word


def _shifted(code: Code, operator: ast.operator, bits: Value, places: Value) -> Value:
    """Only a shift by 0 to 63 places is Python's."""
    kind = UINT if bits.type is UINT else INT
    name = "shl" if isinstance(operator, ast.LShift) else "lshr" if kind is UINT else "ashr"
    within = code.compute(f"and i64 {integer(code, places)}, 63")
    return Value(kind, (code.compute(f"{name} i64 {integer(code, bits)}, {within}"),))


def _divide_integers(code: Code, kind: Number, top: str, bottom: str) -> tuple[str, str]:
    """The floored quotient and its remainder. Both are 0 where the processor would trap."""
    traps = code.compute(f"icmp eq i64 {bottom}, 0")
    if kind is INT:
        is_least = code.compute(f"icmp eq i64 {top}, {-(2**63)}")
        overflows = code.select(is_least, "i1", code.compute(f"icmp eq i64 {bottom}, -1"), "false")
        traps = code.compute(f"or i1 {traps}, {overflows}")
    top, bottom = code.select(traps, "i64", "0", top), code.select(traps, "i64", "1", bottom)
    sign = "s" if kind is INT else "u"
    quotient = code.compute(f"{sign}div i64 {top}, {bottom}")
    return _floored(code, kind, quotient, code.compute(f"{sign}rem i64 {top}, {bottom}"), bottom)


def _divide_floats(code: Code, kind: Number, top: str, bottom: str) -> tuple[str, str]:
    rest = code.compute(f"frem double {top}, {bottom}")
    quotient = code.compute(f"fdiv double {code.compute(f'fsub double {top}, {rest}')}, {bottom}")
    return _floored(code, kind, code.call("llvm.round.f64", "double", quotient), rest, bottom)


def _floored(code: Code, kind: Number, *truncated: str) -> tuple[str, str]:
    """Python's quotient and remainder, from the processor's and the divisor."""
    quotient, rest, bottom = (Value(kind, (word,)) for word in truncated)
    zero = convert(code, constant(0), kind)
    signs = (compare(code, ast.Lt(), value, zero) for value in (rest, bottom))
    signs_differ = binary(code, ast.BitXor(), *signs)
    is_over = binary(code, ast.BitAnd(), signs_differ, convert(code, rest, BOOL))
    raised = choose(code, is_over.word, binary(code, ast.Add(), rest, bottom), rest)
    return binary(code, ast.Sub(), quotient, is_over).word, raised.word
