"""What every adapter of a solver needs: the case by mesh index, the result, and the protocol.

This file uses only the standard library, so that it can stand at the head of a script.
"""

import functools
import json
import math
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Json = dict[str, Any]
Vector = tuple[float, ...]
Table = Any  # table[node][freedom] is a number: a list, a dict or an array
OF_SECTION = ("fibres", "residual", "Iw", "shear_centre", "beta_y", "beta_z")  # in an element


class UnsupportedError(Exception):
    """The solver, or its adapter, does not offer what the case needs."""


class StoppedError(Exception):
    """The analysis cannot reach the end."""


@dataclass(frozen=True)
class Element:
    index: int
    kind: str  # beam, bar, cable or rigid
    nodes: tuple[int, int]
    hinges: tuple[bool, bool]  # in space, whether all three rotations are released
    section: Json  # a tapered one has the values at the element's middle
    length: float
    direction: Vector
    member: Json  # its member's entry in the case
    entry: Json  # its own entry in the mesh

    def slides(self, end: int) -> list[bool]:
        """By the section's axes, whether that end moves freely against its joint."""
        return list(self.entry.get("slides", [[False] * len(self.direction)] * 2)[end])


@dataclass(frozen=True)
class Spring:
    node: int
    other: int | None  # None is the ground
    dof: int
    k: float
    only: str | None
    direction: Vector | None = None  # of length 1, in place of the axis of `dof`


@dataclass(frozen=True)
class Link:
    node: int
    dof: int
    terms: list[tuple[int, int, float]]  # a node, a freedom and a factor


@dataclass(frozen=True)
class Diaphragm:
    nodes: list[int]
    normal: Vector  # of length 1

    @property
    def axis(self) -> int | None:
        """The global axis along the normal, if there is one."""
        along = [k for k, part in enumerate(self.normal) if part]
        return along[0] if len(along) == 1 else None


def _unit(vector: Sequence[float]) -> Vector:
    return tuple(part / math.hypot(*vector) for part in vector)


