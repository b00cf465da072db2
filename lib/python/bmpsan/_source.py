"""Turns what a caller has into what the library reads."""

import errno
import os
import stat
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, Optional, Protocol, Union

_CHUNK_SIZE = 1 << 20
_MAX_COPY_IN_MEMORY = 4 << 20


class Readable(Protocol):
    def read(self, __size: int) -> Optional[bytes]:
        ...


Source = Union[bytes, bytearray, memoryview, str, "os.PathLike[str]", Readable]

# Memory, or the descriptor of a regular file.
Opened = Union[bytes, bytearray, memoryview, int]


def default_name(source: Source) -> str:
    if isinstance(source, (str, os.PathLike)):
        return os.fsdecode(source)
    return "-"


@contextmanager
def opened(source: Source, max_size: int) -> Iterator[Opened]:
    if isinstance(source, (bytes, bytearray, memoryview)):
        yield source
    elif isinstance(source, (str, os.PathLike)):
        with open(source, "rb", buffering=0) as file:
            if stat.S_ISREG(os.fstat(file.fileno()).st_mode):
                yield file.fileno()
            else:
                yield from _copy(file, max_size)
    elif hasattr(source, "read"):
        # Not through fileno(): for gzip.open() that is the compressed file.
        yield from _copy(source, max_size)
    else:
        raise _not_a_source(source)


def first_bytes(source: Source, count: int) -> bytes:
    if isinstance(source, (bytes, bytearray, memoryview)):
        return bytes(memoryview(source).cast("B")[:count])
    if isinstance(source, (str, os.PathLike)):
        with open(source, "rb", buffering=0) as file:
            return _read_fully(file, count)
    if hasattr(source, "read"):
        return _read_fully(source, count)
    raise _not_a_source(source)


class SeekableFile:
    """The rest of a file object, from where it stood."""

    def __init__(self, stream: Any) -> None:
        self.stream = stream
        self.start: int = stream.tell()

    def size(self, max_size: int) -> int:
        """Stops a byte past the limit, as the end of a gzip may be far off."""
        # Not every file object can seek beyond its end.
        with suppress(OSError, OverflowError, ValueError):
            if self.read_at(max_size, 1):
                return max_size + 1
        self.stream.seek(0, os.SEEK_END)
        return max(int(self.stream.tell()) - self.start, 0)

    def read_at(self, offset: int, count: int) -> bytes:
        self.stream.seek(self.start + offset)
        return _read_fully(self.stream, count)


@contextmanager
def rewound(source: Any) -> Iterator[Optional[SeekableFile]]:
    """Puts a seekable file object back afterwards. Yields None for others."""
    file = None
    with suppress(AttributeError, OSError):
        # Python 3.10's SpooledTemporaryFile can seek, but cannot say so.
        if (source.seekable() if hasattr(source, "seekable")
                else hasattr(source, "seek")):
            file = SeekableFile(source)
    try:
        yield file
    finally:
        if file is not None:
            source.seek(file.start)


def _not_a_source(source: object) -> TypeError:
    return TypeError("expected bytes, a path or a binary file object, "
                     f"not {type(source).__name__}")


def _copy(stream: Readable, max_size: int) -> Iterator[Opened]:
    """Yields one copy, which stops a byte past the limit."""
    with tempfile.SpooledTemporaryFile(_MAX_COPY_IN_MEMORY) as copy:
        while (wanted := max_size + 1 - copy.tell()) > 0:
            chunk = _read(stream, min(wanted, _CHUNK_SIZE))
            if not chunk:
                break
            copy.write(chunk)
        in_memory = copy.tell() <= _MAX_COPY_IN_MEMORY
        copy.flush()
        copy.seek(0)
        yield copy.read() if in_memory else copy.fileno()


def _read_fully(stream: Readable, count: int) -> bytes:
    data = bytearray()
    while len(data) < count and (chunk := _read(stream, count - len(data))):
        data += chunk
    return bytes(data)


def _read(stream: Readable, size: int) -> bytes:
    chunk = stream.read(size)
    if chunk is None:
        raise BlockingIOError(errno.EAGAIN, "the file object must be blocking")
    if not isinstance(chunk, (bytes, bytearray, memoryview)):
        raise TypeError("the file object must be binary and synchronous, but "
                        f"its read() gave {type(chunk).__name__}")
    return chunk
