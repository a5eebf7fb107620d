"""In a sweep, a parameter applies to whatever has it. One that nothing has is an error."""

from typing import Any, TypeVar

from problems.errors import InputError, suggestion
from problems.parameters import Parameters

Kind = TypeVar("Kind", bound=Parameters)


class SharedParameters:
    def __init__(self) -> None:
        self._offered: set[str] = set()
        self._known: set[str] = set()

    def take(self, group: str, node: dict[str, Any], kind: type[Kind]) -> Kind:
        """The settings of `kind` from a config group that may hold those of others too."""
        names = kind.names()
        self._offered.update(f"{group}.{name}" for name in node if name != "name")
        self._known.update(f"{group}.{name}" for name in names)
        try:
            return kind.from_mapping({name: node[name] for name in names if name in node}, f"{group}.")
        except InputError:
            # A needed setting is often missing because it is mistyped.
            if any(node.get(name) is None for name in kind.required_names()):
                self.check(group)
            raise

    def check(self, only_group: str = "") -> None:
        for key in sorted(self._offered - self._known):
            group = key.partition(".")[0]
            if only_group not in ("", group):
                continue
            known = [name for name in self._known if name.startswith(f"{group}.")]
            hint = suggestion(key, known) if known else "`cutlab list` shows the parameters."
            raise InputError(f"No {group} in this command has the setting '{key}'. {hint}")