class Problem:
    """A meshed case. Nodes and elements are numbered from 0, and freedoms as in `dofs`."""

    def __init__(self, case: Json, features: Iterable[str] = ()) -> None:
        mesh = case["mesh"]
        self.features = frozenset(features)  # that the adapter declares
        self.case = case
        self.needs = frozenset[str](mesh["needs"])
        self.geometry: str = case.get("geometry", "nonlinear")
        self.buckling_modes: int = mesh.get("buckling_modes", 0)  # if factors are asked for
        self.axes = "xyz" if "z" in mesh["nodes"][0] else "xy"
        turns = "xyz" if self.axes == "xyz" else "z"
        self.dofs = [f"u{a}" for a in self.axes] + [f"r{a}" for a in turns]
        self.forces = [f"f{a}" for a in self.axes] + [f"m{a}" for a in turns]
        for load in self.loads():  # one prescribed component of a rotation holds all of them
            if load.keys() & self.dofs[len(self.axes) :] and load.get("others") != "free":
                load |= {dof: load.get(dof, 0.0) for dof in self.dofs[len(self.axes) :]}
        self.nodes = [tuple(float(node[a]) for a in self.axes) for node in mesh["nodes"]]
        self.named: dict[str, int] = {
            node["name"]: k for k, node in enumerate(mesh["nodes"]) if "name" in node
        }
        self.elements = [self._element(*item) for item in enumerate(mesh["elements"])]
        self.springs = [self._spring(entry) for entry in case.get("springs", [])]
        self.links = [self._link(entry) for entry in case.get("links", [])]
        self.diaphragms = [
            Diaphragm([self.named[name] for name in entry["nodes"]], _unit(entry["normal"]))
            for entry in case.get("diaphragms", [])
        ]
        self.supports = [[False] * len(self.dofs) for _ in self.nodes]
        self.angles: dict[int, float] = {}  # of the inclined supports
        for name, held in case.get("supports", {}).items():
            if isinstance(held, dict):
                self.angles[self.named[name]] = float(held["angle"])
            dofs = held["held"] if isinstance(held, dict) else held
            self.supports[self.named[name]] = [dof in dofs for dof in self.dofs]

    def _element(self, index: int, entry: Json) -> Element:
        section = dict(self.case["sections"][entry["section"]]) if "section" in entry else {}
        section |= self.case["mesh"].get("sections", {}).get(entry.get("section"), {})
        section |= {key: entry[key] for key in OF_SECTION if key in entry}
        section.update((key, values[1]) for key, values in entry.get("taper", {}).items())
        first, second = entry["nodes"]
        length = math.dist(self.nodes[first], self.nodes[second])
        chord = zip(self.nodes[first], self.nodes[second], strict=True)
        released = entry.get("releases") or [[flag] for flag in entry.get("hinges", (False, False))]
        return Element(
            index,
            entry["kind"],
            (first, second),
            (all(released[0]), all(released[1])),
            {key: float(v) if isinstance(v, int) else v for key, v in section.items()},
            length,
            tuple((b - a) / (length or 1.0) for a, b in chord),
            self.case["members"][entry["member"]],
            entry,
        )

    def _spring(self, entry: Json) -> Spring:
        nodes = [self.named[name] for name in entry.get("nodes") or [entry["node"]]]
        other = nodes[1] if len(nodes) > 1 else None
        dof = self.dofs.index(entry["dof"])
        direction = _unit(entry["direction"]) if "direction" in entry else None
        return Spring(nodes[0], other, dof, float(entry["k"]), entry.get("only"), direction)

    def _link(self, entry: Json) -> Link:
        def freedom(part: Json) -> tuple[int, int]:
            return self.named[part["node"]], self.dofs.index(part["dof"])

        terms = [(*freedom(term), float(term.get("factor", 1))) for term in entry["terms"]]
        return Link(*freedom(entry), terms)

    def loads(self) -> Iterator[Json]:
        """The entries of every step's `loads`."""
        return (load for step in self.case["steps"] for load in step.get("loads", []))

    def beam_joints(self) -> set[int]:
        """The nodes that turn with the end of a beam or a rigid member."""
        beams = [element for element in self.elements if element.kind in ("beam", "rigid")]
        return {beam.nodes[end] for beam in beams for end in (0, 1) if not beam.hinges[end]}

    def held(self) -> list[list[bool]]:
        """By node and freedom, all that is not unknown at the end.

        That is the supports, the prescribed displacements, and the rotations that nothing uses,
        as at a joint of bars.
        """
        count = len(self.axes)
        turning = {spring.node for spring in self.springs if spring.dof >= count}
        turning |= {s.other for s in self.springs if s.dof >= count and s.other is not None}
        turning |= self.beam_joints()
        for link in self.links:
            linked = [(link.node, link.dof, 1.0), *link.terms]
            turning |= {node for node, dof, _ in linked if dof >= count}
        # A diaphragm in space turns its nodes about its normal.
        normals = {node: d.axis for d in self.diaphragms for node in d.nodes if count == 3}
        turning |= {node for node, axis in normals.items() if axis is None}
        held = [list(flags) for flags in self.supports]
        for load in self.loads():
            if "node" in load:
                node = self.named[load["node"]]
                held[node] = [
                    a or dof in load for a, dof in zip(held[node], self.dofs, strict=True)
                ]
                if any(load.get(moment) for moment in self.forces[count:]):
                    turning.add(node)
        for node in set(range(len(held))) - turning:
            for dof in range(count, len(self.dofs)):
                held[node][dof] |= normals.get(node) != dof - count
        return held

    def target(self, step: int = -1) -> tuple[int, int, float] | None:
        """The node, the freedom and the total displacement at which a step ends, if it does."""
        until = self.case["steps"][step].get("until", {})
        if self.buckling_modes or "node" not in until:
            return None
        return self.named[until["node"]], self.dofs.index(until["dof"]), float(until["value"])

    def load_factor(self, step: int = -1) -> float:
        """The factor at which a step ends. Buckling takes the first step's loads as they are."""
        if self.buckling_modes:
            return float(step == 0)
        if self.target(step):
            if "displacement-target" in self.features:
                raise UnsupportedError("needs the load_factor at which the step reached its target")
            raise UnsupportedError("needs displacement-target")
        return float(self.case["steps"][step].get("until", {}).get("load_factor", 1))

    def _scale(self, step: int, alone: bool) -> float:
        """Where a step ends at a displacement its factor is the unknown, and its loads unscaled."""
        if not self.target(step) or "displacement-target" not in self.features:
            return self.load_factor(step)
        if not alone:
            raise UnsupportedError("needs the loads of each step by itself, as nodal_loads(step)")
        return 1.0

    def _acting(
        self, step: int | None, factor: float | None
    ) -> Iterator[tuple[int, int, Json, float]]:
        """Each load of a step, or of all, with its positions and the factor that it ends with."""
        if unsummed := self.needs & {"follower-loads", "load-histories", "ending-loads"}:
            raise UnsupportedError("needs " + ", ".join(sorted(unsummed)))
        steps = range(len(self.case["steps"]))
        chosen = steps if step is None else [steps[step]]
        for k in chosen:
            for position, load in enumerate(self.case["steps"][k].get("loads", [])):
                yield (
                    k,
                    position,
                    load,
                    self._scale(k, len(chosen) == 1) if factor is None else factor,
                )

    def nodal_loads(
        self, step: int | None = None, factor: float | None = None
    ) -> list[list[float]]:
        """By node and freedom, the sum of the forces at the end; or what one step adds."""
        sums = [[0.0] * len(self.dofs) for _ in self.nodes]
        for _, _, load, scale in self._acting(step, factor):
            for dof, force in enumerate(self.forces if "node" in load else []):
                sums[self.named[load["node"]]][dof] += scale * load.get(force, 0)
        return sums

    def motions(
        self, step: int | None = None, factor: float | None = None
    ) -> dict[tuple[int, int], float]:
        """By (node, freedom), the prescribed displacements at the end; or what one step adds."""
        sums: dict[tuple[int, int], float] = {}
        for k, _, load, scale in self._acting(step, factor):
            for dof, name in enumerate(self.dofs):
                if name not in load:
                    continue
                node = self.named[load["node"]]
                if step is None and k and (node, dof) not in sums and not self.supports[node][dof]:
                    raise UnsupportedError("needs a freedom that is held only from a later step")
                sums[node, dof] = sums.get((node, dof), 0.0) + scale * load[name]
        return sums

    def span_loads(
        self, step: int | None = None, factor: float | None = None
    ) -> list[tuple[Element, Json]]:
        """The entries of the mesh's `loads` with their elements, scaled as they are at the end."""
        scales = {(k, position): scale for k, position, _, scale in self._acting(step, factor)}
        found = []
        for entry in self.case["mesh"].get("loads", []):
            if (scale := scales.get((entry["step"], entry["load"]))) is not None:
                load: Json = {
                    k: [scale * x for x in v] for k, v in entry.items() if isinstance(v, list)
                }
                load |= {key: entry[key] for key in ("offset",) if key in entry}  # not scaled
                load |= {key: scale * entry[key] for key in self.forces if key in entry}
                load |= {key: float(entry[key]) for key in ("at", "from", "to") if key in entry}
                found.append((self.elements[entry["element"]], load))
        return found

    def line_loads(self, step: int | None = None, factor: float | None = None) -> list[list[float]]:
        """By element and global axis, the mean of the summed line loads, per unit of length."""
        sums = [[0.0] * len(self.axes) for _ in self.elements]
        for element, load in self.span_loads(step, factor):
            if "at" in load or (load["from"], load["to"]) != (0, 1):
                raise UnsupportedError("needs span_loads(), for loads on part of an element")
            if other := load.keys() - {"from", "to", "qx", "qy", "qz"}:
                raise UnsupportedError("needs span_loads(), for " + ", ".join(sorted(other)))
            for axis, name in enumerate(self.axes):
                start, middle, end = load.get("q" + name, (0, 0, 0))
                sums[element.index][axis] += (start + 4 * middle + end) / 6
        return sums

    def state(
        self,
        displacements: Table,
        reactions: Table | None = None,
        *,
        load_factor: float | None = None,
        step: int | None = None,
    ) -> Json:
        """A state of a result, by default at the end. Values that are None are left out.

        `step` counts from 0 like everything here, and the result gets it counted from 1.
        """

        def by_name(table: Table, names: Sequence[str]) -> Json:
            rows = {name: zip(names, table[k], strict=True) for name, k in self.named.items()}
            return {n: {k: float(v) for k, v in row if v is not None} for n, row in rows.items()}

        count = len(self.case["steps"])
        if step is not None and not -count <= step < count:
            raise IndexError(f"there is no step {step}: state() counts steps from 0")
        step = range(count)[-1 if step is None else step]
        factor = self.load_factor(step) if load_factor is None else load_factor
        state = {
            "step": step + 1,
            "load_factor": factor,
            "nodes": by_name(displacements, self.dofs),
        }
        if reactions is not None:
            moved = {load["node"] for load in self.loads() if load.keys() & set(self.dofs)}
            state["reactions"] = {
                name: forces
                for name, forces in by_name(reactions, self.forces).items()
                if name in moved or any(self.supports[self.named[name]])
            }
        return state

    def result(
        self,
        displacements: Table,
        reactions: Table | None = None,
        *,
        load_factor: float | None = None,
    ) -> Json:
        """The result of an analysis that has reached the end."""
        final = self.state(displacements, reactions, load_factor=load_factor)
        return {"status": "completed", "final": final}


