"""The user's files, read once when the sweep is planned. Editing them later changes no run of that sweep."""

import hashlib
import pickle
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from problems.errors import InputError

_MAX_BYTES = 500_000_000


class UserFile(NamedTuple):
    path: Path  # absolute, on the driver's machine
    content: bytes


@dataclass(frozen=True)
class UserCode:
    files: dict[int, UserFile]  # by position in the command
    # Replacements for the parameters that hold paths, which a run's key must not.
    without_paths: dict[str, Any]
    folder: Path  # the driver's working folder

    def content_hash(self) -> str:
        digests = (hashlib.sha256(file.content).digest() for file in self.files.values())
        return hashlib.sha256(b"".join(digests)).hexdigest()[:16]

    def pickled(self) -> bytes:
        return pickle.dumps(self)


def read_file(path: Path) -> UserFile:
    try:
        if path.stat().st_size > _MAX_BYTES:
            raise InputError(f"{path} is over {_MAX_BYTES // 10**6} MB, too large to send to workers.")
        return UserFile(path.absolute(), path.read_bytes())
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
