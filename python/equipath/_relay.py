"""Lets the program call a function of this process as if it were a command.

The command is _relay_command.py, which reaches this process through a socket in a private folder.
"""

import contextlib
import json
import os
import signal
import socket
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, Self


class _Overdue(BaseException):
    """No Exception, since a solver may catch those and try again."""


@contextlib.contextmanager
def _time_limit(seconds: float) -> Iterator[None]:
    """Only the main thread can be interrupted, and a timer that is running stays as it is."""
    if threading.current_thread() != threading.main_thread() or any(
        signal.getitimer(signal.ITIMER_REAL)
    ):
        yield
        return

    def expire(*_: object) -> None:
        raise _Overdue

    handler = signal.signal(signal.SIGALRM, expire)
    signal.setitimer(signal.ITIMER_REAL, max(seconds, 1e-3))
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)


@contextlib.contextmanager
def _address(folder: Path) -> Iterator[str]:
    """A socket's address has room for 107 bytes, which the folder's own name may exceed."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        yield f"/proc/self/fd/{descriptor}/socket"
    finally:
        os.close(descriptor)


class Relay:
    def __init__(self, function: Callable[[Any], Any], folder: Path, seconds: float) -> None:
        self.function, self.seconds = function, seconds
        self.name: str = getattr(getattr(function, "function", function), "__name__", "function")
        command = Path(__file__).with_name("_relay_command.py")
        self.words = [sys.executable, "-I", "-S", str(command), str(folder)]
        self.server = socket.socket(socket.AF_UNIX)
        with _address(folder) as address:
            self.server.bind(address)
        self.server.listen()
        self.server.settimeout(0.02)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.server.close()

    def serve(self, running: Callable[[], bool]) -> None:
        """Calls the function in this thread, for one case at a time."""
        while running():
            try:
                connection, _ = self.server.accept()
            except TimeoutError:
                continue
            # A command that was out of time has been killed, and takes no reply.
            with contextlib.suppress(ConnectionError, _Overdue), connection:
                with connection.makefile("rb") as stream:
                    case = stream.read()
                with _time_limit(self.seconds):
                    reply = self._reply(case)
                connection.sendall(reply.encode(errors="replace"))

    def _reply(self, case: bytes) -> str:
        """The exit status as one digit, and then the result or the traceback."""
        from equipath.adapter import as_json

        try:
            result = self.function(json.loads(case))
            if isinstance(result, dict) and isinstance(result.get("solver", {}), dict):
                result = result | {"solver": {"name": self.name} | result.get("solver", {})}
            return "0" + as_json(result)
        except (Exception, SystemExit):
            return "1" + traceback.format_exc()
