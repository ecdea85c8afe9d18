"""Gunicorn's settings, other than its socket and number of workers."""

preload_app = True
# Threads, so that a slow download or upload holds up nobody else and is never timed out.
worker_class = "gthread"
threads = 8
graceful_timeout = 5
limit_request_line = 8190
loglevel = "warning"
control_socket_disable = True
