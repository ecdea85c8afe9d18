from tests.index.conftest import engine

__all__ = ["engine"]
