"""The instances that a config's ``instance`` group names."""

from orchestrate.config.settings import FileSettings
from problems import Instance, load_all
from problems.catalogue import find_generator
from problems.parameters import Parameters


def source_settings(name: str) -> type[Parameters]:
    return FileSettings if name == "file" else find_generator(name).params


def instances_from(name: str, settings: Parameters) -> list[Instance]:
    if isinstance(settings, FileSettings):
        select = None if settings.select is None else str(settings.select)
        table = None if settings.vertex_table is None else str(settings.vertex_table)
        return load_all(str(settings.path), select, vertex_table=table)
    return [find_generator(name).generate(settings)]
