"""A zip file whose members are compressed in pieces, on other threads, while the rest is being made.

`zipfile` takes a member from its start, but the start of a worksheet is known last: it states the size.
Pieces that are deflated apart, each ending on a whole byte, can be joined in any order.
"""

import struct
import zlib
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import BinaryIO, NamedTuple

#: The size of a member, beyond which some readers need ZIP64.
MOST_BYTES = 2**31 - 1
_THREADS, _MOST_WAITING = 2, 8
_LAST_BLOCK = b"\x03\x00"
#: The version needed to extract (2.0), no flags, deflated, at midnight on 1 January 1980.
_HOW_STORED = struct.pack("<5H", 20, 0, 8, 0, 33)


class Piece(NamedTuple):
    deflated: bytes
    #: Both of the bytes before compression.
    size: int
    crc: int


def deflate(data: bytes) -> Piece:
    compressor = zlib.compressobj(level=1, wbits=-15)
    return Piece(compressor.compress(data) + compressor.flush(zlib.Z_SYNC_FLUSH), len(data), zlib.crc32(data))


class Deflater:
    def __init__(self, threads: ThreadPoolExecutor) -> None:
        self._threads = threads
        self._waiting: deque[Future[Piece]] = deque()

    def submit(self, data: bytes) -> Future[Piece]:
        """Waits if the threads are behind, so that a sheet is never held whole."""
        if len(self._waiting) == _MOST_WAITING:
            self._waiting.popleft().result()
        self._waiting.append(self._threads.submit(deflate, data))
        return self._waiting[-1]


@contextmanager
def deflating() -> Iterator[Deflater]:
    threads = ThreadPoolExecutor(_THREADS, "deflate")
    try:
        yield Deflater(threads)
    finally:
        threads.shutdown(cancel_futures=True)


def write_zip(file: BinaryIO, members: Mapping[str, Sequence[Piece]]) -> None:
    """The records are those of section 4.3 of PKWARE's APPNOTE. Names are ASCII."""
    directory, offset = b"", 0
    for name, pieces in members.items():
        crc = 0
        for piece in pieces:
            crc = _followed_by(crc, piece.size) ^ piece.crc
        data = [*(piece.deflated for piece in pieces), _LAST_BLOCK]
        sizes = sum(map(len, data)), sum(piece.size for piece in pieces)
        facts = _HOW_STORED + struct.pack("<3I2H", crc, *sizes, len(name), 0)
        header = b"PK\3\4" + facts + name.encode("ascii")
        file.writelines([header, *data])
        directory += b"PK\1\2\x14\0" + facts + struct.pack("<3H2I", 0, 0, 0, 0, offset) + name.encode("ascii")
        offset += len(header) + sizes[0]
    end = struct.pack("<4H2IH", 0, 0, len(members), len(members), len(directory), offset, 0)
    file.write(directory + b"PK\5\6" + end)


def _followed_by(crc: int, size: int) -> int:
    """What a CRC-32 contributes to that of the whole when `size` bytes follow: it times x^(8 size)."""
    power = 1 << 23  # x^8: the highest bit is x^0.
    while size and crc:
        if size & 1:
            crc = _times(crc, power)
        power, size = _times(power, power), size >> 1
    return crc


def _times(one: int, other: int) -> int:
    """The product of two polynomials, modulo that of CRC-32."""
    product = 0
    for bit in range(31, -1, -1):
        if one >> bit & 1:
            product ^= other
        other = other >> 1 ^ (0xEDB88320 if other & 1 else 0)
    return product
