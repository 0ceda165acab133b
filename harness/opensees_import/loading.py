"""Load patterns, and the static analyses that turn them into the steps of a case.

OpenSees scales each pattern by a function of a pseudo-time. A step is a run of increments in which
every pattern changes in proportion to that time, which becomes the step's load factor.
"""

import math
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from .sections import tidy
from .structure import Freedom, Structure
from .words import Json, RefusedError, Words, flattened

PLACES = ("node", "member", "at", "from", "to", "axes", "others")  # a load's keys that are no size
FORCES = {"u": "f", "r": "m"}
ROUND_OFF = 1e-9  # relative, of a sum of many increments


@dataclass
class Series:
    value: Callable[[float], float]
    slope: float | None  # if it is the same at all times


@dataclass(eq=False)
class Pattern:
    series: Series
    factor: float
    loads: list[Json] = field(default_factory=list)
    applied: float = 0.0  # what its loads have been multiplied by so far
    started: bool = False


@dataclass
class Step:
    slopes: dict[Pattern, float]
    control: Freedom | None
    end: float  # the load factor, or the controlled displacement
    rising: bool


def path_series(words: Words) -> Series:
    def listed(inline: str, in_file: str) -> list[float]:
        if in_file in words.rest[:-1]:
            name = words.rest.pop(words.rest.index(in_file) + 1)
            words.skip(in_file)
            return Words(flattened(Path(str(name)).read_text().split())).numbers()
        return given.numbers() if (given := words.option(inline)) else []

    values, times = listed("-values", "-filePath"), listed("-time", "-fileTime")
    values = [0.0, *values] if words.option("-prependZero") else values
    start, interval = words.setting(0, "-startTime"), words.setting(1, "-dt", "-dT")
    times = times or [start + k * interval for k in range(len(values))]
    if len(values) < 2 or len(times) != len(values):
        raise RefusedError("it needs two or more values, and as many times")
    beyond = values[-1] if words.option("-useLast") else 0.0

    def value(time: float) -> float:
        if time < times[0]:
            return 0.0
        if time > times[-1] + ROUND_OFF * abs(times[-1]):
            return beyond
        k = min(bisect_right(times, time), len(times) - 1)
        share = (time - times[k - 1]) / (times[k] - times[k - 1])
        return values[k - 1] + share * (values[k] - values[k - 1])

    return Series(value, None)


def scaled(load: Json, factor: float) -> Json:
    """A size is a number, or the two coefficients of a + b s."""

    def size(value: float | tuple[float, float]) -> float | str:
        if isinstance(value, tuple):
            return f"{tidy(factor * value[0])} + ({tidy(factor * value[1])})*s"
        return tidy(factor * value)

    return {key: value if key in PLACES else size(value) for key, value in load.items()}


