"""A table of published and measured values."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PublishedTable:
    title: str
    source: str  # the credit, and how to read the table
    header: list[str]
    rows: list[list[str]]
