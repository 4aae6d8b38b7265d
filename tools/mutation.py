"""Plant a 1 % error in each computing module, and see that nbval and pytest each catch it.

``python -m tools.mutation [PART_OF_A_PATH ...]``. The errors are listed in tools/mutations/,
and are planted one at a time in a copy of the checkout.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from fp_support.book.catalogue import ROOT, notebooks
from fp_support.command.kernels import ONE_THREAD, cores

Mutation = dict[str, str]
Check = tuple[str, ...]

_COPIED = ("fp_support", "notebooks", "data", "docs", "tests", "tools")


def mutations() -> list[Mutation]:
    lists = sorted(Path(__file__).with_name("mutations").glob("*.toml"))
    return [m for path in lists for m in tomllib.loads(path.read_text("utf-8"))["mutation"]]


def checks(mutation: Mutation) -> dict[str, Check]:
    found = {"pytest": tuple(mutation["tests"].split())}
    if "notebook" in mutation:  # some modules serve only a reader's own program
        notebook = notebooks([mutation["notebook"]])[0].path.relative_to(ROOT)
        found["nbval"] = ("--nbval", "--nbval-current-env", str(notebook))
    return found


def exit_code(check: Check, mutation: Mutation | None = None) -> int:
    """Run one check in a fresh copy: 0 if it passes, 1 if it fails, more if it cannot run."""
    with tempfile.TemporaryDirectory() as folder:
        for name in _COPIED:
            shutil.copytree(ROOT / name, Path(folder, name), ignore=shutil.ignore_patterns("*.pyc"))
        shutil.copy(ROOT / "pyproject.toml", folder)
        if mutation:
            path = Path(folder, mutation["file"])
            planted = path.read_text("utf-8").replace(mutation["old"], mutation["new"])
            path.write_text(planted, "utf-8")
        return subprocess.run(
            [sys.executable, "-m", "pytest", "--exitfirst", *check],
            cwd=folder,
            env=os.environ | ONE_THREAD | {"PYTHONPATH": folder},
            capture_output=True,
        ).returncode


def main(parts: list[str]) -> int:
    chosen = [m for m in mutations() if not parts or any(part in m["file"] for part in parts)]
    with ThreadPoolExecutor(cores()) as pool:
        # A check that fails anyway would seem to catch everything.
        controls = sorted({check for mutation in chosen for check in checks(mutation).values()})
        for check, code in zip(controls, pool.map(exit_code, controls)):
            if code:
                pool.shutdown(cancel_futures=True)
                sys.exit(f"pytest {' '.join(check)} fails with no error planted")
        cases = [(check, m, name) for m in chosen for name, check in checks(m).items()]
        missed = 0
        for (_, m, name), code in zip(cases, pool.map(lambda case: exit_code(*case[:2]), cases)):
            missed += code != 1
            print(f"{'caught' if code == 1 else 'MISSED'} by {name:6}  {m['file']}", flush=True)
    print(
        f"{len(chosen)} errors planted; {len(cases) - missed} of {len(cases)} checks caught theirs"
    )
    return int(missed > 0 or not chosen)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
