"""What would misbehave in silence is refused, or is in the cache key."""

import enum
import importlib.util
import math
from collections import namedtuple
from types import SimpleNamespace

import numpy as np
import pytest
from llvmlite import binding
from numba import types
from numba.core.datamodel import default_manager, models

from jvs.errors import JvsError
from jvs.jit import compiler, inline, kernel, native
from jvs.jit.cache_key import describe
from jvs.text import hearing

Pair, Swapped = namedtuple("Pair", "a b"), namedtuple("Pair", "b a")


class Kind(enum.IntEnum):
    A = 1


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("JVS_CACHE_DIR", str(tmp_path))


def made(source, **names):
    names |= {"__name__": "sample", "kernel": kernel, "inline": inline}
    exec(source, names)
    return names["f"]


@pytest.mark.parametrize("annotation", ["", "-> 'float'", "-> str", "-> tuple[int, int]", "-> int | None"])
def test_a_kernel_says_what_it_returns(annotation):
    with pytest.raises(TypeError, match=r"sample\.f must be annotated to return None, bool, int or float"):
        made(f"@kernel\ndef f(x) {annotation}: return x")


@pytest.mark.parametrize(("annotation", "value"), [("int", 0.5), ("None", 1), ("bool", 2)])
def test_a_kernel_returns_what_it_says(annotation, value):
    with pytest.raises(TypeError, match=r"returns \w+64, which its annotation does not say"):
        made(f"@kernel\ndef f(x) -> {annotation}: return x")(value)


@pytest.mark.parametrize(
    ("use", "value", "remedy"),
    [
        ("X.LONG", hearing, "from jvs.text.hearing import NAME"),
        ("X[0].LONG", (hearing,), "from jvs.text.hearing import NAME"),
        ("X[0]", [1], "a tuple or an array"),
        ("X[0]", {0: 1}, "a tuple or an array"),
        ("X.A", Kind, "constants of the module"),
        ("X()", lambda: 1, "decorate it"),
    ],
)
@pytest.mark.parametrize(
    "source",
    [
        "@kernel\ndef f() -> int: return {}",
        "@inline\ndef g(): return {}\n@kernel\ndef f() -> int: return g()",
        "@kernel\ndef f() -> int:\n def g(): return {}\n return g()",
        "@kernel\ndef f(X=X) -> int: return {}",
        "def make(X):\n @kernel\n def f() -> int: return {}\n return f\nf = make(X)",
    ],
)
def test_what_the_cache_key_misses_is_refused(source, use, value, remedy):
    with pytest.raises(TypeError, match=f"uses X, .* would not notice .*{remedy}"):
        made(source.format(use), X=value)()


def test_libraries_and_fields_named_like_a_global_are_not_refused():
    function = made("@kernel\ndef f(p) -> float: return p.a * math.pi + np.log(1)", a=[], math=math, np=np)
    assert function(Pair(2, 0)) == 2 * math.pi


@pytest.mark.parametrize(
    "source",
    [
        "@kernel\ndef f() -> int:\n def g(): return X\n return g()",
        "@inline\ndef g(x=X): return x\n@kernel\ndef f() -> int: return g()",
        "def make(x):\n @kernel\n def f() -> int: return x\n return f\nf = make(X)",
    ],
)
def test_nested_code_defaults_and_closures_are_in_the_key(source, tmp_path):
    assert [made(source, X=value)() for value in (1, 2, 1)] == [1, 2, 1]
    assert len(list((tmp_path / "kernels").iterdir())) == 2


def test_the_annotation_is_in_the_key():
    assert [made(f"@kernel\ndef f() -> {kind}: return 3")() for kind in ("int", "float")] == [3, 3.0]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (np.zeros((2, 3)), np.zeros((3, 2))),
        (np.zeros(1, [("a", "i4"), ("b", "i4")]), np.zeros(1, [("b", "i4"), ("a", "i4")])),
        (Pair(1, 2), Swapped(1, 2)),
        (Pair, Swapped),
        (b"a", b"b"),
        (np.uint64(1), np.int64(1)),
        (np.log, np.exp),
        (math.log, math.exp),
        ((1,), [1]),
    ],
)
def test_constants_that_differ_have_different_keys(first, second):
    source = "@kernel\ndef f() -> int: return X"
    assert repr(describe(made(source, X=first), {})) != repr(describe(made(source, X=second), {}))


def test_another_numba_compiles_again(tmp_path, monkeypatch):
    source = "@kernel\ndef f() -> int: return 1"
    made(source)()
    (tmp_path / "_version.py").write_text("version = '0.0'")
    with monkeypatch.context() as patch:
        patch.setattr(importlib.util, "find_spec", lambda _: SimpleNamespace(origin=tmp_path / "__init__.py"))
        setting = native._setting.__wrapped__()
    monkeypatch.setattr(native, "_setting", lambda: setting)
    made(source)()
    assert len(list((tmp_path / "kernels").iterdir())) == 2


@pytest.mark.parametrize(
    "change",
    [
        lambda fields: fields[::-1],
        lambda fields: [*fields, ("flags", types.intp)],
        lambda fields: [*fields[:-1], ("strides", types.UniTuple(types.int32, 2))],
    ],
)
def test_another_layout_of_arrays_is_refused(change, monkeypatch):
    kind = compiler._type_of((np.dtype("i2"), 2))
    real = default_manager[kind]
    fields = change(list(zip(real._fields, real._members, strict=True)))
    monkeypatch.setitem(default_manager._cache, kind, models.StructModel(default_manager, kind, fields))
    with pytest.raises(JvsError, match=r"numba \S+ does not lay out arrays and tuples as jvs expects"):
        made("@kernel\ndef f(p) -> int: return len(p.b)")(Pair(1, np.zeros((1, 1), "i2")))


@pytest.mark.parametrize("name", ["memset_pattern16", "bzero", "__exp10", "__sincos_stret"])
def test_the_functions_of_macos_are_accepted_only_there(name):
    module = binding.parse_assembly(f"declare void @{name}()")
    compiler.check_symbols("f", module, "arm64-apple-darwin24.1.0")
    with pytest.raises(TypeError, match=f"needs {name}"):
        compiler.check_symbols("f", module, "x86_64-unknown-linux-gnu")


def test_printing_is_refused_in_compiled_code():
    with pytest.raises(TypeError, match="print only with NUMBA_DISABLE_JIT=1"):
        made("@kernel\ndef f(x) -> None: print(x)")(1)
