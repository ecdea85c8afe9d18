"""OpenDLib beside bare scripts that do the least possible, in one run: docs/performance.md."""
