"""Just enough of Microsoft's compound file format, which wraps an xls workbook, to take one stream out."""

import struct

SIGNATURE = bytes.fromhex("d0cf11e0a1b11ae1")

_LAST_SECTOR = 0xFFFFFFFA
_ENTRY_SIZE = 128
_MINI_SECTOR = 64


def read_stream(content: bytes, names: tuple[str, ...]) -> bytes:
    """The first stream with one of these names."""
    size = 1 << struct.unpack_from("<H", content, 30)[0]
    directory_start, _, mini_limit, mini_table_start, _, more_index = struct.unpack_from("<6I", content, 48)
    sectors = content[size:]
    table = _numbers(b"".join(_sector(sectors, size, place) for place in _table_sectors(content, size, more_index)))
    directory = _chain(sectors, size, table, directory_start)
    for place in range(0, len(directory), _ENTRY_SIZE):
        if directory[place : place + 64].decode("utf-16-le", "replace").partition("\x00")[0] in names:
            start, length = struct.unpack_from("<II", directory, place + 116)
            if length >= mini_limit:
                return _chain(sectors, size, table, start)[:length]
            mini_sectors = _chain(sectors, size, table, struct.unpack_from("<I", directory, 116)[0])
            mini_table = _numbers(_chain(sectors, size, table, mini_table_start))
            return _chain(mini_sectors, _MINI_SECTOR, mini_table, start)[:length]
    raise ValueError("it holds no workbook")


def _table_sectors(content: bytes, size: int, more_index: int) -> list[int]:
    places = _numbers(content[76:512])
    while more_index <= _LAST_SECTOR:
        *more, more_index = _numbers(content[size * (more_index + 1) : size * (more_index + 2)])
        places += more
        if len(places) > len(content) // size:
            raise ValueError("its index loops")
    return [place for place in places if place <= _LAST_SECTOR]


def _chain(sectors: bytes, size: int, table: list[int], place: int) -> bytes:
    parts = []
    while place <= _LAST_SECTOR:
        parts.append(_sector(sectors, size, place))
        place = table[place]
        if len(parts) > len(sectors) // size + 1:
            raise ValueError("its sectors loop")
    return b"".join(parts)


def _sector(sectors: bytes, size: int, place: int) -> bytes:
    return sectors[place * size : (place + 1) * size]


def _numbers(data: bytes) -> list[int]:
    return list(struct.unpack(f"<{len(data) // 4}I", data))
