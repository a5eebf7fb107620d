"""Write generated instances to files. Parameters take Hydra's sweep syntax, such as 'seed=range(10)'."""

import argparse
import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException

from analysis.files import replace_files
from orchestrate import console
from orchestrate.config.explaining import explain
from problems import InputError, Instance
from problems.catalogue import GENERATORS, find_generator
from problems.formats.writing import WRITERS


def configure(parser: argparse.ArgumentParser) -> None:
    parser.usage = "cutlab generate GENERATOR [PARAMETER=VALUE ...] [--out DIR] [--format {json,stp}]"
    parser.add_argument("words", nargs="*", help=f"one of {', '.join(GENERATORS)}, then its parameters")
    parser.add_argument("--out", type=Path, default=Path("instances"), help="the folder (default: instances)")
    parser.add_argument("--format", choices=list(WRITERS), default="json", help="default: json")


def run(arguments: argparse.Namespace) -> int:
    # The words of a sweep's command line work here too.
    words = [word.removeprefix("instance=").removeprefix("instance.") for word in arguments.words]
    names = [word for word in words if "=" not in word]
    if len(names) != 1:
        raise InputError(
            f"Name one generator: {', '.join(GENERATORS)}. `cutlab list` shows their parameters."
        )
    generator = find_generator(names[0])
    folders = [Path(word.removeprefix("out=")) for word in words if word.startswith("out=")]
    settings = [word for word in words if "=" in word and not word.startswith("out=")]
    for params in [generator.params.from_mapping(values) for values in _combinations(settings)]:
        _write(generator.generate(params), [arguments.out, *folders][-1].expanduser(), arguments.format)
    return 0


def _combinations(settings: list[str]) -> Iterator[dict[str, Any]]:
    parser = OverridesParser.create()
    try:
        axes = {
            override.key_or_group: (
                [parser.parse_override(f"x={text}").value() for text in override.sweep_string_iterator()]
                if override.is_sweep_override()
                else [override.value()]
            )
            for override in parser.parse_overrides(settings)
        }
    except HydraException as error:
        raise InputError(explain(error)) from None
    return (dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values()))


def _write(instance: Instance, folder: Path, file_format: str) -> None:
    path = folder / f"{instance.name}.{file_format}"
    content = WRITERS[file_format](instance).encode()
    try:
        if path.exists() and path.read_bytes() != content:
            raise InputError(f"{path} exists with other content. Remove it, or choose another --out.")
        folder.mkdir(parents=True, exist_ok=True)
        replace_files({path: content})
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    console.say(str(path))
