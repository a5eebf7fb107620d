"""A solver's temporary folder. The keeper removes it, since a killed solver cannot."""

import os
import shutil
import tempfile
from pathlib import Path

# Named at import, so that the keeper and the solver that it forks agree.
_FOLDER = Path(tempfile.gettempdir(), f"cutlab-{os.urandom(8).hex()}")


def scratch_folder() -> Path:
    _FOLDER.mkdir(mode=0o700, exist_ok=True)
    return _FOLDER


def remove_scratch_folder() -> None:
    shutil.rmtree(_FOLDER, ignore_errors=True)
