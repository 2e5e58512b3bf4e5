"""numba's cache of compiled code, made safe against damaged files. It extends numba's internals."""

import pickle
import zlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.serialize import dumps


class CheckedCache(FunctionCache):
    """What cannot be loaded is compiled anew, and what cannot be saved is kept in memory."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with suppress(Exception):  # a damaged pickle can raise anything
            return super().load_overload(sig, target_context)
        return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)


class _CheckedFiles(IndexDataCacheFile):
    """Each entry has a checksum, since damaged machine code would crash or miscalculate.

    It also says what it is for, since a save that fails halfway leaves the index on an old entry.
    """

    def save(self, key: Any, data: Any) -> None:
        content = dumps((self._source_stamp, key, data))
        super().save(key, (zlib.crc32(content), content))

    def load(self, key: Any) -> Any:
        checksum, content = super().load(key) or (None, b"")
        if zlib.crc32(content) != checksum:
            return None
        *purpose, data = pickle.loads(content)
        return data if purpose == [self._source_stamp, key] else None

    def _load_index(self) -> Any:
        with suppress(Exception):
            return super()._load_index()
        return {}  # so the next save replaces it
