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


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One process takes all tests of a problem, or the others would wait while it compiles the kernels."""
    for item in items:
        if not item.get_closest_marker("xdist_group"):
            folder = item.path.parent.name
            by_file = folder in ("orchestrate", "tests")
            item.add_marker(pytest.mark.xdist_group(item.path.stem if by_file else folder))
