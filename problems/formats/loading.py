"""Load instances from files, choosing the reader by content."""

import os
from collections.abc import Callable
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from problems.errors import InputError, suggestion
from problems.formats import estein, node_link, orlib_matrix, orlib_steiner, santos, stp, tsplib
from problems.formats.decoding import read_text
from problems.formats.finding import find_files
from problems.formats.source import Parts, Source, instance_name, quoted
from problems.instance import Instance


class Format(NamedTuple):
    title: str
    recognises: Callable[[Source], bool]  # looks at the first lines only
    split: Callable[[Source], Parts]


def _single(read: Callable[[Source], list[Instance]]) -> Callable[[Source], Parts]:
    return lambda source: {source.name: lambda: read(source)[0]}


# The first that recognises a file reads it, so formats of bare numbers come last.
FORMATS = (
    Format("node-link JSON", node_link.recognises, _single(node_link.read)),
    Format("STP", stp.recognises, _single(stp.read)),
    Format("TSPLIB", tsplib.recognises, _single(tsplib.read)),
    Format("OR-Library Steiner", orlib_steiner.recognises, _single(orlib_steiner.read)),
    Format("Santos", santos.recognises, _single(santos.read)),
    Format("OR-Library point sets", estein.recognises, estein.split),
    Format("OR-Library matrix", orlib_matrix.recognises, orlib_matrix.split),
)
# A file with such an extension holds one instance, so `select` can pass it over unopened.
_SINGLE = {".stp", ".tsp", ".gr", ".json"}


def load_all(path: str | os.PathLike[str], select: str | None = None) -> list[Instance]:
    """The instances in a file, folder or glob, in natural order. `select` is a glob on their names."""

    def wanted(name: str) -> bool:
        return select is None or name == str(select) or fnmatchcase(name, str(select))

    instances: list[Instance] = []
    names: list[str] = []
    for file in find_files(path):
        if wanted(instance_name(file)):
            source = Source(file, read_text(file))
            found = _format_of(source).split(source)
        else:
            found = _parts_if_any(file)
        names += list(found) or [instance_name(file)]
        instances += [build() for name, build in found.items() if wanted(name)]
    if not instances:
        raise InputError(f"No instance in '{path}' is named '{select}'. {_offer(str(select), names)}")
    return instances


def load(path: str | os.PathLike[str], select: str | None = None) -> Instance:
    """The one instance that `load_all` finds."""
    first, *others = load_all(path, select)
    if others:
        raise InputError(
            f"'{path}' gives {len(others) + 1} instances, from {first.name} to {others[-1].name}. "
            "Pick one with select, or use load_all."
        )
    return first


def _format_of(source: Source) -> Format:
    for candidate in FORMATS:
        if candidate.recognises(source):
            return candidate
    if not source.rows:
        raise InputError(f"{source.path}: the file is empty.")
    titles = ", ".join(candidate.title for candidate in FORMATS)
    start = " then ".join(map(quoted, source.rows.texts[:2]))
    raise source.error(source.rows.lines[0], f"no known format starts with {start}. Known are: {titles}")


def _parts_if_any(file: Path) -> Parts:
    """The instances in a file whose own name is not selected."""
    if _SINGLE.intersection(map(str.lower, file.suffixes)):
        return {}
    source = Source(file, read_text(file))
    found = next((candidate for candidate in FORMATS if candidate.recognises(source)), None)
    return found.split(source) if found else {}


def _offer(select: str, names: list[str]) -> str:
    for name in names:
        if fnmatchcase(name.lower(), select.lower()):
            return f"Letter case counts: there is '{name}'."
    advice = suggestion(select, names)
    return advice if len(advice) < 200 else f"The names go from {names[0]} to {names[-1]}."