@functools.cache
def reserve_stdout() -> int:
    """Sends all printing to standard error from now on, and returns the result's descriptor."""
    sys.stdout.flush()
    descriptor = os.dup(1)
    os.dup2(2, 1)  # for good, since compiled code may print as late as its exit
    return descriptor


@dataclass(frozen=True)
class Adapter:
    """A solver as Equipath wants it: a function from a meshed case to a result."""

    function: Callable[[Problem], Json]
    features: frozenset[str]
    declaration: Json

    def __call__(self, case: Json) -> Json:
        try:
            if unmet := set(case["mesh"]["needs"]) - self.features:
                raise UnsupportedError("needs " + ", ".join(sorted(unmet)))
            result = self.function(Problem(case, self.features))
        except UnsupportedError as error:
            result = {"status": "unsupported", "reason": str(error)}
        except StoppedError as error:
            result = {"status": "stopped", "reason": str(error)}
        solver = self.declaration | result.get("solver", {})
        return {"format": case.get("format", 1), **result, "solver": solver}

    def main(self, case: bytes | None = None) -> None:
        """Acts as a --solver-command. Whatever the solver prints goes to standard error."""
        if case is None and len(sys.argv) < 2:
            sys.exit(f"usage: {sys.argv[0]} CASE, where `equipath export` has written CASE")
        with os.fdopen(reserve_stdout(), "w") as output:
            output.write(as_json(self(json.loads(case or Path(sys.argv[-1]).read_bytes()))) + "\n")


def adapter(
    features: str | Iterable[str], **declaration: Any
) -> Callable[[Callable[[Problem], Json]], Adapter]:
    """Makes a solver of a function. A case that needs more than `features` is unsupported.

    The keywords declare its theory, as in geometry="linear".
    """
    known = set(features.split() if isinstance(features, str) else features)
    geometries = {"linear": {"linear-geometry", "second-order"}, "second-order": {"second-order"}}
    known |= geometries.get(declaration.get("geometry", ""), set())
    return lambda function: Adapter(function, frozenset(known), declaration)


def as_json(value: Any) -> str:
    """Takes NumPy's numbers and arrays too, and writes null for a number that is not finite."""

    def plain(item: Any) -> Any:
        item = item.tolist() if hasattr(item, "tolist") else item
        if isinstance(item, dict):
            return {key: plain(part) for key, part in item.items()}
        if isinstance(item, list | tuple):
            return [plain(part) for part in item]
        return None if isinstance(item, float) and not math.isfinite(item) else item

    return json.dumps(plain(value))
