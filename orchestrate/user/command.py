"""Any program that reads an instance file and prints a solution as in PACE 2018."""

import os
import re
import shutil
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from orchestrate.sandbox.scratch import scratch_folder
from orchestrate.sandbox.task import Task
from orchestrate.user.code import UserCode, UserFile, read_file
from orchestrate.user.pace import AnswerReader
from orchestrate.user.program import run_program
from problems import Context, InputError, Instance
from problems.catalogue import find_problem
from problems.formats.writing import WRITERS
from problems.parameters import Parameters, parameter

_PLACEHOLDER = re.compile(r"\{(instance|seed|time_limit)\}")


@dataclass(frozen=True)
class Params(Parameters):
    command: tuple[str | int | float, ...] = parameter(
        ..., 'the program and its arguments, such as [./solver, "{instance}", "{seed}", "{time_limit}"]'
    )
    format: Literal["json", "stp"] = parameter("json", "the format of the instance file")

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.command:
            raise InputError("command must name a program.")
        object.__setattr__(self, "command", tuple(map(str, self.command)))


def collect(params: Params) -> UserCode:
    """The program, and every argument that names a file, such as a script for an interpreter."""
    words = list(map(str, params.command))
    program = shutil.which(Path(words[0]).expanduser() if words[0].startswith("~") else words[0])
    if program is None:
        hint = f" For a file in this folder, write ./{words[0]}." * (os.sep not in words[0])
        raise InputError(f"algorithm.command: {words[0]} is not an executable program.{hint}")
    paths = {place: word for place, word in enumerate(words) if place and os.path.isfile(word)}  # noqa: PTH113
    files = {place: read_file(Path(path)) for place, path in ({0: program} | paths).items()}
    return UserCode(
        files, {"command": [None if place in files else word for place, word in enumerate(words)]}, Path.cwd()
    )


def load(code: UserCode, _: Task) -> Callable[[Task, Instance], Callable[[Context], None]]:
    scratch = Path(tempfile.mkdtemp(dir=scratch_folder()))
    files = {place: _Placed(file, scratch / str(place)) for place, file in code.files.items()}

    def setup(task: Task, instance: Instance) -> Callable[[Context], None]:
        words = list(task.algorithm["command"])
        paths = {place: file.path() for place, file in files.items()}
        if os.sep not in words[0] and not files[0].in_place:
            # An interpreter needs its installation, so the worker's own is better than a copy of ours.
            paths[0] = shutil.which(words[0]) or paths[0]
        file_format = task.algorithm["format"]
        instance_file = scratch / f"instance.{file_format}"
        instance_file.write_text(WRITERS[file_format](instance), encoding="utf-8")

        def solve(context: Context) -> None:
            values = {
                "instance": instance_file,
                "seed": context.seed,
                "time_limit": f"{task.time_limit:.12g}",
            }
            command = [
                paths.get(place) or _PLACEHOLDER.sub(lambda match: str(values[match[1]]), word)
                for place, word in enumerate(words)
            ]
            reader = AnswerReader(
                find_problem(task.problem), instance, context, numbered=file_format == "stp"
            )
            run_program(
                command, code.folder if code.folder.is_dir() else scratch, instance_file, reader, context
            )

        return solve

    return setup


class _Placed:
    """A user's file on this worker: the original while it is there unchanged, and else a copy."""

    def __init__(self, file: UserFile, folder: Path) -> None:
        self._file = file
        self._copy = folder / file.path.name
        self._seen: tuple[int, int] | None = None
        self.in_place = False

    def path(self) -> str:
        try:
            status = self._file.path.stat()
            if self._seen != (status.st_mtime_ns, status.st_size):
                self._seen = status.st_mtime_ns, status.st_size
                self.in_place = self._file.path.read_bytes() == self._file.content
        except OSError:
            self._seen, self.in_place = None, False
        if not self.in_place and not self._copy.exists():
            self._copy.parent.mkdir()
            self._copy.write_bytes(self._file.content)
            self._copy.chmod(0o700)
        return str(self._file.path if self.in_place else self._copy)
