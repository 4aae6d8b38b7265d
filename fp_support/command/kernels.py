"""Kernels that depend on nothing of the user's Jupyter, and that all end with the command."""

import os
import threading
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import zmq
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager

# Each kernel has a core to itself; threads inside the numerical libraries would fight over it.
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_PERSONAL = ("PYTHONSTARTUP", "MPLBACKEND")


def cores() -> int:
    """The cores that this process may use, which in a container may be few of the machine's."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Kernels:
    """The kernels of one command, so that an interrupt can end them all."""

    def __init__(self) -> None:
        self._processes: list[Any] = []
        self._lock = threading.Lock()
        self._stopped = False

    def manager(
        self, private: Path, cwd: Path | None, environment: Mapping[str, str]
    ) -> type[AsyncKernelManager]:
        """The manager of a kernel that works in ``cwd``, and keeps its own files in ``private``."""
        kernels = self
        variables = {name: x for name, x in os.environ.items() if name not in _PERSONAL}
        # An empty IPython folder, so that none of the user's start-up files runs.
        variables |= {**ONE_THREAD, "IPYTHONDIR": str(private), **environment}

        class Manager(AsyncKernelManager):
            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                # With no folders to search, "python3" is this very interpreter.
                self.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
                self.connection_file = str(private / "kernel.json")
                socket = str(private / "k")
                if os.name == "posix" and zmq.has("ipc") and len(os.fsencode(socket)) < 95:
                    self.transport, self.ip = "ipc", socket
                await super().start_kernel(**options | {"env": variables, "cwd": cwd})
                kernels.watch(getattr(self.provisioner, "process", None))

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
