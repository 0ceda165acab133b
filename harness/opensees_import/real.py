"""Passes a script's commands to OpenSeesPy, and notes the state that its last analysis left."""

from typing import Any

from .recorder import OUTPUT
from .words import Json, RefusedError, Word


class RealOpenSees:
    made_up = ""

    def __init__(self) -> None:
        import openseespy.opensees as ops

        self.ops = ops
        self.analysed = False
        self.failure = ""  # of the last analysis
        self.state: Json = {}
        self.fresh = False  # an analysis has run since that state was taken

    def call(self, command: str, arguments: list[Word], place: str) -> Any:
        if command in OUTPUT.split() or arguments[:1] == ["recorders"]:
            return None
        if command in ("wipe", "loadConst", "setTime", "remove", "wipeAnalysis"):
            self._take_state()
        try:
            answer = getattr(self.ops, command)(*arguments)
        except self.ops.OpenSeesError as error:
            raise RefusedError("OpenSeesPy rejects it") from error
        if command == "analyze":
            self.analysed = self.fresh = True
            self.failure = f"{place}: OpenSees did not converge" if answer else ""
        return answer

    def _take_state(self) -> None:
        if not self.fresh:
            return
        ops, self.fresh = self.ops, False
        ops.reactions()
        self.state = {
            str(tag): {"displacements": ops.nodeDisp(tag), "reactions": ops.nodeReaction(tag)}
            for tag in ops.getNodeTags()
        }

    def forget(self) -> None:
        self.analysed = self.fresh = False

    def has_analysed(self) -> bool:
        return self.analysed

    def outcome(self) -> Json:
        if not self.analysed:
            raise RefusedError("the script runs no analysis, so it has no answer of its own")
        self._take_state()
        return {"nodes": self.state, "failure": self.failure, "version": self.ops.version()}
