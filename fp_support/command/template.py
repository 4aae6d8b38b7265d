"""A process that imports the libraries once, and from which each kernel is then forked.

Importing them takes a third of a chapter's time. This file is also that process's script, so it
imports nothing of the package.
"""

import gc
import json
import os
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Mapping
from contextlib import suppress
from importlib import import_module
from pathlib import Path

_LIBRARIES = (
    *("ipykernel.kernelapp", "ipykernel.debugger", "pandas", "scipy.optimize", "scipy.interpolate"),
    *("matplotlib.pyplot", "matplotlib.backends.backend_pdf"),
)


class Fork:
    """A kernel that is the template's child and not ours, with what Jupyter uses of a ``Popen``."""

    stdin = stdout = stderr = None

    def __init__(self, pid: int) -> None:
        self.pid, self._ended = pid, False

    def send_signal(self, number: int) -> None:
        try:
            if not self._ended:  # or its id may be another process's by now
                os.kill(self.pid, number)
        except ProcessLookupError:
            self._ended = True

    def kill(self) -> None:
        self.send_signal(signal.SIGKILL)

    def poll(self) -> int | None:
        self.send_signal(0)
        return 0 if self._ended else None

    wait = poll  # Jupyter waits only once it has polled to the end


class Template:
    """The command's end of it. It ends when the command does, and its kernels follow."""

    def __init__(self, environment: Mapping[str, str]) -> None:
        ours, theirs = socket.socketpair()
        # A kernel would choose this backend, but too late: matplotlib reads it on import.
        variables = {**environment, "MPLBACKEND": "module://matplotlib_inline.backend_inline"}
        with ours, theirs:
            self._process = subprocess.Popen(
                [sys.executable, __file__],
                stdin=theirs.fileno(),
                env=variables,
                start_new_session=True,
            )
            self._line, self._lock = ours.makefile("rwb", buffering=0), threading.Lock()

    def fork(self, arguments: list[str], environment: Mapping[str, str]) -> Fork | None:
        """A kernel with these command-line ``arguments``, or None if the template has given up."""
        with self._lock, suppress(OSError, ValueError):
            self._line.write(json.dumps([arguments, environment]).encode() + b"\n")
            return Fork(int(self._line.readline()))
        return None

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        self._line.close()


def _serve() -> None:
    """Fork for each request, and answer with the child's id. Only a child ever returns."""
    del sys.path[0]  # this folder
    os.environ["JPY_PARENT_PID"] = str(os.getpid())  # a kernel ends when that process has
    os.environ["PYDEVD_DISABLE_FILE_VALIDATION"] = "1"  # or the debugger prints a caution
    gc.disable()
    with suppress(Exception):  # a kernel will meet the same fault, and report it in its cell
        for name in _LIBRARIES:
            import_module(name)
    gc.freeze()  # so that no child copies the libraries' pages just to collect its garbage
    gc.enable()
    if len(list(Path("/proc/self/task").glob("*"))) != 1:
        sys.exit()  # a library has started a thread, whose locks a fork would leave held
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # the system then clears away those that end
    for request in sys.stdin:
        if pid := os.fork():
            os.write(0, b"%d\n" % pid)
            continue
        os.setsid()
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        sys.argv[1:], environment = json.loads(request)
        os.environ.update(environment)
        return
    sys.exit()


if __name__ == "__main__":
    _serve()
    import_module("ipykernel.kernelapp").launch_new_instance()
