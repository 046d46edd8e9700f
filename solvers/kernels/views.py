"""Lets kernels pass all their tables around as one pointer.

A Numba array is seven or more machine words, all copied at every call, and each index is tested
for being negative. With twenty tables in a tuple that costs more than the search itself, in both
running and compiling time. `bare` gives a pointer to a named tuple whose arrays are cut down to an
address and a row length. Under `NUMBA_BOUNDSCHECK=1` every index is checked. A negative one is a
fault too, since here it does not count from the end.

The kernels that use this are compiled by `solvers.jit`.
"""

from __future__ import annotations

import operator
from typing import Any

from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.core.typing.templates import (
    AbstractTemplate,
    AttributeTemplate,
    infer_getattr,
    infer_global,
)
from numba.extending import intrinsic, lower_builtin, lower_getattr_generic, models, register_model


class View(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(name=f"View({dtype})")


@register_model(View)
class _ViewModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, view: View) -> None:
        members = [("data", types.CPointer(view.dtype)), ("row_length", types.intp)]
        if config.BOUNDSCHECK:
            members.append(("rows", types.intp))
        super().__init__(manager, view, members)


class Tables(types.Type):  # type: ignore[misc]
    """A pointer to a named tuple."""

    def __init__(self, members: Any) -> None:
        self.members = members
        super().__init__(name=f"Tables({members})")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return self.members.instance_class.__name__, ()


@register_model(Tables)
class _TablesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, tables: Tables) -> None:
        members = manager.lookup(tables.members).get_value_type()
        super().__init__(manager, tables, members.as_pointer())


@infer_getattr
class _TableByName(AttributeTemplate):  # type: ignore[misc]
    key = Tables

    def generic_resolve(self, tables: Tables, name: str) -> Any:
        return tables.members[tables.members.fields.index(name)]


def _table_by_name(_context: Any, builder: Any, tables: Tables, pointer: Any, name: str) -> Any:
    """No table moves. Told so, LLVM need not fetch its address again after every write."""
    address = cgutils.gep_inbounds(builder, pointer, 0, tables.members.fields.index(name))
    table = builder.load(address)
    table.set_metadata("invariant.load", builder.module.add_metadata([]))
    return table


def _opaque(builder: Any, pointer: Any) -> Any:
    """The same pointer, by which no read can be moved ahead of the writes made so far."""
    same = ir.FunctionType(pointer.type, [pointer.type])
    return builder.asm(same, "", "=r,0,~{memory}", [pointer], side_effect=True)


def _bare(_typing: Any, tables: Any) -> Any:
    members = [View(kind.dtype) if isinstance(kind, types.Array) else kind for kind in tables]
    result = Tables(types.NamedTuple(members, tables.instance_class))

    def build(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        values = cgutils.unpack_tuple(builder, args[0])
        for position, kind in enumerate(tables):
            if isinstance(members[position], View):
                assert kind.layout == "C"
                array = context.make_array(kind)(context, builder, values[position])
                view = cgutils.create_struct_proxy(members[position])(context, builder)
                view.data = array.data
                view.row_length = builder.extract_value(array.shape, kind.ndim - 1)
                if config.BOUNDSCHECK:
                    view.rows = builder.extract_value(array.shape, 0)
                values[position] = view._getvalue()
        packed = context.make_tuple(builder, result.members, values)
        return _opaque(builder, cgutils.alloca_once_value(builder, packed))

    return result(tables), build


@infer_global(operator.getitem)
class _Reading(AbstractTemplate):  # type: ignore[misc]
    def generic(self, args: Any, _kws: Any) -> Any:
        return args[0].dtype(*args) if isinstance(args[0], View) else None


@infer_global(operator.setitem)
class _Writing(AbstractTemplate):  # type: ignore[misc]
    def generic(self, args: Any, _kws: Any) -> Any:
        return types.none(*args[:2], args[0].dtype) if isinstance(args[0], View) else None


def address_of(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    kind, index_kind = signature.args[:2]
    view = cgutils.create_struct_proxy(kind)(context, builder, args[0])
    if isinstance(index_kind, types.BaseTuple):
        row, column = (
            context.cast(builder, value, value_kind, types.intp)
            for value, value_kind in zip(
                cgutils.unpack_tuple(builder, args[1]), index_kind, strict=True
            )
        )
        if config.BOUNDSCHECK:
            cgutils.do_boundscheck(context, builder, row, view.rows)
            cgutils.do_boundscheck(context, builder, column, view.row_length)
        offset = builder.add(builder.mul(row, view.row_length), column)
    else:
        offset = context.cast(builder, args[1], index_kind, types.intp)
        if config.BOUNDSCHECK:
            cgutils.do_boundscheck(context, builder, offset, view.rows)
    return builder.gep(view.data, [offset], inbounds=True)


def _read(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    address = address_of(context, builder, signature, args)
    return context.unpack_value(builder, signature.return_type, address)


def _write(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    address = address_of(context, builder, signature, args)
    kind = signature.args[2]
    if isinstance(kind, types.Record):
        # Numba would copy it byte by byte.
        cgutils.raw_memmove(builder, address, args[2], cgutils.intp_t(1), kind.size)
    else:
        context.pack_value(builder, kind, args[2], address)
    return context.get_dummy_value()


def _move_rows(_typing: Any, target: Any, source: Any, _count: Any) -> Any:
    def build(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        cgutils.raw_memmove(builder, *args, target.size)
        return context.get_dummy_value()

    return types.none(target, source, types.intp), build


def _lowest_bit(_typing: Any, word: Any) -> Any:
    def build(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], cgutils.true_bit)

    return types.int64(types.int64), build


def _highest_bit(_typing: Any, word: Any) -> Any:
    def build(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.sub(args[0].type(63), builder.ctlz(args[0], cgutils.true_bit))

    return types.int64(types.int64), build


lower_getattr_generic(Tables)(_table_by_name)
lower_builtin(operator.getitem, View, types.Any)(_read)
lower_builtin(operator.setitem, View, types.Any, types.Any)(_write)

bare: Any = intrinsic(_bare)
move_rows: Any = intrinsic(_move_rows)
"""Copies so many rows of a table, to the first given from the second. The count is not checked."""
lowest_bit: Any = intrinsic(_lowest_bit)
"""The position of the lowest set bit of a word that is not 0."""
highest_bit: Any = intrinsic(_highest_bit)
