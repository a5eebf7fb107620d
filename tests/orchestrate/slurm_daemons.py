"""A real SLURM cluster of one node, on loopback and on ports of its own."""

import contextlib
import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

from tests.orchestrate.command import wait_until
from tests.tools import require

PROGRAMS = ("munged", "slurmctld", "slurmd", "sbatch")


class Slurm:
    def __init__(self, folder):
        self.env = os.environ | {"SLURM_CONF": str(folder / "slurm.conf")}

    def call(self, *command):
        return subprocess.run(command, env=self.env, capture_output=True, text=True, check=False).stdout

    def jobs(self, *filters):
        return self.call("squeue", "--noheader", "--format=%i", *filters).split()

    def cancel_all(self):
        self.call("scancel", f"--user={os.getuid()}")
        wait_until(lambda: not self.jobs())


@contextlib.contextmanager
def running_slurm():
    require(
        all(map(shutil.which, PROGRAMS)), "SLURM is absent: install slurmctld, slurmd, slurm-client and munge"
    )
    require(os.geteuid() == 0, "SLURM's daemons need root")
    with contextlib.ExitStack() as stack:
        # A short path, as that of a socket must be.
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="slurm")))
        slurm = Slurm(folder)
        (folder / "slurm.conf").write_text(_configuration(folder))
        (folder / "key").write_bytes(os.urandom(128))
        (folder / "key").chmod(0o600)

        def daemon(*command):
            process = subprocess.Popen(
                command, env=slurm.env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
            )
            stack.callback(process.wait, 30)
            stack.callback(process.terminate)

        files = (f"--{name}-file={folder / name}" for name in ("key", "pid", "seed"))
        daemon("munged", "--foreground", "--force", f"--socket={folder / 'munge'}", *files)
        wait_until((folder / "munge").exists)
        daemon("slurmctld", "-D", "-c")
        daemon("slurmd", "-D")
        wait_until(lambda: set(slurm.call("sinfo", "--noheader", "--format=%T").split()) == {"idle"})
        stack.callback(slurm.cancel_all)
        yield slurm


def _configuration(folder):
    host = socket.gethostname().partition(".")[0]
    with socket.create_server(("127.0.0.1", 0)) as first, socket.create_server(("127.0.0.1", 0)) as second:
        ports = first.getsockname()[1], second.getsockname()[1]
    settings = {
        "ClusterName": "test",
        "SlurmUser": "root",
        "AuthInfo": f"socket={folder / 'munge'}",
        "SlurmctldHost": f"{host}(127.0.0.1)",
        "SlurmctldPort": ports[0],
        "SlurmdPort": ports[1],
        "CommunicationParameters": "NoCtldInAddrAny,NoInAddrAny",
        **{
            name: folder / name
            for name in ("StateSaveLocation", "SlurmdSpoolDir", "SlurmctldPidFile", "SlurmdPidFile")
        },
        "ProctrackType": "proctrack/linuxproc",
        "MailProg": "/bin/true",
        "SelectType": "select/cons_tres",
        "SelectTypeParameters": "CR_CPU",
        "SchedulerParameters": "batch_sched_delay=0,sched_interval=1",
        "SlurmdParameters": "config_overrides",  # the node claims more cores than the machine has
        "KillWait": 5,
        "NodeName": f"{host} NodeAddr=127.0.0.1 CPUs=8 RealMemory=64000",
    }
    lines = [f"{name}={value}" for name, value in settings.items()]
    lines += [f"PartitionName=main Nodes={host} Default=YES", f"PartitionName=brief Nodes={host} MaxTime=1"]
    return "\n".join(lines) + "\n"
