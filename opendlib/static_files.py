import functools

from django.contrib.staticfiles.storage import StaticFilesStorage


class StaticFiles(StaticFilesStorage):
    def __init__(self) -> None:
        super().__init__()
        # Every page asks for the same few addresses.
        self.url = functools.lru_cache(self.url)  # type: ignore[method-assign]
