"""Work out the arithmetic that a case shows. Python's parser reads it; only what is listed here is carried out."""

from __future__ import annotations

import ast
import math
import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

Functions = Mapping[str, Callable[..., Any]]

_LONGEST_RANGE = 10_000
_OPERATORS: dict[type[ast.AST], Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}


def evaluate(text: str, functions: Functions) -> float:
    """Raises ValueError for anything but arithmetic that gives a finite number."""
    known: Functions = {"exp": math.exp, "sum": math.fsum, "range": _range, **functions}
    try:
        value = _number(_Reader(known, {}).read(ast.parse(f"({text})", mode="eval").body))
    except (SyntaxError, ArithmeticError, TypeError, ValueError) as error:
        raise ValueError(f'cannot work out "{text}": {error}') from error
    return float(value)


def _number(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        raise ValueError(f"{value!r} is not a finite number")
    return value


def _range(*bounds: int) -> range:
    if len(values := range(*bounds)) > _LONGEST_RANGE:
        raise ValueError(f"a range holds at most {_LONGEST_RANGE} numbers")
    return values


class _Reader:
    def __init__(self, functions: Functions, variables: Mapping[str, Any]) -> None:
        self._functions, self._variables = functions, variables

    def read(self, node: ast.expr) -> Any:
        match node:
            case ast.Constant(value):
                return _number(value)
            case ast.Name(name) if name in self._variables:
                return self._variables[name]
            case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
                return _OPERATORS[type(sign)](_number(self.read(left)), _number(self.read(right)))
            case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
                return _OPERATORS[type(sign)](_number(self.read(operand)))
            case ast.Call(ast.Name(name), arguments, []) if name in self._functions:
                return self._functions[name](*map(self.read, arguments))
        return self._collection(node)

    def _collection(self, node: ast.expr) -> Any:
        match node:
            case ast.GeneratorExp(item, loops):
                return [reader.read(item) for reader in self._turns(loops)]
            case ast.DictComp(key, value, loops):
                return {reader.read(key): reader.read(value) for reader in self._turns(loops)}
            case ast.Dict(keys, values):
                found: dict[Any, Any] = {}
                for name, value in zip(keys, values, strict=True):
                    found.update(self.read(value) if name is None else {self.read(name): self.read(value)})
                return found
        raise ValueError(f'"{ast.unparse(node)}" is not allowed. The functions are: {", ".join(self._functions)}')

    def _turns(self, loops: Sequence[ast.comprehension]) -> Iterator[_Reader]:
        if not loops:
            yield self
            return
        loop, *inner = loops
        if loop.ifs or not isinstance(loop.target, ast.Name):
            raise ValueError('a loop is written "for NAME in range(...)", with no condition')
        for value in self.read(loop.iter):
            yield from _Reader(self._functions, {**self._variables, loop.target.id: value})._turns(inner)
