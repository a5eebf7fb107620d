"""What the scheduler and the workers that cutlab starts have in common."""

import logging
from pathlib import Path

import dask
from distributed import Security

LOOPBACK = "127.0.0.1"


def configure_dask() -> None:
    dask.config.set(
        {
            # The dispatcher counts attempts and bounds the tasks in flight itself.
            "distributed.scheduler.allowed-failures": 0,
            "distributed.scheduler.worker-saturation": float("inf"),
            "distributed.scheduler.active-memory-manager.start": False,
            # Not the proxy, which would let anyone on the machine reach the workers' network.
            "distributed.scheduler.http.routes": [
                f"distributed.http.{name}"
                for name in ("scheduler.info", "scheduler.json", "health", "statics")
            ],
            "distributed.worker.http.routes": [],
            "distributed.worker.profile.enabled": False,
            "distributed.diagnostics.nvml": False,
            # Dask would otherwise walk the stack and read source files at each submission.
            "distributed.diagnostics.computations.nframes": 0,
        }
    )
    # Lost workers are routine here, and the driver reports what matters of them.
    for name in ("distributed", "tornado", "bokeh", "asyncio"):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL + 1)


def security_from(pem: Path) -> Security:
    """One file holds the sweep's key and its self-signed certificate, which is also the only one trusted."""
    certificates = {f"tls_{role}_cert": str(pem) for role in ("scheduler", "worker", "client")}
    return Security(require_encryption=True, tls_ca_file=str(pem), **certificates)
