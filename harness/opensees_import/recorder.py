"""Stands in for OpenSees: it takes a script's commands, and makes a case of them."""

import json
import math
import subprocess
from pathlib import Path
from typing import Any

from .loading import FORCES, Loading
from .structure import GEOMETRIES, Structure
from .words import Json, RefusedError, Word, Words

# How OpenSees solves, and what it prints or draws. None of it is part of the problem.
SETTINGS = "system numberer constraints test algorithm setNumThreads"
OUTPUT = """recorder record print printModel printA printB logFile setPrecision start stop
    defaultUnits playback database save display
    prp vup vpn vrp viewWindow plane projection port fill"""
DYNAMICS = "mass rayleigh modalDamping region modalProperties"
OF_THE_MODEL = "nodeCoord getNodeTags getEleTags eleNodes getNDM getNDF getNP getPID version"
OF_THE_STATE = """nodeDisp nodeReaction getTime getLoadFactor eleForce eleResponse basicForce
    basicDeformation sectionForce sectionDeformation nodeUnbalance nodeEigenvector eigen testIter
    testNorm testNorms numIter systemSize"""
OTHERS = "analyze wipe wipeAnalysis reactions initialize domainChange"
COMMANDS = " ".join(
    (
        Structure.COMMANDS,
        Loading.COMMANDS,
        SETTINGS,
        OUTPUT,
        DYNAMICS,
        OF_THE_MODEL,
        OF_THE_STATE,
        OTHERS,
    )
).split()

MOST_ANALYSES = 100_000  # beyond these a loop is taken to wait for a result that never comes
MOST_SOLUTIONS = 400


