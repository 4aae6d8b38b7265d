"""Kernels that depend on nothing of the user's Jupyter, and that all end with the command."""

import os
import sys
import threading
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import zmq
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_client.provisioning import LocalProvisioner

from fp_support.command.template import Template

# Each kernel has a core to itself; threads inside the numerical libraries would fight over it.
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_PERSONAL = ("PYTHONSTARTUP", "MPLBACKEND")


def cores() -> int:
    """The cores that this process may use, which in a container may be few of the machine's."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Kernels:
    """The kernels of one command, so that an interrupt can end them all.

    If they are ``many``, those that work in the command's folder are forked from a template. That
    is safe only on Linux.
    """

    def __init__(self, many: bool) -> None:
        self._variables = {x: os.environ[x] for x in os.environ if x not in _PERSONAL} | ONE_THREAD
        self._template = Template(self._variables) if many and sys.platform == "linux" else None
        self._processes: list[Any] = []
        self._lock = threading.Lock()
        self._stopped = False

    def manager(
        self, private: Path, cwd: Path | None, environment: Mapping[str, str]
    ) -> type[AsyncKernelManager]:
        """The manager of a kernel that works in ``cwd``, and keeps its own files in ``private``."""
        kernels, template = self, None if cwd else self._template
        # An empty IPython folder, so that none of the user's start-up files runs.
        own = {"IPYTHONDIR": str(private), **environment}
        variables = self._variables | own

        class Provisioner(LocalProvisioner):
            async def launch_kernel(self, cmd: list[str], **options: Any) -> Any:
                fork: Any = template and template.fork(cmd[cmd.index("-f") :], own)
                if not fork:
                    return await super().launch_kernel(cmd, **options)
                self.process, self.pid, self.pgid = fork, fork.pid, fork.pid
                return self.connection_info

        class Manager(AsyncKernelManager):
            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                # With no folders to search, "python3" is this very interpreter.
                self.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
                self.provisioner = Provisioner(kernel_spec=self.kernel_spec, parent=self)
                self.connection_file = str(private / "kernel.json")
                socket = str(private / "k")
                if os.name == "posix" and zmq.has("ipc") and len(os.fsencode(socket)) < 95:
                    self.transport, self.ip = "ipc", socket
                await super().start_kernel(**options | {"env": variables, "cwd": cwd})
                kernels.watch(self.provisioner.process)

        return Manager

    def watch(self, process: Any) -> None:
        with self._lock:
            self._processes.append(process)
            if self._stopped:
                process.kill()

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
            for process in self._processes:
                process.kill()

    def close(self) -> None:
        """Once the kernels have ended."""
        if self._template:
            self._template.close()
