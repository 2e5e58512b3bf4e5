"""A restricted evaluator for the formulas in device files. It does arithmetic and nothing else."""

import ast
import re
from collections.abc import Callable, Mapping
from functools import lru_cache, reduce
from typing import Any

import numpy as np

from ..base import Array, InputError

MAX_LENGTH = 4000
MAX_DEPTH = 100

_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
    ast.Invert: np.logical_not,
    ast.Lt: np.less,
    ast.LtE: np.less_equal,
    ast.Gt: np.greater,
    ast.GtE: np.greater_equal,
    ast.Eq: np.equal,
    ast.NotEq: np.not_equal,
    ast.And: np.logical_and,
    ast.Or: np.logical_or,
}
_UNARY = {
    "abs": np.abs,
    "exp": np.exp,
    "log": np.log,
    "log10": np.log10,
    "sqrt": np.sqrt,
    "sgn": np.sign,
    "sign": np.sign,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "sinh": np.sinh,
    "cosh": np.cosh,
    "tanh": np.tanh,
}
_BINARY = {
    "max": np.maximum,
    "min": np.minimum,
    "pow": np.power,
    "mod": np.mod,
    "atan2": np.arctan2,
}
# How the files spell an operator, and how Python does. "!=" is listed so that its "!" stays.
_SPELLINGS = {
    ".^": "**",
    ".*": "*",
    "./": "/",
    "^": "**",
    "~=": "!=",
    "!=": "!=",
    "!": "~",
    "&&": " and ",
    "||": " or ",
}


def evaluate(
    formula: str, values: Mapping[str, Array | float], tables: Mapping[str, Callable[..., Array]]
) -> Array:
    """The value of `formula`. `lookup('name', ...)` calls one of `tables`."""

    def apply(function: Callable[..., Any], *operands: ast.expr) -> Array:
        return np.asarray(function(*map(value, operands)), dtype=np.float64)

    def value(node: ast.expr) -> Array:
        match node:
            case ast.Constant(value=int() | float() as number) if abs(number) < 1e300:
                return np.array(float(number))
            case ast.Name(id=name) if name in values or name == "pi":
                return np.asarray(values.get(name, np.pi), dtype=np.float64)
            case ast.Name(id=name):
                raise _refusal(formula, f"needs a value for {name}. Give it one.")
            case ast.UnaryOp(op=op) if type(op) in _OPERATORS:
                return apply(_OPERATORS[type(op)], node.operand)
            case ast.BinOp(op=op) if type(op) in _OPERATORS:
                return apply(_OPERATORS[type(op)], node.left, node.right)
            case ast.Compare(ops=[op], comparators=[right]) if type(op) in _OPERATORS:
                return apply(_OPERATORS[type(op)], node.left, right)
            case ast.BoolOp(op=op):
                return apply(lambda *terms: reduce(_OPERATORS[type(op)], terms), *node.values)
            case ast.Call(func=ast.Name(id=name), args=[one], keywords=[]) if name in _UNARY:
                return apply(_UNARY[name], one)
            case ast.Call(func=ast.Name(id=name), args=[one, two], keywords=[]) if name in _BINARY:
                return apply(_BINARY[name], one, two)
            case ast.Call(
                func=ast.Name(id="lookup"),
                args=[ast.Constant(value=str(name)), *inputs],
                keywords=[],
            ):
                if name not in tables:
                    raise _refusal(
                        formula,
                        f"looks up {name!r}, which the file does not define. Add that table.",
                    )
                return apply(tables[name], *inputs)
        raise _refusal(
            formula, "holds more than arithmetic, comparisons, max, min and lookup. Rewrite it."
        )

    with np.errstate(all="ignore"):
        return value(_parsed(formula))


def names(formula: str) -> set[str]:
    """The variables that `formula` needs."""
    nodes = list(ast.walk(_parsed(formula)))
    called = {node.func for node in nodes if isinstance(node, ast.Call)}
    return {node.id for node in nodes if isinstance(node, ast.Name) and node not in called}


def lookups(formula: str) -> list[tuple[str, list[str]]]:
    """Each table that `formula` looks up, with the formulas of its inputs."""
    calls = []
    for node in ast.walk(_parsed(formula)):
        match node:
            case ast.Call(func=ast.Name(id="lookup"), args=[ast.Constant(value=str(name)), *args]):
                calls.append((name, [ast.unparse(arg) for arg in args]))
    return calls


@lru_cache(maxsize=256)
def _parsed(formula: str) -> ast.expr:
    if len(formula) > MAX_LENGTH:
        raise _refusal(formula, f"is longer than {MAX_LENGTH} characters. Shorten it.")
    # Every other piece is a table's name, which may hold any text.
    pieces = re.split(r"""('[^']*'|"[^"]*")""", formula)
    pieces[1::2] = [repr(name[1:-1].strip()) for name in pieces[1::2]]
    pieces[::2] = [_in_python(piece) for piece in pieces[::2]]
    # Python would warn of these, or read past them.
    if re.search(r"[\\#]|(?<![\w.])[\d.]+(?![eE][-+]?\d)[A-Za-z_]", " ".join(pieces[::2])):
        raise _refusal(formula, "is not arithmetic. Correct it.")
    try:
        tree = ast.parse(" ".join(pieces).strip(), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise _refusal(formula, "cannot be parsed. Correct it.") from None
    level: list[ast.AST] = [tree]
    for _ in range(MAX_DEPTH + 2):  # a name has a node of its own below it
        level = [child for node in level for child in ast.iter_child_nodes(node)]
    if level:
        raise _refusal(formula, f"nests deeper than {MAX_DEPTH}. Simplify it.")
    return tree


def _in_python(text: str) -> str:
    spelt = re.sub("|".join(map(re.escape, _SPELLINGS)), lambda match: _SPELLINGS[match[0]], text)
    return " ".join(spelt.split())


def _refusal(formula: str, reason: str) -> InputError:
    return InputError(f"the formula {formula!r:.80} {reason}")
