"""Imports a solver once, and runs each script in a fork of that process.

usage: warm_python.py serve MODULE,...  until the file `socket` in the working folder is removed
       warm_python.py run FOLDER        acts as `python model.py`, by the server in FOLDER

Importing a solver takes up to a second, and solving a small model a hundredth of that. Each run
still has a process of its own, in the group of the one that asked, and ends when that one does.
"""

import os
import sys
from _socket import AF_UNIX, socket  # the module `socket` takes longer to import than all the rest

SCRIPT = "model.py"


def run_script(folder: bytes) -> int:
    import runpy
    import traceback

    os.chdir(folder)
    for number, name in ((1, "stdout.txt"), (2, "stderr.txt")):
        os.dup2(os.open(name, os.O_WRONLY | os.O_APPEND), number)
    sys.argv = [SCRIPT]
    try:
        runpy.run_path(SCRIPT, run_name="__main__")
    except BaseException:
        traceback.print_exc()
        return 1
    finally:
        sys.stdout.flush()
        sys.stderr.flush()
    return 0


def attend(connection: int) -> None:
    import fcntl
    import signal

    group, _, folder = os.read(connection, 65536).partition(b" ")
    os.setpgid(0, int(group))
    # The group gets SIGIO, which ends it, once the other side has closed.
    fcntl.fcntl(connection, fcntl.F_SETOWN, -int(group))
    fcntl.fcntl(connection, fcntl.F_SETFL, os.O_ASYNC)
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    if not (child := os.fork()):
        os._exit(run_script(folder))
    os.write(connection, b"%d" % os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))


def serve(modules: list[str]) -> None:
    import importlib
    import pathlib
    import select
    import signal
    import socket

    server = socket.socket(AF_UNIX)
    server.bind("unready")
    server.listen()
    pathlib.Path("unready").rename("socket")
    for module in [*modules, "dataclasses", "json", "pkgutil", "runpy", "traceback"]:
        importlib.import_module(module)
    sys.stdout.flush()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # nothing waits for these children
    while os.access("socket", os.F_OK):
        if not select.select([server], [], [], 0.02)[0]:
            continue
        with server.accept()[0] as connection:
            if not os.fork():
                try:
                    attend(connection.fileno())
                finally:
                    os._exit(0)


def run(server: str) -> None:
    folder, connection = os.getcwdb(), socket(AF_UNIX)  # noqa: PTH109
    try:
        os.chdir(server)  # an address has room for only 107 bytes
        connection.connect("socket")
        connection.sendall(b"%d %s" % (os.getpgrp(), folder))
        status = int(connection.recv(16))
    except (OSError, ValueError):  # there is no server any more
        os.chdir(folder)
        os.execv(sys.executable, [sys.executable, SCRIPT])
    if status < 0:
        os.kill(os.getpid(), -status)
    os._exit(status)


if __name__ == "__main__":
    serve(sys.argv[2].replace(",", " ").split()) if sys.argv[1] == "serve" else run(sys.argv[2])
