"""Runs the program that the package carries, and reads what it prints under --json."""

import contextlib
import json
import os
import re
import shlex
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from equipath._relay import Relay
from equipath.adapter import Json, as_json

Case = Mapping[str, Any] | str | os.PathLike[str]
Solver = Callable[[Json], Json] | str | list[str]

BAD_INPUT = 2
INTERRUPTED = 130
PARENT = "EQUIPATH_PARENT"  # the program ends, with its solvers, when this process has gone
VERDICT = re.compile(r"^\[\d+/\d+\] .*\n", re.MULTILINE)  # as each case ends


class InputError(ValueError):
    """A case or an option is wrong. The message names the place."""


def program() -> Path:
    """The `equipath` program. A source folder has none, and takes the one that EQUIPATH names."""
    carried = Path(__file__).parent / "bin" / "equipath"
    if carried.exists() or "EQUIPATH" not in os.environ:
        return carried
    return Path(os.environ["EQUIPATH"])


def environment() -> dict[str, str]:
    """The program looks for the optional solvers in the Python that runs this package."""
    return {"EQUIPATH_PYTHON": sys.executable, **os.environ}


def _flags(options: Mapping[str, Any]) -> Iterator[str]:
    def word(value: Any) -> str:
        return str(value).lower() if isinstance(value, bool) else str(value)

    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if value is True:
            yield flag
        elif isinstance(value, Mapping):
            yield from (f"{flag}={key}={word(item)}" for key, item in value.items())
        elif isinstance(value, list | tuple):
            yield from (f"{flag}={item}" for item in value)
        elif value is not None and value is not False:
            yield f"{flag}={value}"


def _paths(cases: Iterable[Case], folder: Path) -> Iterator[str]:
    for number, case in enumerate(cases, 1):
        if isinstance(case, Mapping):
            path = folder / f"case-{number}.json"
            path.write_text(as_json(dict(case)))
            yield str(path)
        else:
            name = os.fspath(case)
            yield "./" + name if name.startswith("-") else name


def call(command: str, cases: Iterable[Case], solver: Solver | None, **options: Any) -> Json:
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="equipath-")))
        relay = None
        if callable(solver):
            relay = stack.enter_context(Relay(solver, folder, float(options.get("timeout") or 60)))
            options |= {"solver_command": shlex.join(relay.words), "jobs": None}
            options |= {"jobs": 1} if command in ("verify", "hunt") or "study" in command else {}
        elif isinstance(solver, list):
            options["solver_command"] = shlex.join(map(str, solver))
        else:
            options["solver"] = solver
        words = [
            str(program()),
            *command.split(),
            *_paths(cases, folder),
            "--json",
            *_flags(options),
        ]
        with (folder / "out").open("wb") as out, (folder / "err").open("wb") as err:
            process = subprocess.Popen(
                words,
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=err,
                env=environment() | {PARENT: str(os.getpid())},
            )
        try:
            if relay:
                relay.serve(lambda: process.poll() is None)
            process.wait()
        except BaseException:
            process.send_signal(signal.SIGINT)  # it then ends its children and removes its files
            process.wait()
            raise
        printed = (folder / "out").read_bytes()
        said = (folder / "err").read_text(errors="replace").replace(f"{folder}/", "")
    said = VERDICT.sub("", said)
    if process.returncode == INTERRUPTED:
        raise KeyboardInterrupt
    if process.returncode == BAD_INPUT:
        raise InputError(said.strip())
    if not printed:
        raise RuntimeError(said.strip() or f"equipath ended with status {process.returncode}")
    sys.stderr.write(said)
    document: Json = json.loads(printed)
    if relay and "solver" in document and isinstance(document["solver"], str):
        document["solver"] = relay.name
    return document
