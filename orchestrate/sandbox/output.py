"""A run's output, capped in size."""

_KEPT_AT_EACH_END = 32 * 1024


class CappedOutput:
    """Keeps the beginning, which says what was started, and the end, which says what went wrong."""

    def __init__(self) -> None:
        self._head = b""
        self._tail = b""
        self._size = 0

    def add(self, data: bytes) -> None:
        self._size += len(data)
        room = _KEPT_AT_EACH_END - len(self._head)
        self._head += data[:room]
        self._tail = (self._tail + data[room:])[-_KEPT_AT_EACH_END:]

    def text(self) -> bytes:
        dropped = self._size - len(self._head) - len(self._tail)
        return self._head + (b"\n[... %d bytes left out ...]\n" % dropped if dropped else b"") + self._tail
