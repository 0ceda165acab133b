"""usage: _relay_command.py FOLDER CASE

Passes a case to the socket in FOLDER, and prints what comes back. It starts once for each run of
the solver, so it imports only what is built into Python.
"""

import posix
import sys
from _socket import AF_UNIX, SHUT_WR, socket

with open(sys.argv[-1], "rb") as file:  # noqa: PTH123
    case = file.read()
posix.chdir(sys.argv[1])  # an address has room for only 107 bytes
connection = socket(AF_UNIX)
connection.connect("socket")
connection.sendall(case)
connection.shutdown(SHUT_WR)
reply = b"".join(iter(lambda: connection.recv(1 << 16), b""))
reply = reply or b"1the function gave no answer in time"
status = int(reply[:1])
(sys.stderr if status else sys.stdout).buffer.write(reply[1:])
sys.exit(status)
