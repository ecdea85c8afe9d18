"""Gunicorn."""

import socket
from typing import Any

from django.conf import settings
from gunicorn.app.base import BaseApplication

from opendlib.wsgi import application


class WebServer(BaseApplication):  # type: ignore[misc]
    def __init__(self, listener: socket.socket) -> None:
        self._options = {
            "bind": f"fd://{listener.fileno()}",
            "workers": settings.WEB_WORKERS,
            # Threads, so that a slow download or upload holds up nobody and is never timed out.
            "worker_class": "gthread",
            "threads": 8,
            "graceful_timeout": 5,
            "limit_request_line": 8190,
            "logconfig_dict": settings.LOGGING,
            "control_socket_disable": True,
            "proc_name": "opendlib",
        }
        super().__init__()

    def load_config(self) -> None:
        for name, value in self._options.items():
            self.cfg.set(name, value)

    def load(self) -> Any:
        return application
