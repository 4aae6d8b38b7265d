import pytest


@pytest.fixture
def saved(tmp_path):
    """Write text or bytes to a file whose name says nothing of its format."""

    def save(content, encoding="utf-8"):
        path = tmp_path / "motion.dat"
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return save
