"""usage: python -m opensees_import record|run SCRIPT PROGRAM LINE MODEL

Leaves outcome.json in the working folder: the recorded case, or the state that OpenSeesPy reaches,
or an error. PROGRAM is Equipath. The script is stopped at LINE, and after its MODEL-th model,
unless these are 0.
"""

import json
import os
import sys
import tempfile
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

from .real import RealOpenSees
from .recorder import MOST_ANALYSES, Recorder
from .scripts import Place, ScriptError, modernised, run_python, run_tcl
from .words import Json, RefusedError, Word

Backend = Recorder | RealOpenSees
# What a reader raises for arguments that make no sense, such as a patch of no cells.
BAD_ARGUMENTS = (ArithmeticError, LookupError, OSError, TypeError, ValueError)


class Limits(NamedTuple):
    line: int
    model: int


class Session:
    """One run of the script, in a process of its own, which `finish` ends wherever it is."""

    def __init__(self, script: Path, backend: Backend, limits: Limits, output: int) -> None:
        self.script, self.backend, self.limits, self.output = script, backend, limits, output
        self.model = 1
        self.analysed_at = 0  # the line of the main script

    def finish(self, error: str = "") -> NoReturn:
        if self.model < self.limits.model:
            error = error or f"{self.script.name}: there is no model {self.limits.model}"
        try:
            outcome = self.backend.outcome()
        except RefusedError as refusal:
            outcome, error = {}, error or f"{self.script.name}: {refusal}"
        with os.fdopen(self.output, "w") as stream:
            json.dump(outcome | {"error": error, "made_up": self.backend.made_up}, stream)
        os._exit(0)

    def fail(self, place: Place, cause: str) -> NoReturn:
        if 0 < self.limits.line <= place.top_line:
            self.finish()
        hint = f"\nto take the analyses before it, give --stop-at {place.top_line}"
        self.finish(f"{place.text}: {cause}{hint if 0 < self.analysed_at < place.top_line else ''}")

    def handle(self, command: str, words: list[Word], place: Place) -> Any:
        if 0 < self.limits.line <= place.top_line:
            self.finish()
        if command == "analyze":
            self.analysed_at = place.top_line
        if command == "wipe" and self.limits.model and self.backend.has_analysed():
            if self.model == self.limits.model:
                self.finish()
            self.model += 1
            self.backend.forget()
        named = " ".join([command, *(word for word in words[:1] if isinstance(word, str))])
        try:
            calls = modernised(command, words)
            return [self.backend.call(*call, place.text) for call in calls][-1]
        except RefusedError as refusal:
            self.fail(place, f"{named}: {refusal}")
        except BAD_ARGUMENTS as error:
            self.fail(place, f"{named}: its arguments cannot be read ({error})")

    def run(self, scratch: Path) -> NoReturn:
        os.chdir(self.script.parent)
        try:
            runner = run_python if self.script.suffix.lower() == ".py" else run_tcl
            runner(self.script, self.handle, scratch)
        except ScriptError as error:
            self.fail(error.place, f"the script fails: {error}")
        except RefusedError as refusal:
            self.finish(f"{self.script.name}: {refusal}")
        self.finish()


def run_once(script: Path, limits: Limits, backend_in: Callable[[Path], Backend]) -> Json:
    scratch = Path(tempfile.mkdtemp(dir=Path.cwd())).resolve()
    reading, writing = os.pipe()
    if not (child := os.fork()):
        try:
            Session(script, backend_in(scratch), limits, writing).run(scratch)
        finally:
            traceback.print_exc()
            os._exit(1)
    os.close(writing)
    with os.fdopen(reading) as stream:
        text = stream.read()
    os.waitpid(child, 0)
    return dict(json.loads(text)) if text else {"error": f"{script.name}: the script crashed"}


def record(script: Path, program: str, limits: Limits) -> Json:
    """Solving for each result that a script asks for is slow, and mostly it only prints them."""

    def attempt(solves: bool, wild: bool, most: int) -> Json:
        return run_once(script, limits, lambda at: Recorder(program, at, solves, wild, most))

    # Wild values end a loop that waits for a result. A run that goes on longer depends on them.
    for solves in (False, True):
        wild = attempt(solves, wild=True, most=MOST_ANALYSES)
        if not wild.get("made_up"):
            return wild
        tame = attempt(solves, wild=False, most=wild.get("calls", MOST_ANALYSES) + 1)
        if tame.get("case") == wild.get("case") and tame["error"] in ("", wild["error"]):
            return tame
    cause = "the script depends on this result, which only OpenSees can give"
    if tame["error"] and tame.get("case") == wild.get("case"):
        return tame | {"error": f"{tame['error']}\nit got a made-up result at {tame['made_up']}"}
    return {"error": f"{tame['made_up']}: {cause}"}


def main() -> None:
    mode, name, program, line, model = sys.argv[1:]
    script, limits = Path(name), Limits(int(line), int(model))
    if mode == "record":
        outcome = record(script, program, limits)
    else:
        outcome = run_once(script, limits, lambda _: RealOpenSees())
    Path("outcome.json").write_text(json.dumps(outcome))


main()
