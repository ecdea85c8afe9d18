"""The port. `serve` holds it, so connections wait there while the web server restarts."""

import errno
import ipaddress
import socket
import time

import psutil

from opendlib.errors import StartupError

PATIENCE = 2  # seconds: a process that was just killed holds its port until its last thread ends


def listen(host: str, port: int) -> socket.socket:
    family, deadline = (
        socket.AF_INET6 if ":" in host else socket.AF_INET,
        time.monotonic() + PATIENCE,
    )
    try:
        while True:
            try:
                return socket.create_server((host, port), family=family, backlog=2048)
            except OSError as error:
                if error.errno != errno.EADDRINUSE or time.monotonic() > deadline:
                    raise
                time.sleep(0.1)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            advice = f"Port {port} is in use. Stop what uses it, or choose another with --port."
        elif error.errno == errno.EACCES:
            advice = f"Port {port} needs privileges. Choose one above 1023 with --port."
        else:
            advice = f"{host} is not an address of this machine. Choose another with --host."
        raise StartupError(advice) from error


def local_url(listener: socket.socket) -> str:
    address, port = listener.getsockname()[:2]
    if ipaddress.ip_address(address).is_unspecified:
        address = "::1" if ":" in address else "127.0.0.1"
    return f"http://{_in_url(address)}:{port}"


def host_names(host: str, listener: socket.socket) -> list[str]:
    """The names by which visitors can reach this socket."""
    bound = listener.getsockname()[0]
    names = [host, bound]
    if ipaddress.ip_address(bound).is_unspecified:
        names.append(socket.gethostname())
        names += [
            entry.address
            for entries in psutil.net_if_addrs().values()
            for entry in entries
            if entry.family in (socket.AF_INET, socket.AF_INET6)
        ]
    return [_in_url(name) for name in names]


def _in_url(host: str) -> str:
    return f"[{host}]" if ":" in host else host