class Loading:
    COMMANDS = "timeSeries pattern load sp eleLoad loadConst setTime remove integrator analysis"

    def __init__(self, structure: Structure, solve: Callable[[], Json]) -> None:
        self.structure = structure
        self.solve = solve  # the case so far
        self.series: dict[int, Series] = {}
        self.patterns: dict[int, Pattern] = {}
        self.removed: list[Pattern] = []
        self.open_pattern: Pattern | None = None
        self.steps: list[Step] = []
        self.time = 0.0
        self.unsolved: list[int] = []  # the steps whose unknown factors are missing from that
        self.control: Freedom | None = None
        self.increment = 1.0

    def timeSeries(self, words: Words) -> None:
        kind, tag = words.name(), words.new_tag(self.series)
        factor = words.setting(1, "-factor", "-fact")
        if kind == "Linear":
            self.series[tag] = Series(lambda time: factor * time, factor)
        elif kind == "Constant":
            self.series[tag] = Series(lambda _: factor, 0.0)
        elif kind in ("Path", "Series"):
            path = path_series(words)
            self.series[tag] = Series(lambda time: factor * path.value(time), None)
        else:
            raise RefusedError("the series are Linear, Constant and Path")

    def pattern(self, words: Words) -> None:
        if words.name() != "Plain":
            raise RefusedError("only Plain patterns are static")
        factor, tag = words.setting(1, "-fact", "-factor"), words.new_tag(self.patterns)
        self._settle()
        series = words.tagged(self.series, "time series")
        self.patterns[tag] = self.open_pattern = Pattern(series, factor)

    def _add(self, load: Json) -> None:
        if self.open_pattern is None or self.open_pattern.started:
            raise RefusedError("it needs a pattern that has not been analysed yet")
        sizes = {key: value for key, value in load.items() if value or key in PLACES}
        if sizes.keys() - set(PLACES):
            self.open_pattern.loads.append(sizes)

    def load(self, words: Words) -> None:
        node = self.structure.a_node(words)
        keys = [FORCES[dof[0]] + dof[1] for dof in self.structure.dofs[node]]
        values = words.numbers()
        if len(values) < len(keys) or any(values[len(keys) :]):
            raise RefusedError(f"node {node} has {len(keys)} freedoms")
        self._add({"node": node} | dict(zip(keys, values, strict=False)))

    def sp(self, words: Words) -> None:
        node = self.structure.a_node(words)
        dof, value = self.structure.a_dof(node, words), words.number()
        held = self.structure.supports[node]
        if self.steps and dof not in held:
            raise RefusedError("after an analysis it would move the node back to where it began")
        if any(
            dof in load and load["node"] == node for p in self.patterns.values() for load in p.loads
        ):
            raise RefusedError("this freedom is prescribed twice")
        held += [] if dof in held else [dof]
        alone = self.structure.space and dof[0] == "r"
        self._add({"node": node, dof: value} | ({"others": "free"} if alone else {}))

    def eleLoad(self, words: Words) -> None:
        tags = [int(tag) for tag in listed.numbers()] if (listed := words.option("-ele")) else []
        if span := words.option("-range"):
            first, last = span.numbers(2)
            tags += [tag for tag in self.structure.ends if first <= tag <= last]
        words.skip("-type")
        kind, load = words.name().lstrip("-"), self._member_load
        if kind not in ("beamUniform", "beamPoint"):
            raise RefusedError(f"-{kind} is not supported, only -beamUniform and -beamPoint")
        if not tags:
            raise RefusedError("it needs -ele or -range")
        sizes = load(kind, words)
        for tag in map(str, tags):
            if self.structure.members.get(tag, {"element": "truss"}).get("element") == "truss":
                raise RefusedError(f"element {tag} is no beam")
            self._add({"member": tag, "axes": "member"} | sizes)

    def _member_load(self, kind: str, words: Words) -> Json:
        across = ["y", "z"] if self.structure.space else ["y"]
        n = len(across)
        if kind == "beamPoint":
            keys = [*(f"f{axis}" for axis in across), "at", "fx"]
            return dict(zip(keys, words.numbers(n + 1, n + 2), strict=False))
        keys = [f"q{axis}" for axis in [*across, "x"]]
        values = words.numbers(n, n + 1, n + 3, 2 * n + 4)
        load: Json = dict(zip(keys, values, strict=False))
        if len(values) > n + 1:
            start, end, *at_end = values[n + 1 :]
            for key, last in zip(keys, at_end, strict=False):
                slope = (last - load[key]) / (end - start)
                load[key] = (load[key] - slope * start, slope) if slope else last
            load |= {"from": start, "to": end}
        return load

    def loadConst(self, words: Words) -> None:
        self._settle()
        for pattern in self.patterns.values():
            if not pattern.started:
                raise RefusedError("it would hold a pattern at 0 that has not been analysed yet")
            pattern.series, pattern.factor = Series(lambda _: 1.0, 0.0), pattern.applied
        self.time = words.setting(self.time, "-time")

    def setTime(self, words: Words) -> None:
        self._settle()
        self.time = words.number()

    def remove(self, words: Words) -> None:
        what = words.name()
        if what in ("loadPattern", "pattern"):
            self._settle()
            tag = words.whole()
            if pattern := self.patterns.pop(tag, None):
                if any(key[0] in "ur" for load in pattern.loads for key in load):
                    raise RefusedError("the pattern has prescribed displacements")
                pattern.factor = 0.0
                self.removed.append(pattern)
        elif what in ("recorder", "recorders", "timeSeries"):
            words.numbers()
        else:
            raise RefusedError("only patterns and recorders can be removed")

    def integrator(self, words: Words) -> None:
        kind = words.name()
        if kind not in ("LoadControl", "DisplacementControl"):
            raise RefusedError("a case's step ends as LoadControl or DisplacementControl does")
        self.control = None
        if kind == "DisplacementControl":
            node = self.structure.a_node(words)
            self.control = node, self.structure.a_dof(node, words)
        self.increment, *adaptive = words.numbers(1, 2, 3, 4)
        if any(bound != self.increment for bound in adaptive[1:]):
            raise RefusedError("with increments that adapt, the iterations decide where it ends")

    def analysis(self, words: Words) -> None:
        if words.name() != "Static":
            raise RefusedError("only static analyses are supported")
        words.skip("-noWarnings")

    def _solved_factors(self) -> dict[int, float]:
        if not self.unsolved:
            return {}
        ends = {state["step"] - 1: state["load_factor"] for state in self.solve()["path"]}
        return {k: ends[k] for k in self.unsolved}

    def solved_time(self) -> float:
        return self.time + sum(self._solved_factors().values())

    def _advance(self, slopes: dict[Pattern, float], change: float) -> None:
        self.time += change
        for pattern, slope in slopes.items():
            pattern.applied += slope * change

    def _settle(self) -> None:
        for k, factor in self._solved_factors().items():
            self._advance(self.steps[k].slopes, factor)
        self.unsolved = []

    def _jump(self) -> None:
        """What differs from its series already, as under a Constant one, comes in a step before."""
        jumps = {}
        for pattern in [*self.patterns.values(), *self.removed]:
            due = pattern.factor * pattern.series.value(self.time)
            scale = max(abs(due), abs(pattern.applied), abs(pattern.factor))
            if pattern.loads and abs(due - pattern.applied) > ROUND_OFF * scale:
                jumps[pattern] = due - pattern.applied
            pattern.applied, pattern.started = due, True
        if jumps:
            self.steps.append(Step(jumps, None, 1.0, rising=True))

    def _continues(self, slopes: dict[Pattern, float]) -> bool:
        if not self.steps:
            return False
        last = self.steps[-1]
        return (
            (last.control, last.rising) == (self.control, self.increment > 0)
            and last.slopes.keys() == slopes.keys()
            and all(math.isclose(last.slopes[p], slopes[p], rel_tol=ROUND_OFF) for p in slopes)
        )

    def controlled(self, freedom: Freedom) -> float | None:
        """The displacement, if it is known without solving."""
        if not self.steps:
            return 0.0
        return self.steps[-1].end if self.steps[-1].control == freedom else None

    def analyze(self, increments: int) -> None:
        if self.control and increments > 0:
            self._drive(self.control, increments)
            return
        self._settle()
        for _ in range(increments):
            self._jump()
            slopes = {p: self._slope(p) for p in self.patterns.values() if p.loads}
            slopes = {p: slope for p, slope in slopes.items() if slope}
            if slopes and self._continues(slopes):
                self.steps[-1].end += self.increment
            elif slopes:
                self.steps.append(Step(slopes, None, self.increment, self.increment > 0))
            self._advance(slopes, self.increment)

    def _slope(self, pattern: Pattern) -> float:
        if not self.increment:
            return 0.0
        if pattern.series.slope is not None:
            return pattern.factor * pattern.series.slope
        before, after = (pattern.series.value(self.time + t) for t in (0, self.increment))
        return float(f"{pattern.factor * (after - before) / self.increment:.11g}")

    def _drive(self, freedom: Freedom, increments: int) -> None:
        if any(pattern.series.slope is None for pattern in self.patterns.values()):
            raise RefusedError("DisplacementControl needs Linear or Constant series")
        if not self.unsolved:
            self._jump()
        if not self.increment:
            return
        slopes = {p: self._slope(p) for p in self.patterns.values() if p.loads and self._slope(p)}
        if not slopes:
            raise RefusedError("DisplacementControl has no load to scale")
        if not (self.unsolved and self._continues(slopes)):
            start = self.controlled(freedom)
            if start is None:
                start = self.solve()["final"]["nodes"][freedom[0]].get(freedom[1], 0.0)
            self.unsolved.append(len(self.steps))
            self.steps.append(Step(slopes, freedom, start, self.increment > 0))
        self.steps[-1].end += increments * self.increment

    def document(self) -> list[Json]:
        steps = []
        for step in self.steps:
            loads = [scaled(load, slope) for p, slope in step.slopes.items() for load in p.loads]
            until: Json = {"load_factor": float(f"{step.end:.12g}")}
            if step.control:
                node, dof = step.control
                until = {"node": node, "dof": dof, "value": float(f"{step.end:.12g}")}
            steps.append({"loads": loads, "until": until})
        return steps
