"""Run notebooks through papermill, side by side, each in a kernel of its own."""

import hashlib
import json
import logging
import math
import re
import tempfile
import threading
import time
from collections.abc import Generator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import nbformat
import papermill

from fp_support.book.catalogue import Notebook
from fp_support.book.scorecard import Row
from fp_support.book.session import FORMATS, RENEW, REPORT, STAGE, STYLE
from fp_support.command.kernels import Kernels
from fp_support.command.parameters import with_values

FIGURE_FORMATS = ("png", "svg", "pdf")  # in the order in which the gallery prefers them
_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


@dataclass(frozen=True)
class Settings:
    """How the notebooks of one command are run."""

    formats: tuple[str, ...] = ("png", "pdf")
    style: str = "book"
    timeout: float = 300  # seconds, for each cell
    renew: bool = False  # the results are to become the references


_USUAL = Settings()


@dataclass(eq=False)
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
    def items(self) -> list[dict[str, Any]]:
        """Its figures and tables, each once."""
        return list({entry["item"]: entry for entry in self.reported("item")}.values())

    @property
    def scores(self) -> list[Row]:
        return list({entry["row"]["id"]: entry["row"] for entry in self.reported("score")}.values())

    @property
    def changed(self) -> bool:
        """Whether parameters other than the book's kept it from being compared."""
        uncompared = [entry for entry in self.reported("begin") if not entry["compared"]]
        return any(entry["changed"] or self.notebook.in_the_book for entry in uncompared)

    @property
    def drifted(self) -> list[str]:
        """The items that differ from their references. The book's own must match today's."""
        unmatched = [entry for entry in self.reported("reference") if not entry["same"]]
        return [
            entry["item"] for entry in unmatched if self.notebook.in_the_book or entry["differs"]
        ]

    @property
    def outputs(self) -> list[Any]:
        cells = self.executed.cells if self.executed else []
        return [output for cell in cells for output in cell.get("outputs", [])]

    @property
    def warnings(self) -> list[str]:
        """The distinct warnings that Python gave."""
        text = "".join(output.text for output in self.outputs if output.get("name") == "stderr")
        return list(dict.fromkeys(re.findall(r"Warning: (.+)", text)))

    def shown(self, role: str) -> list[str]:
        """The Markdown of each distinct ``answer`` or ``warning`` from ``book.answer``."""
        outputs = (x for x in self.outputs if x.get("metadata", {}).get("role") == role)
        return list(dict.fromkeys(output.data["text/markdown"] for output in outputs))


def run_all(
    notebooks: list[Notebook],
    parameters: Mapping[str, Any],
    jobs: int,
    settings: Settings = _USUAL,
) -> Generator[Run, None, None]:
    """Yield each run as it ends. A notebook gets those ``parameters`` that it declares."""
    for name in ("papermill", "asyncio"):  # a failure is reported once, by us
        logging.getLogger(name).setLevel(logging.CRITICAL)
    kernels = Kernels(many=sum(notebook.in_the_book for notebook in notebooks) > jobs)
    # One more kernel starts than may run, so that no core waits for a handshake.
    pool, turns = ThreadPoolExecutor(jobs + 1), threading.Semaphore(jobs)
    try:
        # The longest go first, so that no core waits for a long one at the end.
        ordered = sorted(notebooks, key=_effort, reverse=True)
        futures = [pool.submit(_run, one, parameters, settings, kernels, turns) for one in ordered]
        for future in as_completed(futures):
            yield future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        kernels.stop()
        pool.shutdown()
        kernels.close()


def _effort(notebook: Notebook) -> tuple[int, int]:
    """Most of the time goes to drawing, so count the stored pictures."""
    content = notebook.path.read_bytes()
    return content.count(b'"image/png": "'), len(content)


