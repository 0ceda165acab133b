"""The adapter for xara: that for OpenSees, with the commands in which they differ translated."""

from typing import Any

from opensees.openseespy import OpenSeesPy

from equipath.adapter import Json, Problem, adapter
from equipath.peers._commands import ops
from equipath.peers.opensees import refuse, solve_with_commands

FEATURES = """
    space twist bars beams arcs hinges end-springs shear taper rigid-members one-sided
    green-strain log-strain plasticity linear-geometry second-order springs inclined-supports
    line-loads partial-loads varying-loads point-loads member-axes projected-loads
    prescribed-displacements prescribed-rotations settlement load-histories
    several-steps displacement-target named-method links chained-links diaphragms sliding-ends
    spring-directions single-rotations distributed-moments foundations
"""


class Translator:
    """An interpreter of xara's core, with the commands of OpenSeesPy."""

    def __init__(self) -> None:
        self.core = OpenSeesPy()
        self.ties: dict[int, list[int]] = {}

    def __getattr__(self, name: str) -> Any:
        own = {"equalDOF": self.tie, "getConstrainedNodes": self.tied_to, "timeSeries": self.series}
        if name in own:
            return own[name]
        if hasattr(self.core, name):
            return getattr(self.core, name)
        return lambda *words: self.core._invoke_proc(name, *words)

    def wipe(self) -> None:
        self.core, self.ties = OpenSeesPy(), {}

    def element(self, kind: str, *words: Any) -> None:
        """Its corotTruss is linear."""
        self.core._invoke_proc("element", kind.replace("corot", "Corot"), *words)

    def tie(self, node: int, other: int, *freedoms: int) -> None:
        self.ties.setdefault(node, []).append(other)
        self.core._invoke_proc("equalDOF", node, other, *freedoms)

    def tied_to(self, node: int) -> list[int]:
        return self.ties.get(node, [])

    def series(self, kind: str, tag: int, *words: Any) -> None:
        """It takes times and values as lists."""
        half = len(words) // 2
        lists = (
            (words[0], list(words[1:half]), words[half], list(words[half + 1 :])) if half else ()
        )
        self.core.timeSeries(kind, tag, *lists)


@adapter(FEATURES, name="xara", bar_strain="engineering")
def solve(problem: Problem) -> Json:
    # Between nodes that lie apart, its zeroLength takes its x axis from the line that joins them.
    pairs = ((spring.node, spring.other) for spring in problem.springs if spring.other is not None)
    apart = any(problem.nodes[a] != problem.nodes[b] for a, b in pairs)
    refuse("springs between nodes that lie apart", apart)
    ops.program = Translator()
    # CorotTruss exists only in space.
    spatial = problem.geometry == "nonlinear" and "bars" in problem.needs
    return solve_with_commands(problem, spatial)
