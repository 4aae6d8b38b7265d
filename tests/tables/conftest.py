from tests.records.conftest import saved

__all__ = ["saved"]
