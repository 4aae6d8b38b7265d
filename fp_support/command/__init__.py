"""The ``fp-thesis`` command: running and copying notebooks, and publishing their files."""
