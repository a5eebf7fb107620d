"""The files that a path, folder or glob stands for."""

import glob
import os
import re
from collections.abc import Iterator
from difflib import get_close_matches
from pathlib import Path

from problems.errors import InputError

_NOT_AN_INSTANCE = re.compile(
    r"(readme|licen[cs]e|copying|notice|authors|changelog|citation|makefile|(md5|sha\d+)sums)([._-].*)?"
    r"|thumbs\.db|desktop\.ini|__macosx|__pycache__|~\$.*|.*~"
    r"|.*\.(md|rst|pdf|html?|tex|bib|docx?|png|jpe?g|svg|py|ipynb|sh|ya?ml|toml|log|bak|sol|jsonl|nc"
    r"|zip|tar|tgz|tar\.gz)",
    re.IGNORECASE,
)


def find_files(path: str | os.PathLike[str]) -> list[Path]:
    """At least one file, in natural order. A file that is named outright is never skipped."""
    text = os.path.expanduser(path)  # noqa: PTH111 (Path.expanduser raises for an unknown user)
    if not text:
        raise InputError("The path of the instance is empty.")
    if os.path.isdir(text):  # noqa: PTH112 (Path.is_dir raises for a name that is too long)
        found = list(_walk(Path(text), set()))
    elif os.path.lexists(text):
        return [Path(text)]
    else:
        matches = [Path(match) for match in glob.glob(text, recursive=True)]  # noqa: PTH207 (may be absolute)
        if not matches:
            raise InputError(f"No file matches '{text}'. {_hint(Path(text))}")
        found = [file for match in matches if _wanted(match) for file in _walk(match, set())]
    if not found:
        raise InputError(f"'{text}' holds no instance files. Hidden files and documents are skipped.")
    return sorted(set(found), key=lambda file: ([_natural(part) for part in file.parts], file))


def _natural(name: str) -> list[int | str]:
    return [int(run) if place % 2 else run for place, run in enumerate(re.split(r"(\d+)", name.casefold()))]


def _wanted(path: Path) -> bool:
    if path.name.startswith("."):
        return False
    return not _NOT_AN_INSTANCE.fullmatch(path.name) or (path.is_dir() and not path.name.startswith("__"))


def _walk(path: Path, above: set[Path]) -> Iterator[Path]:
    if not path.is_dir():
        yield path
    elif path.resolve() not in above:  # A link may lead back up.
        try:
            children = list(filter(_wanted, path.iterdir()))
        except OSError as error:
            raise InputError(f"{path}: cannot be read ({error.strerror}).") from None
        for child in children:
            yield from _walk(child, above | {path.resolve()})


def _hint(path: Path) -> str:
    """What the deepest folder that exists holds in place of the next part of the path."""
    for depth, folder in enumerate(path.parents, 1):
        try:
            names = sorted((child.name for child in filter(_wanted, folder.iterdir())), key=_natural)
        except (OSError, ValueError):
            continue
        part, *rest = path.parts[-depth:]
        by_case = {name.casefold(): name for name in names}
        if glob.escape(part) == part and (near := get_close_matches(part.casefold(), by_case, n=1)):
            return f"Did you mean '{folder.joinpath(by_case[near[0]], *rest)}'?"
        more = ", ..." if len(names) > 5 else ""
        return f"The folder '{folder.absolute()}' holds {', '.join(names[:5]) or 'no instance files'}{more}."
    return "Check the path."
