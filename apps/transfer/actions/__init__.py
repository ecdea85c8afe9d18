from apps.transfer.actions.importing import Import, Options

__all__ = ["Import", "Options"]
