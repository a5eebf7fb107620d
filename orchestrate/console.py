"""All that the command prints. Text is never read as markup, and a lost terminal never ends a sweep."""

import contextlib
import sys

from rich.console import Console, RenderableType


class _Console(Console):
    def on_broken_pipe(self) -> None:
        self.quiet = True


def _console(stderr: bool) -> Console:
    stream = sys.stderr if stderr else sys.stdout
    # In a file, tables keep their natural width.
    width = None if stream is not None and stream.isatty() else 200
    return _Console(stderr=stderr, width=width, markup=False, emoji=False, highlight=False)


output = _console(stderr=False)
_errors = _console(stderr=True)


def say(message: RenderableType = "", style: str | None = None) -> None:
    _print(output, message, style)


def complain(message: str) -> None:
    _print(_errors, f"cutlab: {message}", "red")


def warn(message: str) -> None:
    _print(_errors, f"Warning: {message}", "yellow")


def _print(console: Console, message: RenderableType, style: str | None) -> None:
    if isinstance(message, str):
        message = printable(message).encode(console.encoding, "replace").decode(console.encoding)
    with contextlib.suppress(OSError, UnicodeError):
        console.print(message, style=style, soft_wrap=isinstance(message, str))


def printable(text: str) -> str:
    """`text` without the control characters through which it could drive the terminal."""
    return "".join(letter if letter.isprintable() or letter in "\n\t" else "?" for letter in text)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def number(value: float | None) -> str:
    return "-" if value is None else f"{value:.12g}"


def duration(seconds: float | None) -> str:
    if seconds is None:
        return "-:--:--"
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}"
