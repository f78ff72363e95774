"""Messages between a worker and its parent: pickles, each preceded by its length."""

import io
import os
import pickle
from types import MappingProxyType
from typing import Any

from sympy import Add, Max, Min, Mul, Pow
from sympy.core.relational import Relational

_HEADER = 8


class _Pickler(pickle.Pickler):
    """SymPy evaluates an expression again on unpickling it, which is slow and turns `2*(a + b)` into `2*a + 2*b`."""

    def reducer_override(self, obj: Any) -> Any:
        if type(obj) in (Add, Mul, Pow, Min, Max) or isinstance(obj, Relational):
            return _unevaluated, (type(obj), obj.args)
        if type(obj) is MappingProxyType:
            return _read_only, (dict(obj),)
        return NotImplemented


def _unevaluated(kind: Any, arguments: tuple[Any, ...]) -> Any:
    return kind._from_args(arguments) if kind in (Add, Mul) else kind(*arguments, evaluate=False)


def _read_only(table: dict[Any, Any]) -> MappingProxyType[Any, Any]:
    return MappingProxyType(table)


def encode(message: object) -> bytes:
    stream = io.BytesIO()
    _Pickler(stream, pickle.HIGHEST_PROTOCOL).dump(message)
    return stream.getvalue()


def decode(payload: bytes) -> Any:
    return pickle.loads(payload)


def write(descriptor: int, payload: bytes) -> None:
    rest = memoryview(len(payload).to_bytes(_HEADER) + payload)
    while rest:
        rest = rest[os.write(descriptor, rest) :]


def read(descriptor: int) -> bytes | None:
    """The next payload, or `None` once the other end has closed."""
    header = _read_exactly(descriptor, _HEADER)
    return None if header is None else _read_exactly(descriptor, int.from_bytes(header))


def _read_exactly(descriptor: int, size: int) -> bytes | None:
    data = bytearray()
    while len(data) < size:
        if not (chunk := os.read(descriptor, min(size - len(data), 1 << 20))):
            return None
        data += chunk
    return bytes(data)
