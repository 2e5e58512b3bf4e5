import errno
import runpy
import shutil
import sys

import numba
import pytest
from numba.core.caching import IndexDataCacheFile

from relcalc.compiled import compiled


def test_compiles_where_there_is_nowhere_to_cache():
    namespace = {}
    exec("def double(x): return 2 * x", namespace)  # a function with no file has no cache folder
    assert compiled(namespace["double"])(21) == 42


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def kernel(tmp_path, cache):
    """Makes the function afresh, as a new process would."""
    source = tmp_path / "kernel.py"
    source.write_text("def double(x): return 2 * x")
    return lambda: compiled(runpy.run_path(str(source), run_name="__main__")["double"])


def flip_a_bit_of_the_code(content):
    place = content.index(b".text")
    return content[:place] + b"/" + content[place + 1 :]


DAMAGE = {
    "emptied": lambda content: b"",
    "truncated": lambda content: content[: len(content) // 2],
    "zeroed": lambda content: bytes(len(content)),
    "overwritten": lambda content: content[:30] + b"not a cache" * 50,
}


@pytest.mark.parametrize(
    ("suffix", "damage"),
    [
        *(
            pytest.param(suffix, damage, id=f"{name} {suffix}")
            for suffix in ("nbi", "nbc")
            for name, damage in DAMAGE.items()
        ),
        ("nbc", flip_a_bit_of_the_code),
    ],
)
def test_a_damaged_cache_is_compiled_anew_and_mended(kernel, cache, suffix, damage):
    kernel()(21)
    (path,) = cache.rglob(f"*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    for hits in 0, 1:
        double = kernel()
        assert (double(21), double.stats.cache_hits.total()) == (42, hits)


def test_a_cache_folder_that_becomes_unwritable(kernel, cache):
    double = kernel()
    shutil.rmtree(cache)
    cache.write_text("A file in its place stops even an administrator.")
    assert double(21) == 42


def test_a_full_disk_leaves_no_wrong_code_in_the_cache(kernel, cache, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    kernel()(21)
    next(cache.rglob("*.nbi")).unlink()
    monkeypatch.setattr(IndexDataCacheFile, "_save_data", full)
    assert [kernel()(0.25), kernel()(0.25)] == [0.5, 0.5]


@pytest.mark.parametrize("name", ["caching.IndexDataCacheFile", "serialize.dumps"])
def test_a_numba_that_renamed_an_internal_still_compiles(kernel, monkeypatch, name):
    monkeypatch.delitem(sys.modules, "relcalc.kernel_cache", raising=False)
    with monkeypatch.context() as renamed:
        renamed.delattr(f"numba.core.{name}")
        double = kernel()
    assert (double(21), double.stats.cache_path) == (42, None)
