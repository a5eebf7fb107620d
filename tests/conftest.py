import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def shared_data():
    """The folder of public benchmark files, which the project does not ship."""
    folder = Path(os.environ.get("CUTLAB_DATA") or Path(__file__).parents[2] / "shared" / "data")
    if not folder.is_dir():
        pytest.skip("the public benchmark files are absent; set CUTLAB_DATA to their folder")
    return folder
