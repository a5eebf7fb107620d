import os
import shutil
import subprocess
import sys

from tests.tools import copy_of_the_package

CALLER = """
from cutlab.problems.callee import value
from cutlab.problems.kernels.compiled import kernel

@kernel
def twice():
    return 2 * value()
"""
CALLEE = "from cutlab.problems.kernels.compiled import kernel\n@kernel\ndef value():\n    return {}\n"
SCRIPT = """
from cutlab.problems import caller
from cutlab.core import clock
events = []
clock.observers.append(events.append)
print(caller.twice(), "compiling" in events, events[0], events[-1])
"""


def test_a_kernel_is_compiled_once_off_the_clock_and_again_when_a_callee_changes(tmp_path):
    package = copy_of_the_package(tmp_path) / "problems"
    (package / "caller.py").write_text(CALLER)
    options = {"cwd": tmp_path, "env": os.environ | {"CUTLAB_CACHE": str(tmp_path / "cache")}, "text": True}

    def answers(processes, prologue=""):
        command = [sys.executable, "-B", "-c", prologue + SCRIPT]
        started = [subprocess.Popen(command, stdout=subprocess.PIPE, **options) for _ in range(processes)]
        return sorted(process.communicate()[0].strip() for process in started)

    (package / "callee.py").write_text(CALLEE.format(1))
    assert answers(2) == ["2 False paused resumed", "2 True paused resumed"]
    (package / "callee.py").write_text(CALLEE.format(21))
    assert answers(1) == ["42 True paused resumed"]

    # Another node, with its own name and its own copy of the source, but the same processor.
    (node := tmp_path / "node").mkdir()
    shutil.move(tmp_path / "cutlab", node)
    options["cwd"] = node
    assert answers(1, "import socket; socket.gethostname = lambda: 'other'") == ["42 False paused resumed"]
    for entry in tmp_path.glob("cache/*/*/twice-*"):
        entry.write_bytes(entry.read_bytes()[:-9] + b"torn here")
    assert answers(1) == ["42 True paused resumed"]
    for other_code in ({"NUMBA_CPU_NAME": "generic"}, {"NUMBA_BOUNDSCHECK": "1"}):
        options["env"] |= other_code
        assert answers(1) == ["42 True paused resumed"]
