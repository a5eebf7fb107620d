"""A ``finally`` that holds even when the driver is killed with SIGKILL."""

import contextlib
import subprocess
from collections.abc import Iterator


@contextlib.contextmanager
def finally_run(command: list[str]) -> Iterator[None]:
    """Run `command` when the block ends or this process dies, either of which closes the shell's input."""
    janitor = subprocess.Popen(
        ["/bin/sh", "-c", 'trap "" TERM HUP; read -r _; exec "$@"', "cutlab-janitor", *command],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    try:
        yield
    finally:
        with contextlib.suppress(subprocess.TimeoutExpired):
            janitor.communicate(timeout=20)
