"""Typed records that compiled code reaches through one pointer.

Numba passes a tuple of arrays by value and counts references to each, which costs more than most of the
search's functions do, and it cannot cache functions that take a jitclass. Here a record is a plain C struct
declared by an annotated class, so the same declaration serves numpy, numba and mypy. Setting
NUMBA_BOUNDSCHECK=1 checks every index.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, Generic, TypeVar, cast, get_args, get_origin, get_type_hints

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    intrinsic,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    overload,
    register_jitable,
    register_model,
    unbox,
)
from numpy.typing import NDArray

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Any])

# How a field is stored. Compiled code always sees 64 bits, so no function is compiled twice for two widths.
Int = Annotated[int, np.int32]
Long = Annotated[int, np.int64]
Bits = Annotated[np.uint64, np.uint64]
Real = Annotated[float, np.float64]
ShortReal = Annotated[float, np.float32]
Flag = Annotated[bool, np.bool_]

_SLICE = np.dtype([("address", np.uintp), ("length", np.int64)])


class Rows(Generic[T]):
    """A field that points to an array of records or numbers."""

    if TYPE_CHECKING:

        def __getitem__(self, index: int) -> T: ...
        def __setitem__(self, index: int, value: T) -> None: ...


class Record:
    """Subclasses declare their fields by annotation. An instance owns one record and the arrays it points to."""

    def __init__(self, **fields: Any) -> None:
        row = np.zeros(1, layout(cast(type, type(self))))
        vars(self).update(_row=row, _arrays={}, _address=row.ctypes.data, _numba_type_=_RecordType(type(self)))
        self.update(**fields)

    def update(self, **fields: Any) -> None:
        """Sets fields. A Rows field takes an array, or a size for a new array of zeros."""
        for name, value in fields.items():
            self._set(name, value)

    def array(self, name: str) -> NDArray[Any]:
        """The numpy array behind a Rows field."""
        return cast("NDArray[Any]", vars(self)["_arrays"][name])

    def _set(self, name: str, value: Any) -> None:
        hint = _fields(cast(type, type(self)))[name]
        if get_origin(hint) is Rows:
            dtype = layout(get_args(hint)[0])
            array = np.zeros(value, dtype) if isinstance(value, int) else np.ascontiguousarray(value, dtype)
            vars(self)["_arrays"][name] = array
            value = (array.ctypes.data, array.size)
        vars(self)["_row"][name] = value

    if not TYPE_CHECKING:
        __setattr__ = _set

        def __getattr__(self, name: str) -> Any:
            if name not in _fields(cast(type, type(self))):
                raise AttributeError(name)
            return self._row[name][0].item()


@cache
def _fields(record: type) -> dict[str, Any]:
    return get_type_hints(record, include_extras=True)


@cache
def layout(hint: Any) -> np.dtype[Any]:
    """The numpy dtype of a record class or a field type."""
    if get_origin(hint) is Annotated:
        return cast("np.dtype[Any]", np.dtype(get_args(hint)[1]))
    if get_origin(hint) is Rows:
        return _SLICE
    return np.dtype([(name, layout(field)) for name, field in _fields(hint).items()], align=True)


def table(record: type[Record], size: int, **columns: Any) -> NDArray[Any]:
    """An array of records, zero but for the given columns."""
    rows = np.zeros(size, layout(cast(type, record)))
    for name, values in columns.items():
        rows[name] = values
    return rows


# Kernels allocate nothing, so they need no reference counting; nor do they check for division by zero.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}


def kernel(function: F) -> F:
    """A function that only compiled code calls."""
    return cast(F, register_jitable(**_OPTIONS)(function))


def inlined(function: F) -> F:
    """A kernel so small or so hot that a call would cost more than its work."""
    return cast(F, register_jitable(forceinline=True, **_OPTIONS)(function))


def entry(function: F) -> F:
    """A kernel that Python calls. It releases the GIL."""
    return cast(F, numba.njit(nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(function))


class _RecordType(types.Type):
    def __init__(self, record: type) -> None:
        self.record = record
        super().__init__(f"record.{record.__name__}")


class _RowsType(types.Type):
    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(f"rows.{element.__name__}.{layout(element).str}")


register_model(_RecordType)(models.OpaqueModel)
register_model(_RowsType)(models.OpaqueModel)


def _seen_as(hint: Any) -> Any:
    if get_origin(hint) is Annotated:
        return {"i": types.int64, "u": types.uint64, "f": types.float64, "b": types.boolean}[layout(hint).kind]
    return _RowsType(get_args(hint)[0]) if get_origin(hint) is Rows else _RecordType(hint)


def _load(context: Any, builder: Any, hint: Any, address: Any) -> Any:
    if get_origin(hint) is not Annotated:
        return address
    stored = numba.from_dtype(layout(hint))
    pointer = builder.bitcast(address, context.get_data_type(stored).as_pointer())
    return context.cast(builder, context.unpack_value(builder, stored, pointer), stored, _seen_as(hint))


def _store(context: Any, builder: Any, hint: Any, address: Any, value: Any, value_type: Any) -> None:
    stored = numba.from_dtype(layout(hint))
    pointer = builder.bitcast(address, context.get_data_type(stored).as_pointer())
    context.pack_value(builder, stored, context.cast(builder, value, value_type, stored), pointer)


def _field_address(builder: Any, record: type, pointer: Any, name: str) -> Any:
    offset = cast("dict[str, Any]", layout(record).fields)[name][1]
    return builder.gep(pointer, [cgutils.intp_t(offset)], inbounds=True)


def _element_address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    index = context.cast(builder, arguments[1], signature.args[1], types.intp)
    if numba.config.BOUNDSCHECK:
        length = _load(context, builder, Long, builder.gep(arguments[0], [cgutils.intp_t(_SLICE["address"].itemsize)]))
        with cgutils.if_unlikely(builder, builder.icmp_unsigned(">=", index, length)):
            context.call_conv.return_user_exc(builder, IndexError, (f"outside {signature.args[0]}",))
    first = builder.load(builder.bitcast(arguments[0], cgutils.voidptr_t.as_pointer()))
    first.set_metadata("invariant.load", builder.module.add_metadata([]))  # arrays stay put while a kernel runs
    size = cgutils.intp_t(layout(signature.args[0].element).itemsize)
    return builder.gep(first, [builder.mul(index, size)], inbounds=True)


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _RecordType

    def generic_resolve(self, owner: _RecordType, name: str) -> Any:
        hint = _fields(owner.record).get(name)
        return hint and _seen_as(hint)


def _get_field(context: Any, builder: Any, owner: _RecordType, pointer: Any, name: str) -> Any:
    return _load(context, builder, _fields(owner.record)[name], _field_address(builder, owner.record, pointer, name))


def _set_field(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    record = signature.args[0].record
    address = _field_address(builder, record, arguments[0], name)
    _store(context, builder, _fields(record)[name], address, arguments[1], signature.args[1])


def _type_get_element(typing_context: Any, rows: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _load(context, builder, rows.element, _element_address(context, builder, signature, arguments))

    return _seen_as(rows.element)(rows, index), generate


def _type_set_element(typing_context: Any, rows: Any, index: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _element_address(context, builder, signature, arguments)
        _store(context, builder, rows.element, address, arguments[2], value)
        return context.get_dummy_value()

    return types.void(rows, index, value), generate


_get_element, _set_element = intrinsic(_type_get_element), intrinsic(_type_set_element)


def _getitem(rows, index):  # type: ignore[no-untyped-def]  # numba wants the signature of the lambda
    return (lambda rows, index: _get_element(rows, index)) if isinstance(rows, _RowsType) else None


def _setitem(rows, index, value):  # type: ignore[no-untyped-def]
    return (lambda rows, index, value: _set_element(rows, index, value)) if isinstance(rows, _RowsType) else None


def _unbox_record(record_type: _RecordType, instance: Any, boxing: Any) -> Any:
    address = boxing.pyapi.object_getattr_string(instance, "_address")
    pointer = boxing.pyapi.long_as_voidptr(address)
    boxing.pyapi.decref(address)
    return NativeValue(pointer, is_error=ir.Constant(ir.IntType(1), 0))


infer_getattr(_Fields)
lower_getattr_generic(_RecordType)(_get_field)
lower_setattr_generic(_RecordType)(_set_field)
overload(operator.getitem, jit_options={"forceinline": True, **_OPTIONS})(_getitem)
overload(operator.setitem, jit_options={"forceinline": True, **_OPTIONS})(_setitem)
unbox(_RecordType)(_unbox_record)
