from apps.transfer.admin import documents, runs

__all__ = ["documents", "runs"]
