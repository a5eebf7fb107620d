"""The worker's handle on one solver process and its keeper."""

import contextlib
import os
import selectors
import socket
import subprocess
import sys
import time
from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from typing import Any

import psutil

from cutlab.orchestrate.sandbox.channel import Channel
from cutlab.orchestrate.sandbox.descendants import kill_session
from cutlab.orchestrate.sandbox.freezes import stopped_itself
from cutlab.orchestrate.sandbox.output import CappedOutput
from cutlab.orchestrate.sandbox.pulse import LATE_SECONDS, Pulse, new_pulse_file
from cutlab.orchestrate.sandbox.threads import ONE_THREAD

_SEND_SECONDS = 60
# Finding a process's children means reading all of /proc.
_SCAN_SECONDS = 0.25

# Not os.environ, which the threads of a worker share.
_variables: ContextVar[Iterable[tuple[str, str]]] = ContextVar("variables", default=())


@contextlib.contextmanager
def child_environment(variables: Iterable[tuple[str, str]]) -> Iterator[None]:
    """Children that this thread starts meanwhile get these variables."""
    token = _variables.set(variables)
    try:
        yield
    finally:
        _variables.reset(token)


class Child:
    def __init__(self, module: str = "cutlab.orchestrate.sandbox.solver") -> None:
        """The child runs `serve` of `module`."""
        ours, theirs = socket.socketpair()
        ours.settimeout(_SEND_SECONDS)
        with theirs, os.fdopen(new_pulse_file(), "rb") as shared:
            self.pulse = Pulse(shared.fileno())
            # -P keeps a user's own random.py in the working folder from hiding Python's.
            self._keeper = subprocess.Popen(
                [
                    sys.executable,
                    "-P",
                    "-u",
                    "-m",
                    "cutlab.orchestrate.sandbox.keeper",
                    module,
                    str(theirs.fileno()),
                    str(shared.fileno()),
                ],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                pass_fds=[theirs.fileno(), shared.fileno()],
                start_new_session=True,
                env=os.environ | ONE_THREAD | dict(_variables.get()),
            )
        assert self._keeper.stdout is not None
        self._output_fd = self._keeper.stdout.fileno()
        os.set_blocking(self._output_fd, False)
        self._channel = Channel(ours)
        self._selector = selectors.DefaultSelector()
        self._selector.register(ours, selectors.EVENT_READ)
        self._selector.register(self._output_fd, selectors.EVENT_READ)
        self._output = CappedOutput()
        self._solver: psutil.Process | None = None
        self._descendants: list[psutil.Process] = []
        self._scanned = 0.0
        self.provenance: dict[str, Any] = {}
        self.prepared: set[Any] = set()
        self.warm_memory = 0  # its peak when the last warm-up ended
        self.peak_memory = 0
        self.reserved_for: str | None = None  # the key of the run that has made it grow
        self.halted_seconds = 0.0  # how long polls have found the solver frozen, without a break

    @property
    def alive(self) -> bool:
        return self._keeper.poll() is None

    def send(self, kind: str, content: Any) -> None:
        # If the child is gone, the next poll says so.
        with contextlib.suppress(OSError):
            self._channel.send(kind, content)

    def poll(self, timeout: float) -> list[tuple[str, Any]]:
        """Collect output and return the messages that have come. Raises EOFError when the child is gone."""
        messages = []
        began = time.monotonic()
        ready = self._selector.select(timeout)
        # Capped, since this process may have been frozen too.
        waited = min(time.monotonic() - began, LATE_SECONDS)
        self.halted_seconds = self.halted_seconds + waited if self.pulse.halted else 0.0
        for key, _ in ready:
            if key.fd == self._output_fd:
                self._read_output()
            else:
                messages = self._channel.receive()
        if not ready and not self.alive:
            raise EOFError
        for kind, content in messages:
            if kind == "hello":
                pid, self.provenance = content
                with contextlib.suppress(psutil.Error):
                    self._solver = psutil.Process(pid)
        return messages

    def resident_memory(self, with_descendants: bool = False) -> int:
        if self._solver is None:
            return 0
        if with_descendants and time.monotonic() > self._scanned + _SCAN_SECONDS:
            self._scanned = time.monotonic()
            with contextlib.suppress(psutil.Error):
                self._descendants = self._solver.children(recursive=True)
        total = 0
        for process in [self._solver, *self._descendants]:
            with contextlib.suppress(psutil.Error):
                total += process.memory_info().rss
        return total

    def stopped_itself(self) -> bool:
        """Whether the solver, or a program that it started, has sent itself the signal that stopped it."""
        with contextlib.suppress(psutil.Error):
            if self._solver is not None:
                return any(map(stopped_itself, [self._solver, *self._solver.children(recursive=True)]))
        return False

    def take_output(self) -> bytes:
        self._read_output()
        output, self._output = self._output, CappedOutput()
        return output.text()

    def exit_code(self) -> int:
        """For a child that has closed its channel."""
        with contextlib.suppress(subprocess.TimeoutExpired):
            return self._keeper.wait(1)
        return 1

    def kill(self) -> None:
        """End the solver and all that it started. Its last output can still be taken."""
        assert self._keeper.stdin is not None and self._keeper.stdout is not None
        if self._keeper.stdin.closed:
            return
        self._keeper.stdin.close()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._keeper.wait(2)
        # In case the keeper itself was killed.
        kill_session(self._keeper.pid)
        self._read_output()
        self._selector.close()
        self._channel.connection.close()
        self._keeper.stdout.close()
        self._output_fd = -1

    def _read_output(self) -> None:
        with contextlib.suppress(OSError):
            self._output.add(os.read(self._output_fd, 1 << 20))
