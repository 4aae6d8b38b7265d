"""Run notebooks through papermill, side by side, each in a kernel of its own."""

import hashlib
import json
import logging
import os
import re
import tempfile
import threading
import time
from collections.abc import Generator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import nbformat
import papermill
import zmq
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager

from fp_support.book.catalogue import Notebook
from fp_support.book.scorecard import Row
from fp_support.book.session import RENEW, REPORT, STAGE

# Each kernel has a core to itself; threads inside the numerical libraries would fight over it.
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


@dataclass
class Run:
    """What one notebook produced, or the ``error`` that stopped it."""

    notebook: Notebook
    seconds: float = 0.0
    error: str = ""
    executed: Any = None
    files: dict[str, bytes] = field(default_factory=dict)
    report: list[dict[str, Any]] = field(default_factory=list)

    def reported(self, topic: str) -> list[dict[str, Any]]:
        return [entry for entry in self.report if entry["topic"] == topic]

    @property
    def scores(self) -> list[Row]:
        return list({entry["row"]["id"]: entry["row"] for entry in self.reported("score")}.values())

    @property
    def drifted(self) -> list[str]:
        """The items that no longer match their stored references."""
        return [entry["item"] for entry in self.reported("reference") if not entry["same"]]

    @property
    def warnings(self) -> list[str]:
        """The distinct warnings that the notebook showed."""
        cells = self.executed.cells if self.executed else []
        outputs = (output for cell in cells for output in cell.get("outputs", []))
        text = "".join(output.text for output in outputs if output.get("name") == "stderr")
        return list(dict.fromkeys(re.findall(r"Warning: (.+)", text)))


class _Kernels:
    """The kernels of one command, so that an interrupt can end them all."""

    def __init__(self) -> None:
        self._processes: list[Any] = []
        self._lock = threading.Lock()
        self._stopped = False

    def manager(self, folder: Path, environment: Mapping[str, str]) -> type[AsyncKernelManager]:
        kernels = self

        class Manager(AsyncKernelManager):
            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                # With no folders to search, "python3" is this very interpreter.
                self.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
                self.connection_file = str(folder / "kernel.json")
                socket = str(folder / "k")
                if os.name == "posix" and zmq.has("ipc") and len(os.fsencode(socket)) < 95:
                    self.transport, self.ip = "ipc", socket
                await super().start_kernel(**options, env={**os.environ, **environment})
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


def run_all(
    notebooks: list[Notebook], parameters: Mapping[str, Any], jobs: int, renew: bool = False
) -> Generator[Run, None, None]:
    """Yield each run as it ends. A notebook gets those ``parameters`` that it declares."""
    logging.getLogger("papermill").setLevel(logging.CRITICAL)  # a failure is reported once, by us
    kernels, pool = _Kernels(), ThreadPoolExecutor(jobs)
    try:
        # The largest go first, so that no core waits for a long one at the end.
        ordered = sorted(notebooks, key=lambda notebook: -notebook.path.stat().st_size)
        futures = [pool.submit(_run, notebook, parameters, kernels, renew) for notebook in ordered]
        for future in as_completed(futures):
            yield future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        kernels.stop()
        pool.shutdown()


def _run(notebook: Notebook, parameters: Mapping[str, Any], kernels: _Kernels, renew: bool) -> Run:
    run, began = Run(notebook), time.perf_counter()
    with tempfile.TemporaryDirectory(prefix="fp-", ignore_cleanup_errors=True) as folder:
        (stage := Path(folder, "out")).mkdir()
        environment = ONE_THREAD | {STAGE: str(stage), RENEW: "1" if renew else ""}
        declared = notebook.parameters
        try:
            executed = papermill.execute_notebook(
                nbformat.read(notebook.path, as_version=4),
                None,
                parameters={name: x for name, x in parameters.items() if name in declared},
                kernel_name="python3",
                language="python",
                progress_bar=False,
                kernel_manager_class=kernels.manager(Path(folder), environment),
                shutdown_kernel="immediate",
            )
        except papermill.PapermillExecutionError as error:
            first_line = error.source.strip().partition("\n")[0]
            cause = " ".join(re.sub(r"\x1b\[[\d;]*m", "", error.evalue).split())
            run.error = f"code cell {error.exec_count} ({first_line}): {error.ename}: {cause}"
        except (RuntimeError, OSError) as error:
            run.error = f"the kernel stopped: {error}"
        else:
            run.executed = _tidied(executed)
            run.files = {path.name: path.read_bytes() for path in sorted(stage.iterdir())}
            run.report = [json.loads(line) for line in run.files.pop(REPORT, b"").splitlines()]
    run.seconds = time.perf_counter() - began
    return run


def _tidied(executed: Any) -> Any:
    """Without timestamps, versions or widget state, so that two runs give the same file."""
    executed.metadata = nbformat.from_dict(_METADATA)
    for cell in executed.cells:
        tags = cell.metadata.get("tags")
        cell.metadata = nbformat.from_dict({"tags": tags} if tags else {})
        if tags and "injected-parameters" in tags:
            cell.id = "injected-parameters"
    return executed


def notebook_bytes(notebook: Any) -> bytes:
    return (nbformat.writes(notebook) + "\n").encode()


def source_hash(notebook: Any) -> str:
    """A fingerprint of what a person can edit in a notebook."""
    sources = ["".join(cell["source"]) for cell in notebook["cells"]]
    return hashlib.sha256(json.dumps(sources).encode()).hexdigest()
