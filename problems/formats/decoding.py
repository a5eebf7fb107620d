"""From the bytes of a file, however it was saved, to text with plain line ends."""

import codecs
import gzip
import zlib
from pathlib import Path

from problems.errors import InputError
from problems.formats import limits

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CHUNK = 1 << 22


def read_text(path: Path) -> str:
    data = _read_bytes(path)
    encoding = _wide_encoding(data)
    try:
        content = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"{path}: damaged {encoding.upper()} text ({error.reason}).") from None
        content = data.removeprefix(codecs.BOM_UTF8).decode("latin-1")
    if "\0" in content:
        raise InputError(f"{path}: this is not a text file. Of compressed files, only gzip is read.")
    # DOS editors end a file with Ctrl-Z.
    return content.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero byte of each ASCII character.
    if len(data) >= 4 and data[:4].count(0) == 2:
        return {(0, 0): "utf-16-be"}.get((data[0], data[2]), "utf-16-le")
    return None


def _read_bytes(path: Path) -> bytes:
    too_large = InputError(f"{path}: the content is larger than the limit of {limits.MAX_BYTES:,} bytes.")
    try:
        if path.stat().st_size > limits.MAX_BYTES:
            raise too_large
        with path.open("rb") as file:
            stream = gzip.GzipFile(fileobj=file) if file.peek(2).startswith(b"\x1f\x8b") else file
            chunks: list[bytes] = []
            size = 0
            while chunk := stream.read(_CHUNK):
                size += len(chunk)
                if size > limits.MAX_BYTES:
                    raise too_large
                chunks.append(chunk)
            return b"".join(chunks)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{path}: the gzip data is damaged or cut short ({error}).") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from None
