"""A finished restart or run, and its forms in the journals."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from analysis.records import FORMAT, Record
from problems.context import Handover
from problems.result import Result


@dataclass(frozen=True)
class Finished:
    result: Result
    # The host, versions, fingerprint, peak memory, attempts and log, as the record names them.
    details: dict[str, Any]
    handover: Handover | None = None


def to_fields(finished: Finished, when: float) -> Record:
    return {"format": FORMAT, **vars(finished.result), **finished.details, "finished": when}


def to_restart_entry(finished: Finished, key: str, round_number: int, restart: int, when: float) -> Record:
    entry = {"key": key, "round": round_number, "restart": restart, **to_fields(finished, when)}
    if finished.handover is not None:
        state = {name: np.asarray(array) for name, array in finished.handover.state.items()}
        entry["handover"] = {
            "state": {
                name: [array.dtype.str, array.shape, array.tobytes().hex()] for name, array in state.items()
            },
            "useless_edges": finished.handover.useless_edges.tolist(),
        }
    return entry


def from_restart_entry(entry: Record) -> Finished:
    result = {spec.name: entry[spec.name] for spec in fields(Result)}
    others = {"format", "key", "round", "restart", "finished", "handover", *result}
    handover = None
    if stored := entry.get("handover"):
        state = {
            name: np.frombuffer(bytearray.fromhex(data), dtype).reshape(shape)
            for name, (dtype, shape, data) in stored["state"].items()
        }
        handover = Handover(state, np.array(stored["useless_edges"], np.int64))
    return Finished(Result(**result), {name: entry[name] for name in entry if name not in others}, handover)