def _run(
    notebook: Notebook,
    parameters: Mapping[str, Any],
    settings: Settings,
    kernels: Kernels,
    turns: threading.Semaphore,
) -> Run:
    run, began = Run(notebook), time.perf_counter()

    def take_turn(**_: Any) -> None:
        nonlocal began
        stack.enter_context(turns)
        began = time.perf_counter()

    private = tempfile.TemporaryDirectory(prefix="fp-", ignore_cleanup_errors=True)
    with private as folder, ExitStack() as stack:
        (stage := Path(folder, "out")).mkdir()
        environment = {STAGE: str(stage), RENEW: "1" * settings.renew, STYLE: settings.style}
        environment[FORMATS] = " ".join(settings.formats)
        # A reader's notebook works in its own folder, as it does in JupyterLab.
        cwd = None if notebook.in_the_book else notebook.path.parent
        kernel = kernels.manager(Path(folder), cwd, environment)
        options = {"kernel_manager_class": kernel, "on_notebook_start": take_turn}
        _execute(run, parameters, settings.timeout, options)
        if not run.error:
            run.files = {path.name: path.read_bytes() for path in sorted(stage.iterdir())}
            run.report = [json.loads(line) for line in run.files.pop(REPORT, b"").splitlines()]
    run.seconds = time.perf_counter() - began
    return run


def _execute(run: Run, values: Mapping[str, Any], timeout: float, options: dict[str, Any]) -> None:
    """Give ``run`` its executed notebook, or the error that says where it stopped and why."""
    sources: list[str] = []
    replies: dict[str, Any] = {}  # the kernel's have the cause of a failure, even if no output does
    try:
        executed = papermill.execute_notebook(
            _unexecuted(run.notebook, values),
            None,
            kernel_name="python3",
            language="python",
            progress_bar=False,
            shutdown_kernel="immediate",
            execution_timeout=math.ceil(timeout),
            on_cell_execute=lambda cell, **_: sources.append(cell.source),
            on_cell_error=lambda cell, execute_reply, **_: replies.update(
                {cell.source: execute_reply["content"]}
            ),
            **options,
        )
        run.executed = _tidied(executed)
    except papermill.PapermillExecutionError as error:
        fault = replies.get(error.source, vars(error))
        cause = " ".join(re.sub(r"\x1b\[[\d;]*m", "", fault["evalue"]).split())
        run.error = f"{_cell(error.exec_count, error.source)}: {fault['ename']}: {cause}"
    except TimeoutError:
        where = _cell(len(sources), sources[-1]) if sources else "the kernel"
        run.error = f"{where} timed out after {timeout:g} s; --timeout allows longer"
    except (RuntimeError, OSError) as error:
        where = f", in {_cell(len(sources), sources[-1])}" if sources else ""
        run.error = f"the kernel stopped: {error}{where}"
    except (nbformat.ValidationError, AttributeError) as error:  # a part of it is missing
        run.error = f"it is not a valid notebook: {str(error).splitlines()[0]}"


def _unexecuted(notebook: Notebook, parameters: Mapping[str, Any]) -> Any:
    """With ``parameters``, and no stored outputs, which papermill would copy, check and discard."""
    node = nbformat.read(notebook.path, as_version=4)
    for cell in (cell for cell in node.cells if cell.cell_type == "code"):
        cell.source, cell.outputs = with_values(cell, parameters), []
    return node


def _cell(count: int, source: str) -> str:
    return f"code cell {count} ({[*source.strip().splitlines(), ''][0]})"


def _tidied(executed: Any) -> Any:
    """Without timestamps, versions or widget state, so that two runs give the same file."""
    executed.metadata = nbformat.from_dict(_METADATA)
    for cell in executed.cells:
        kept = {key: x for key in ("jupyter", "tags") if (x := cell.metadata.get(key))}
        cell.metadata = nbformat.from_dict(kept)  # "jupyter" says whether the source is folded
    return executed


def notebook_bytes(notebook: Any) -> bytes:
    return (nbformat.writes(notebook) + "\n").encode()


def source_hash(notebook: Any) -> str:
    """A fingerprint of what a person can edit in a notebook."""
    sources = ["".join(cell["source"]) for cell in notebook["cells"]]
    return hashlib.sha256(json.dumps(sources).encode()).hexdigest()
