"""Make, or remake, the Makefile's virtual environment: ``environment.py FOLDER [--exact]``.

An environment that works is kept; with ``--exact``, only if this interpreter made it. Any Python
can parse this file, so that one that is too old is told so.
"""

import json
import os
import subprocess
import sys

OLDEST = (3, 11)
VERSION = sys.version.split()[0]
# Fails unless the environment has its packages: they go missing when its Python is upgraded.
PROBE = "import os, pip, sys; print(sys.version_info[:2], os.path.realpath(sys.base_prefix))"


def fits(folder, exact):  # type: (str, bool) -> bool
    python = os.path.join(folder, "bin", "python")
    try:
        with open(os.devnull, "w") as quiet:
            found = subprocess.check_output([python, "-c", PROBE], stderr=quiet).decode().strip()
    except (OSError, subprocess.CalledProcessError):
        return False
    version, _, prefix = found[1:].partition(") ")
    if tuple(map(int, version.split(","))) < OLDEST:
        return False
    return not exact or prefix == os.path.realpath(getattr(sys, "base_prefix", sys.prefix))


def main(folder, exact):  # type: (str, bool) -> None
    if not fits(folder, exact):
        if sys.version_info[:2] < OLDEST:
            sys.exit(
                "fp-thesis needs Python %d.%d or later, and %s is %s.\n"
                "Name a newer one, as in: make reproduce PYTHON=python3.13"
                % (OLDEST[0], OLDEST[1], sys.executable, VERSION)
            )
        # Only what is a virtual environment is ever emptied.
        stale = os.path.isfile(os.path.join(folder, "pyvenv.cfg"))
        print("%s %s with Python %s" % ("Rebuilding" if stale else "Making", folder, VERSION))
        if subprocess.call([sys.executable, "-m", "venv", folder] + ["--clear"] * stale):
            sys.exit(1)
    # The installed packages depend on this stamp, which changes only if the clone is moved.
    stamp, clone = os.path.join(folder, "made-for"), json.dumps(os.getcwd())
    with open(stamp, "a+") as file:
        file.seek(0)
        if file.read() != clone:
            file.truncate(0)
            file.write(clone)


if __name__ == "__main__":
    main(sys.argv[1], "--exact" in sys.argv)