class Recorder:
    """A script may ask for results. With `solves` it gets Equipath's, as far as there are any.

    All others are made up: tiny and steady, or if `wild`, huge and of changing sign. A script that
    records the same case with both does not depend on them.
    """

    def __init__(self, program: str, folder: Path, solves: bool, wild: bool, most: int) -> None:
        self.program, self.folder, self.solves, self.wild = program, folder, solves, wild
        self.made_up = ""  # where that was first done
        self.analyses = 0  # of this model
        self.calls, self.most = 0, most  # of analyze, in all models
        self.solutions = 0
        self.solved: tuple[Json, Json] = {}, {}  # a case, and its result
        self.finished = False  # it has been analysed and wiped
        self._start()

    def _start(self) -> None:
        self.structure = Structure()
        self.loading = Loading(self.structure, self.solve)
        self.places: dict[str, str] = {}  # where each node and member was defined
        self.notes: dict[str, str] = {}

    def call(self, command: str, arguments: list[Word], place: str) -> Any:
        words = Words(arguments)
        if command in OF_THE_MODEL.split():
            return self._of_the_model(command, words)
        if command in OF_THE_STATE.split():
            if command == "eigen":
                self.notes.setdefault(command, f"{place}: eigen is no part of the static problem")
            return self._of_the_state(command, words, place)
        if command in DYNAMICS.split():
            self.notes.setdefault(command, f"{place}: {command} is no part of the static problem")
        elif command == "wipe":
            self.finished = bool(self.loading.steps)
            if not self.finished:
                self._start()
        elif command == "wipeAnalysis":
            self.loading.control, self.loading.increment = None, 1.0
        elif command not in COMMANDS:
            raise RefusedError("this command is not supported")
        elif self.finished and command not in OUTPUT.split():
            raise RefusedError("this begins a second model; choose one with --model")
        elif command == "analyze":
            self.analyses += 1
            self.calls += 1
            if self.calls > self.most:
                raise RefusedError(f"it has been called {self.most} times")
            self.loading.analyze(int(words.numbers(1)[0]))
            return 0
        elif command in Loading.COMMANDS.split():
            getattr(self.loading, command)(words)
            words.end()
        elif command in Structure.COMMANDS.split():
            self._build(command, words, place)
        return None

    def _build(self, command: str, words: Words, place: str) -> None:
        if self.loading.steps and command != "model":
            raise RefusedError("the structure cannot change after an analysis")
        given = list(words.rest)
        getattr(self.structure, command)(words)
        words.end()
        if command == "node":
            self.places[f"nodes.{int(given[0])}"] = place
        elif command == "element":
            self.places[f"members.{int(given[1])}"] = place

    def _of_the_model(self, command: str, words: Words) -> Any:
        structure = self.structure
        if command == "nodeCoord":
            point = structure.nodes[structure.a_node(words)]
            axes = {
                str(name): x
                for names in ("123", "xyz", "XYZ")
                for name, x in zip(names, point, strict=False)
            }
            return axes[words.name()] if words.rest else list(point)
        if command == "eleNodes":
            return [int(node) for node in words.tagged(structure.ends, "element")]
        return {
            "getNodeTags": sorted(structure.names),
            "getEleTags": sorted(structure.ends),
            "getNDM": [structure.ndm],
            "getNDF": [structure.ndf],
            "getNP": 1,
            "getPID": 0,
            "version": "3.7.1",
        }[command]

    def _make_up(self, place: str) -> float:
        self.made_up = self.made_up or place
        return 1e6 * (-1) ** self.analyses if self.wild else 1e-6

    def _at_node(self, part: str, node: str, dof: str, place: str) -> float:
        known = self.loading.controlled((node, dof))
        if known is not None and (part == "nodes" or not self.loading.steps):
            return known
        if not self.solves:
            return self._make_up(place)
        key = dof if part == "nodes" else FORCES[dof[0]] + dof[1]
        return float(self.solve()["final"][part].get(node, {}).get(key, 0.0))

    def _of_the_state(self, command: str, words: Words, place: str) -> Any:
        structure, loading = self.structure, self.loading
        if command in ("nodeDisp", "nodeReaction"):
            part, node = "nodes" if command == "nodeDisp" else "reactions", structure.a_node(words)
            if words.rest:
                return self._at_node(part, node, structure.a_dof(node, words), place)
            return [self._at_node(part, node, dof, place) for dof in structure.dofs[node]]
        if command in ("getTime", "getLoadFactor") and (self.solves or not loading.unsolved):
            time = loading.solved_time()
            if command == "getTime":
                return time
            pattern = words.tagged(loading.patterns, "pattern")
            return pattern.factor * pattern.series.value(time)
        value = self._make_up(place)
        if command == "eigen":
            return [abs(value) * (k + 1) for k in range(int(words.rest[-1]))]
        if command in ("testIter", "numIter", "systemSize"):
            return math.ceil(abs(value))
        single = {"getTime": 0, "getLoadFactor": 1, "eleForce": 2, "nodeUnbalance": 2}
        single |= {"sectionForce": 3, "sectionDeformation": 3, "nodeEigenvector": 3}
        if len(words.rest) == single.get(command):
            return value
        element = structure.members.get(str(words.rest[0]) if words.rest else "", {})
        is_axial = command.startswith("basic") and element.get("element") == "truss"
        if is_axial or {"axialForce", "stress", "strain"} & set(words.rest):
            return [value]
        return [value] * 2 * len(structure.all_dofs())

    def case(self) -> Json:
        head = {"format": 2 if self.structure.space else 1}
        return head | self.structure.document() | {"steps": self.loading.document()}

    def solve(self) -> Json:
        case = self.case()
        if case == self.solved[0]:
            return self.solved[1]
        self.solutions += 1
        if self.solutions > MOST_SOLUTIONS:
            raise RefusedError(f"the script steers by the results of over {MOST_SOLUTIONS} states")
        file = self.folder / "so-far.json"
        file.write_text(json.dumps(case))
        words = [self.program, "solve", str(file), "--json"]
        done = subprocess.run(words, capture_output=True, encoding="utf-8", check=False)
        if done.returncode:
            cause = done.stderr.strip().rpartition("equipath: ")[2].replace(f"{file}: ", "")
            raise RefusedError(f"it depends on the state so far, which has no solution: {cause}")
        self.solved = case, json.loads(done.stdout)
        return self.solved[1]

    def forget(self) -> None:
        self.analyses = 0
        self._start()

    def has_analysed(self) -> bool:
        return bool(self.loading.steps)

    def outcome(self) -> Json:
        notes = list(self.notes.values())
        if not self.structure.members:
            raise RefusedError("the script defines no beam or truss")
        if not self.analyses:
            self.loading.control, self.loading.increment = None, 1.0
            self.loading.analyze(1)
            notes.append("the script runs no analysis, so its loads are applied once")
        if not self.loading.steps:
            raise RefusedError("the script applies no load")
        for tag, pattern in self.loading.patterns.items():
            if pattern.loads and not pattern.started:
                notes.append(f"pattern {tag} comes after the last analysis, and never acts")
        highest = self.structure.geometry()
        for kind, tags in self.structure.geometries.items():
            if tags and kind != highest:
                listed = ", ".join(tags[:8]) + (", ..." if len(tags) > 8 else "")
                notes.append(
                    f"a case has one geometry, so the {kind} elements {listed} "
                    f"become {GEOMETRIES[highest]} like the {highest} ones"
                )
        return {"case": self.case(), "notes": notes, "places": self.places, "calls": self.calls}
