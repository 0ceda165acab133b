"""The adapter for OpenSeesPy. docs/peers.md gives the reasons for its choices."""

import math
import time
from collections.abc import Iterator, Sequence
from importlib import import_module
from itertools import count

from equipath.adapter import (
    Element,
    Json,
    Problem,
    Spring,
    StoppedError,
    UnsupportedError,
    Vector,
    adapter,
)
from equipath.peers._commands import ops
from equipath.peers._opensees_fibres import LEAST_HARDENING, FibreBeams, define_steel

FEATURES = """
    space twist bars beams arcs hinges end-springs shear taper rigid-members cables one-sided
    green-strain log-strain plasticity linear-geometry second-order springs inclined-supports
    line-loads partial-loads varying-loads point-loads member-axes projected-loads
    prescribed-displacements prescribed-rotations settlement load-histories
    several-steps displacement-target named-method fibre-sections residual-stress bow
    links chained-links diaphragms sliding-ends spring-directions single-rotations
    distributed-moments foundations thin-walled warping-restraints
"""

Freedom = tuple[int, int] | None  # node and dof as OpenSees numbers them; None is the load factor
Position = dict[Freedom, float]

TRANSFORMATIONS = {"linear": "Linear", "second-order": "PDelta", "nonlinear": "Corotational"}
ALGORITHMS = {"modified-newton": "ModifiedNewton", "newton-line-search": "NewtonLineSearch"}
ARC_LENGTHS = {"riks": "ArcLength1", "riks-sphere": "ArcLength"}
GAUSS = ((0.5 - 0.15**0.5, 5 / 18), (0.5, 8 / 18), (0.5 + 0.15**0.5, 5 / 18))  # place, weight
NONE = (0.0, 0.0, 0.0)
MAX_INCREMENTS = 1000
MAX_HALVINGS = 12


def cross(a: Sequence[float], b: Sequence[float]) -> Vector:
    return tuple(a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2] for i in range(3))


def parabola(samples: Sequence[float], t: float) -> float:
    """Through the values at 0, 1/2 and 1."""
    start, middle, end = samples
    return start * (1 - t) * (1 - 2 * t) + 4 * middle * t * (1 - t) + end * t * (2 * t - 1)


def refuse(feature: str, found: object) -> None:
    if found:
        raise UnsupportedError("needs " + feature)


def check_warping(problem: Problem) -> None:
    """Its beam with seven freedoms is corotational, and no other element fits those nodes."""
    refuse("thin-walled in other geometry than nonlinear", problem.geometry != "nonlinear")
    others = {"bars", "cables", "rigid-members", "hinges", "springs", "foundations", "shear"}
    if beside := problem.needs & (others | {"links", "diaphragms"}):
        raise UnsupportedError("needs thin-walled beside " + ", ".join(sorted(beside)))
    solid = any(not element.section.get("Iw") for element in problem.elements)
    refuse("thin-walled beside a beam that does not warp", solid)


def check_space(problem: Problem) -> None:
    """OpenSees adds up spins about fixed axes, and these are no components of a rotation vector."""
    if problem.axes == "xy":
        return
    refuse("inclined-supports in space", problem.angles)
    refuse(
        "second-order in space, with the geometric stiffness of moments",
        problem.geometry == "second-order" and "beams" in problem.needs,
    )
    if problem.geometry != "nonlinear":
        return
    refuse("diaphragms at large rotations", problem.diaphragms)
    refuse("single-rotations at large rotations", "single-rotations" in problem.needs)
    refuse("links of large rotations", any(link.dof > 2 for link in problem.links))
    turned = {problem.named[x["node"]] for x in problem.loads() if x.keys() & {"rx", "ry", "rz"}}
    forks = (sum(held[3:]) == 1 and k not in turned for k, held in enumerate(problem.supports))
    refuse("a fork at large rotations", any(forks))
    ends = [end for element in problem.elements for end in element.entry.get("releases", [])]
    refuse("a pin between members at large rotations", any(any(e) and not all(e) for e in ends))
    springs = "end-springs" in problem.needs or any(spring.dof > 2 for spring in problem.springs)
    refuse("rotational springs at large rotations", springs)
    targets = (step.get("until", {}).get("dof", "u") for step in problem.case["steps"])
    refuse("to end on a large rotation", any(dof[0] == "r" for dof in targets))


class Structure:
    """Builds the OpenSees domain. Node k of the mesh has the tag k."""

    def __init__(self, problem: Problem, spatial: bool) -> None:
        self.problem = problem
        self.plane = problem.axes == "xy"
        self.tags: Iterator[int] = count(len(problem.nodes))  # for all but the mesh's nodes
        self.size = max(math.dist(problem.nodes[0], point) for point in problem.nodes) or 1.0
        self.stiff = self.stiffness_for_rigid()
        self.weights = {e.index: self.weight(e) for e in problem.elements if e.kind == "cable"}
        # CatenaryCable hangs along z, so the axes are renamed in a cycle until its weight does.
        downs = {axis for axis, weight in self.weights.values() if weight}
        refuse("cables that are loaded along different axes", len(downs) > 1)
        self.heavy, self.shift = bool(downs), 2 - min(downs, default=2)
        self.ndm = 3 if spatial or self.heavy else 2
        self.all = range(1, 3 * self.ndm - 2)  # the numbers of a node's freedoms
        self.numbers = [self.number(dof) for dof in problem.dofs]
        self.parts: dict[int, tuple[int, list[int]]] = {}  # an element's tag and its own end nodes
        self.grounds: dict[int, int] = {}  # behind the inclined supports
        self.patterns: dict[tuple[int, int], int] = {}  # of the prescribed displacements
        self.ties_a_roller = False
        self.constrained: set[int] = set()  # the nodes of links and diaphragms
        self.warps = "thin-walled" in problem.needs
        self.ndf = len(self.all) + self.warps
        self.warping_ends: dict[tuple[int, int], int] = {}  # by element and end, their nodes
        ops.wipe()
        ops.model("basic", "-ndm", self.ndm, "-ndf", self.ndf)
        self.fibre_beams = FibreBeams(problem, self.tags, self.ndm)
        for node, point in enumerate(problem.nodes):
            ops.node(node, *self.vector(point)[: self.ndm])
        self.add_warping()
        for element in problem.elements:
            add = {"bar": self.add_bar, "cable": self.add_cable}.get(element.kind, self.add_beam)
            self.parts[element.index] = (tag := next(self.tags)), add(tag, element)
        for spring in problem.springs:
            self.add_spring(spring)
        self.add_links()
        self.add_diaphragms()
        self.hold()
        # LAPACK ends the process if there is no equation, so there is always this one.
        spare = self.twin(0)
        ops.fix(spare, *(int(number > 1) for number in self.all))
        self.join(self.ground(0), spare, {1: self.material(self.stiff)})

    def add_spring(self, spring: Spring) -> None:
        other = self.ground(spring.node) if spring.other is None else spring.other
        material = self.material(spring.k, only=spring.only)
        if spring.direction is None:
            self.join(other, spring.node, {self.numbers[spring.dof]: material})
        else:
            number = 1 if spring.dof < len(self.problem.axes) else 4
            self.join(other, spring.node, {number: material}, self.axes_along(spring.direction))

    def add_links(self) -> None:
        for link in self.problem.links:
            (node, dof, factor), *more = link.terms
            refuse("links that equalDOF cannot state", more or factor != 1 or dof != link.dof)
            ops.equalDOF(node, link.node, self.numbers[dof])
            self.constrained |= {node, link.node}

    def add_diaphragms(self) -> None:
        for diaphragm in self.problem.diaphragms:
            if diaphragm.axis is None:
                raise UnsupportedError("needs a diaphragm whose normal is no global axis")
            first, *others = diaphragm.nodes
            self.constrained |= set(diaphragm.nodes)
            if not self.plane:
                ops.rigidDiaphragm(self.numbers[diaphragm.axis], first, *others)
            for node in others if self.plane else []:
                ops.equalDOF(first, node, self.numbers[1 - diaphragm.axis])

    def add_warping(self) -> None:
        """Ends that warp apart from the first at their joint get a node of their own."""
        taken: set[int] = set()
        for joint in self.problem.case["mesh"].get("warping", []):
            node = (
                self.twin(joint["node"], self.all, 7) if joint["node"] in taken else joint["node"]
            )
            taken.add(node)
            if joint["held"]:
                ops.fix(node, *[0] * 6, 1)
            self.warping_ends |= dict.fromkeys(map(tuple, joint["ends"]), node)

    def number(self, dof: str) -> int:
        if self.ndm == 2:
            return self.problem.dofs.index(dof) + 1
        return 3 * (dof[0] == "r") + ("xyz".index(dof[1]) + self.shift) % 3 + 1

    def vector(self, given: Sequence[float]) -> Vector:
        return tuple(float((*given, 0)[(i - self.shift) % 3]) for i in range(3))

    def freedom(self, name: str, dof: str) -> tuple[int, int]:
        return self.problem.named[name], self.number(dof)

    def stiffness_for_rigid(self) -> float:
        """A force per length. OpenSees's own rigid links hold only for small rotations."""
        found = []
        for spring in self.problem.springs:
            found.append(spring.k / (1 if spring.dof < len(self.problem.axes) else self.size**2))
        for element in self.problem.elements:
            if section := element.section:
                ends = (self.problem.nodes[self.problem.named[n]] for n in element.member["nodes"])
                length = math.dist(*ends) or element.length
                found.append(section["E"] * section["A"] / length)
                if element.kind == "beam":
                    found.append(section["E"] * section.get("I", section.get("Iz")) / length**3)
        softest, stiffest = min(found, default=1.0), max(found, default=1.0)
        return float(min(1e6 * stiffest, max(1e9 * softest, 10 * stiffest)))

    def hold(self) -> None:
        problem = self.problem
        moved = {
            self.freedom(load["node"], dof)
            for load in problem.loads()
            for dof in problem.dofs
            if dof in load
        }
        self.held: set[tuple[int, int]] = set()
        for node, flags in enumerate(problem.held()):
            numbers = {number for number, flag in zip(self.numbers, flags, strict=True) if flag}
            numbers |= set(self.all) - set(self.numbers)
            if node in problem.angles:
                slides = set(self.numbers[:2])
                refuse("settlement of an inclined support", {(node, n) for n in slides} & moved)
                self.incline(node, problem.angles[node])
                numbers -= slides
            fixed = (n in numbers and (node, n) not in moved for n in range(1, self.ndf + 1))
            ops.fix(node, *map(int, fixed))
            self.held |= {(node, n) for n in numbers} - moved
            for number, flag in zip(self.numbers, problem.supports[node], strict=True):
                if flag and (node, number) in moved:
                    self.move((node, number), [(0.0, 0.0)])

    def incline(self, node: int, angle: float) -> None:
        c, s = math.cos(angle), math.sin(angle)
        held = {d + 1: self.material(self.stiff) for d in (0, 1) if self.problem.supports[node][d]}
        self.grounds[node] = self.ground(node)
        self.join(self.grounds[node], node, held, (self.vector((c, s)), self.vector((-s, c))))

    def twin(self, node: int, tied: Sequence[int] = (), freedoms: int = 0) -> int:
        tag = next(self.tags)
        point = self.vector(self.problem.nodes[node])[: self.ndm]
        ops.node(tag, *point, "-ndf", freedoms or len(self.all))
        if tied:
            ops.equalDOF(node, tag, *tied)
            held = self.problem.supports[node][: len(self.problem.axes)]
            self.ties_a_roller |= any(held) and not all(held)
        return tag

    def ground(self, node: int) -> int:
        ops.fix(tag := self.twin(node), *[1] * len(self.all))
        return tag

    def join(self, a: int, b: int, materials: dict[int, int], axes: Sequence[Vector] = ()) -> None:
        """Springs along and about the global axes, or the given x and y."""
        if materials:
            orient = ["-orient", *axes[0], *axes[1]] if axes else []
            springs = ["-mat", *materials.values(), "-dir", *materials, *orient]
            ops.element("zeroLength", next(self.tags), a, b, *springs)

    def material(
        self,
        stiffness: float,
        section: Json | None = None,
        strength: str = "",
        only: str | None = None,
    ) -> int:
        tag = next(self.tags)
        if section and strength in section:
            refuse("plasticity in a one-sided bar", only)
            # If a displacement ends a step, a mechanism must not make the tangent singular.
            driven = any("node" in step.get("until", {}) for step in self.problem.case["steps"])
            define_steel(tag, stiffness, section[strength], section, LEAST_HARDENING * driven)
        elif only == "compression":  # Elastic would have no stiffness at zero strain
            ops.uniaxialMaterial("ENT", tag, float(stiffness))
        else:
            ops.uniaxialMaterial(
                "Elastic", tag, float(stiffness), 0.0, float(stiffness) * (not only)
            )
        return tag

    def axes(self, element: Element) -> tuple[Vector, Vector]:
        if "y_axis" in element.entry:
            return self.vector(element.direction), self.vector(element.entry["y_axis"])
        return self.axes_along(element.direction)

    def axes_along(self, direction: Sequence[float]) -> tuple[Vector, Vector]:
        x = self.vector(direction)
        least = min(range(3), key=lambda i: abs(x[i]))
        return x, cross(self.vector((0, 0, 1)) if self.plane else [i == least for i in range(3)], x)

    def transformation(self, tag: int, element: Element) -> int:
        z_axis = cross(*self.axes(element)) if self.ndm == 3 else ()
        ops.geomTransf(TRANSFORMATIONS[self.problem.geometry], tag, *z_axis)
        return tag

    def add_bar(self, tag: int, element: Element) -> list[int]:
        refuse("a tapered bar", "taper" in element.entry)
        section, only = element.section, element.member.get("only")
        if self.problem.geometry == "second-order":  # no truss has this theory
            law = (
                section | {"N": section["A"] * section["yield_stress"]}
                if "yield_stress" in section
                else {}
            )
            ops.section(
                "Aggregator", tag, self.material(section["E"] * section["A"], law, "N", only), "P"
            )
            ops.beamIntegration("Legendre", tag, tag, 1)
            ops.element(
                "dispBeamColumn", tag, *element.nodes, self.transformation(tag, element), tag
            )
        else:
            material = self.material(section["E"], section, "yield_stress", only)
            kind = "Truss" if self.problem.geometry == "linear" else "corotTruss"
            ops.element(kind, tag, *element.nodes, section["A"], material)
        return []

    def weight(self, cable: Element) -> tuple[int, float]:
        """The axis and the size of a cable's one load."""
        loads = [x for x in self.problem.loads() if x.get("member") == cable.entry["member"]]
        if not loads:
            return 2, 0.0
        parts = [(key, value) for key, value in loads[0].items() if key != "member"]
        plain = len(loads) == len(parts) == 1 and loads[0] in self.problem.case["steps"][0]["loads"]
        plain = plain and parts[0][0] in ("qx", "qy", "qz") and not isinstance(parts[0][1], str)
        refuse("a cable with other loads than a uniform weight from the first step", not plain)
        return "xyz".index(parts[0][0][1]), float(parts[0][1])

    def add_cable(self, tag: int, element: Element) -> list[int]:
        refuse("a tapered cable", "taper" in element.entry)
        refuse("plasticity in a cable", "yield_stress" in element.section)
        modulus, area = element.section["E"], element.section["A"]
        length = float(element.member.get("length", element.length))
        if weight := self.weights[element.index][1]:
            # Transformation drifts where a freedom is both fixed and tied.
            tied = sorted(self.numbers[: len(self.problem.axes)])
            ends = [self.twin(node, tied, freedoms=3) for node in element.nodes]
            for end in ends:
                ops.fix(end, *(int(number not in tied) for number in (1, 2, 3)))
            # Its thermal strain and mass are zero, and its own iteration has a tolerance and steps.
            properties = (
                weight * self.problem.load_factor(0),
                modulus,
                area,
                length,
                0.0,
                0.0,
                0.0,
            )
            ops.element("CatenaryCable", tag, *ends, *properties, 1e-12, 20, 0)
        else:
            stretch = element.length / length
            taut = self.material(modulus * stretch, only="tension")
            ops.uniaxialMaterial("InitStrainMaterial", tag, taut, 1 - 1 / stretch)
            ops.element("corotTruss", tag, *element.nodes, area, tag)
        return []

    def end_node(self, element: Element, end: int) -> int:
        """A node of the element's own, where it can turn against its joint."""
        joint, springs = element.nodes[end], element.entry.get("end_springs", [None, None])[end]
        if any(element.slides(end)):
            return self.sliding_end(element, end)
        if self.warps:
            return self.warping_ends.get((element.index, end), joint)
        if self.plane:
            if not element.hinges[end] and springs is None:
                return joint
            turn = self.number("rz")
            node = self.twin(joint, [number for number in self.all if number != turn])
            self.join(joint, node, {turn: self.material(springs)} if springs else {})
            return node
        released, springs = (
            element.entry.get("releases", [[False] * 3] * 2)[end],
            springs or [None] * 3,
        )
        if not any(released) and springs == [None] * 3:
            return joint
        node, firm = self.twin(joint, (1, 2, 3)), self.stiff * self.size**2
        materials = {4 + i: self.material(springs[i] or firm) for i in range(3) if not released[i]}
        self.join(joint, node, materials, self.axes(element))
        return node

    def sliding_end(self, element: Element, end: int) -> int:
        """Stiff springs hold what is not released. Their axes do not turn."""
        refuse("sliding-ends in other geometry than linear", self.problem.geometry != "linear")
        released = element.entry["releases"][end] if not self.plane else [element.hinges[end]]
        springs = element.entry.get("end_springs", [None, None])[end]
        springs = [springs] if self.plane else springs or [None] * 3
        stiffnesses = [0 if slides else self.stiff for slides in element.slides(end)]
        for free, spring in zip(released, springs, strict=True):
            stiffnesses.append(0 if free else spring or self.stiff * self.size**2)
        node = self.twin(element.nodes[end])
        materials = {
            n: self.material(k) for n, k in zip(self.numbers, stiffnesses, strict=True) if k
        }
        self.join(element.nodes[end], node, materials, self.axes(element))
        return node

    def add_foundation(self, element: Element, ends: list[int]) -> None:
        """As its users do, by a spring at each node for half of each element."""
        bed = element.member["foundation"]
        x, y = self.axes(element)
        moduli = {2: bed.get("k", bed.get("ky")), 3: bed.get("kz")}
        for node, end in zip(element.nodes, ends, strict=True):
            laws = {
                number: self.material(k * element.length / 2, only=bed.get("only"))
                for number, k in moduli.items()
                if k
            }
            self.join(self.ground(node), end, laws, (x, y))

    def add_beam(self, tag: int, element: Element) -> list[int]:
        ends = [self.end_node(element, end) for end in (0, 1)]
        self.transformation(tag, element)
        if "foundation" in element.member:
            refuse("foundations under a rigid member", element.kind == "rigid")
            self.add_foundation(element, ends)
        if self.warps:
            constants = (element.section[key] for key in ("A", "E", "G", "J", "Iy", "Iz"))
            ops.element(
                "elasticBeamColumnWarping", tag, *ends, *constants, tag, element.section["Iw"]
            )
            return ends
        if element.kind == "rigid":
            refuse("a rigid arc", "through" in element.member)
            area, inertia = element.length, element.length * self.size**2 / 12
            rest = [self.stiff, inertia, inertia] if self.ndm == 3 else []  # G, J and Iy
            ops.element("elasticBeamColumn", tag, *ends, area, self.stiff, *rest, inertia, tag)
            return ends
        if "yield_stress" in element.section:
            self.fibre_beams.add(tag, element, ends)
            return ends
        # With two Gauss points dispBeamColumnNL is of fourth order; with three it locks.
        places = [0.5 - 12**-0.5, 0.5 + 12**-0.5]
        taper = element.entry.get("taper", {})
        sections = [element.section | {k: parabola(v, t) for k, v in taper.items()} for t in places]
        ops.beamIntegration("UserDefined", tag, 2, *map(self.section, sections), *places, 0.5, 0.5)
        kind = "dispBeamColumnNL" if self.problem.geometry == "nonlinear" else "dispBeamColumn"
        if "yield_moment" in element.section:
            kind = "dispBeamColumn"  # forceBeamColumn fails in silence where nothing hardens
        elif any(key.startswith("shear_area") for key in element.section):
            kind = "forceBeamColumn"
        ops.element(kind, tag, *ends, tag, tag)
        return ends

    def section(self, given: Json) -> int:
        tag, e, g = next(self.tags), given["E"], given.get("G", given["E"])
        refuse("plasticity with shear", "yield_moment" in given and "G" in given)
        iy, iz, j = (given["I"] if "I" in given else given[key] for key in ("Iy", "Iz", "J"))
        laws = {"P": e * given["A"]} | ({"My": e * iy, "T": g * j} if self.ndm == 3 else {})
        shears = {"shear_area": "Vy", "shear_area_y": "Vy", "shear_area_z": "Vz"}
        laws |= {code: g * given[key] for key, code in shears.items() if key in given}
        parts = [self.material(e * iz, given, "yield_moment"), "Mz"]
        for code, stiffness in laws.items():
            parts += [self.material(stiffness), code]
        ops.section("Aggregator", tag, *parts)
        return tag

    def pattern(self, history: Sequence[Sequence[float]]) -> int:
        tag = next(self.tags)
        if history:
            times, values = zip(*history, (1e300, history[-1][1]), strict=True)
            ops.timeSeries("Path", tag, "-time", *map(float, times), "-values", *map(float, values))
        else:
            ops.timeSeries("Linear", tag)
        ops.pattern("Plain", tag, tag)
        return tag

    def move(self, freedom: tuple[int, int], history: Sequence[Sequence[float]]) -> None:
        if freedom in self.patterns:
            ops.remove("loadPattern", self.patterns[freedom])
        self.patterns[freedom] = self.pattern(history)
        self.held.add(freedom)
        ops.sp(*freedom, 1.0)

    def add_loads(self, step: int) -> None:
        problem = self.problem
        motions: dict[tuple[int, int], list[Json]] = {}
        for position, load in enumerate(problem.case["steps"][step]["loads"]):
            if moved := [dof for dof in problem.dofs if dof in load]:  # then it has no forces
                for dof in moved:
                    entry = {"by": load[dof], "history": load.get("history")}
                    motions.setdefault(self.freedom(load["node"], dof), []).append(entry)
                continue
            self.pattern(load.get("history", []))
            if "node" in load:
                self.load(problem.named[load["node"]], *self.wrench(load))
            for entry in problem.case["mesh"]["loads"]:
                if (entry["step"], entry["load"]) == (step, position):
                    self.add_span_load(problem.elements[entry["element"]], entry)
        for freedom, entries in motions.items():  # from where the step finds it
            histories = [entry["history"] for entry in entries if entry["history"]]
            refuse("several histories of one displacement", histories and len(entries) > 1)
            refuse(
                "a history of a rotation in space", histories and freedom[1] > 3 and not self.plane
            )
            start, by = ops.nodeDisp(*freedom), sum(entry["by"] for entry in entries)
            history = histories[0] if histories else [(t, t) for t in (-1e9, 0.0, 1e9)]
            self.move(freedom, [(t, start + amplitude * by) for t, amplitude in history])

    def load(self, node: int, force: Vector = NONE, moment: Vector = NONE) -> None:
        moment = moment if self.ndm == 3 else moment[2:]
        ops.load(node, *force[: self.ndm], *moment, *[0.0] * self.warps)

    def wrench(self, load: Json) -> tuple[Vector, Vector]:
        force, moment = ([load.get(kind + axis, 0) for axis in "xyz"] for kind in "fm")
        return self.vector(force), self.vector(moment)

    def add_span_load(self, element: Element, load: Json) -> None:
        """As dead nodal loads: part of an eleLoad turns with the chord, an error of first order."""
        tag, ends = self.parts[element.index]
        if element.kind == "cable":
            if weight := self.weights[element.index][1]:
                ops.eleLoad("-ele", tag, "-type", "-beamUniform", 0.0, 0.0, weight)
        elif "at" in load:
            force, moment = self.wrench(load)
            self.add_force(element, load["at"], force)
            if any(moment):
                refuse("a moment on a bar", not ends)
                self.load(ends[round(load["at"])], moment=moment)
        else:
            span = load["to"] - load["from"]
            for t, weight in GAUSS:
                q = [parabola(load.get("q" + axis, (0, 0, 0)), t) for axis in "xyz"]
                force = self.vector([value * weight * span * element.length for value in q])
                self.add_force(element, load["from"] + t * span, force)
                qm = [parabola(load.get("qm" + axis, (0, 0, 0)), t) for axis in "xyz"]
                for node, share in zip(ends, (1 - t, t), strict=False) if any(qm) else ():
                    size = share * weight * element.length
                    self.load(node, moment=self.vector([size * value for value in qm]))

    def add_force(self, element: Element, t: float, force: Vector) -> None:
        """By Hermite's cubics across a beam, and else by the lever rule."""
        axis = self.vector(element.direction)
        turning = cross(axis, force) if element.kind == "beam" else NONE
        across = cross(turning, axis)
        for end, (share, sign) in enumerate(((1 - t, 1), (t, -1))):
            extra = share * (1 - share) * (2 * share - 1)
            parts = (share * f + extra * a for f, a in zip(force, across, strict=True))
            own = self.parts[element.index][1]
            self.load((own if any(element.slides(end)) else element.nodes)[end], tuple(parts))
            if any(turning):
                arm = sign * element.length * share**2 * (1 - share)
                self.load(own[end], moment=tuple(arm * m for m in turning))

    def position(self) -> Position:
        """The load factor and the free displacements, with translations over the size."""
        values: Position = {None: ops.getTime()}
        for node in range(len(self.problem.nodes)):
            for dof, value in enumerate(ops.nodeDisp(node)[: len(self.all)], 1):
                if (node, dof) not in self.held:
                    values[node, dof] = value / self.unit((node, dof))
        return values

    def unit(self, freedom: Freedom) -> float:
        return self.size if freedom and freedom[1] <= self.ndm else 1.0

    def state(self, step: int) -> Json:
        ops.reactions()
        spins = not self.plane and self.problem.geometry == "nonlinear"
        nodes = self.problem.named.values()
        motion = {
            node: [None if spins and n > 3 else ops.nodeDisp(node, n) for n in self.numbers]
            for node in nodes
        }
        forces = {node: [self.reaction(node, n) for n in self.numbers] for node in nodes}
        return self.problem.state(motion, forces, load_factor=ops.getTime(), step=step)

    def reaction(self, node: int, number: int) -> float | None:
        """OpenSees leaves the share of a hinged end on that end's own node."""
        if node in self.grounds and number <= self.ndm:
            return float(ops.nodeReaction(self.grounds[node], number))
        if (node, number) not in self.held or node in self.constrained:  # whose forces it lacks
            return None
        ends = ops.getConstrainedNodes(node) if number <= self.ndm or self.warps else []
        return float(sum(ops.nodeReaction(tag, number) for tag in [node, *ends]))


class StepFollower:
    """Takes one step of the case to its end, an increment at a time.

    `auto` controls whichever displacement moved most in the last increment, and so passes
    limit points and snap-backs where OpenSees's ArcLength turns back.
    """

    def __init__(self, structure: Structure, step: Json, work: Json, snaps: bool) -> None:
        self.structure, self.step, self.work = structure, step, work
        self.method = step.get("method", "auto")
        refuse("the method complementary-load", self.method == "complementary-load")
        until = step.get("until", {"load_factor": 1})
        self.target = structure.freedom(until["node"], until["dof"]) if "node" in until else None
        refuse("to end on a held displacement", self.target in structure.held)
        refuse("to end on a displacement with a cable's weight", self.target and structure.heavy)
        self.end = until.get("value", until.get("load_factor")) / structure.unit(self.target)
        self.here = structure.position()
        self.span = self.end - self.here[self.target]
        self.reach = [0.0, 0.0]  # the largest load factor and displacement so far
        self.last: Position = {}  # the last increment
        self.corners = sorted(t for load in step["loads"] for t, _ in load.get("history", []))
        needs = structure.problem.needs
        # DisplacementControl takes the loads to be nodal, and proportional to the factor.
        self.by_load = bool(self.corners) or structure.heavy
        # A new hinge, or a member that engages, may stop any displacement but the target.
        self.kinked = bool(needs & {"plasticity", "one-sided", "cables"})
        # PDelta's tangent leaves out how the axial force changes, which defeats that control too.
        self.by_load |= bool(needs & {"one-sided", "second-order"}) and not self.target
        # It does not see a prescribed motion either, so a target is then found by secants.
        # Only where that stops, as at a snap-back, is it tried all the same.
        dofs = set(structure.problem.dofs)
        self.moves = not snaps and any(load.keys() & dofs for load in step["loads"])
        self.by_load |= self.moves
        # The tangent of a yielded fibre sends displacement control the wrong way as it unloads.
        self.by_load |= "fibre-sections" in needs and not self.target
        self.fineness = structure.fibre_beams.fineness()
        self.algorithms: list[tuple[str, ...]] = [(ALGORITHMS.get(self.method, "Newton"),)]
        if self.method == "auto" and self.kinked:  # Newton alone cycles at kinks
            self.algorithms += [("NewtonLineSearch",), ("ModifiedNewton", "-initial")]

    def increments(self) -> Iterator[None]:
        control, size = self.first()
        for _ in range(MAX_INCREMENTS):
            gap = self.end - self.here[self.target]
            if abs(gap) <= 1e-10 * abs(self.span):
                return
            predicted = size if control == self.target else 0.0
            if self.last.get(control):
                predicted = size * self.last[self.target] / self.last[control]
            if predicted / gap > 0.999 or gap * self.span < 0:
                control, size = self.target, gap
                if self.moves and self.last:
                    control, size = None, gap * self.last[None] / self.last[self.target]
            elif self.method in ARC_LENGTHS and self.last:
                self.follow_arc()
                yield
                size = self.last[control]
                continue
            if control is None:
                ahead = [t - self.here[None] for t in self.corners]
                size = min([size, *(t for t in ahead if t > 1e-10 * abs(self.span))])
            before = self.last
            self.advance(control, size)
            yield
            control, size = self.following(control, before)
        raise StoppedError(f"the end was not reached in {MAX_INCREMENTS} increments")

    def first(self) -> tuple[Freedom, float]:
        if self.method == "auto":
            if self.moves and self.target:
                return None, 1e-3
            # A target that hardly moves at first must not yield the fibres in one increment.
            fibres = "fibre-sections" in self.structure.problem.needs
            return self.target, self.span / (1e6 if fibres and self.target else 1e3)
        if self.method == "displacement" and "control" in self.step:
            return None, self.step.get("first_increment", self.span / 20)
        if "first_increment" in self.step:
            return None, float(self.step["first_increment"])
        return self.target, self.span / 20

    def following(self, control: Freedom, before: Position) -> tuple[Freedom, float]:
        """The control and the size of the next increment."""
        if self.method == "displacement":
            given = self.step.get("control")
            control = self.structure.freedom(given["node"], given["dof"]) if given else self.target
        elif self.method != "auto":
            growth = (
                1.0 if self.method == "newton-fixed" else math.sqrt(10 / max(ops.testIter(), 1))
            )
            return None, self.last[None] * min(growth, 2.0)
        if self.method != "auto":
            return control, self.last[control]

        moved = max(
            (key for key in self.last if key), key=lambda key: abs(self.last[key]), default=None
        )
        growth = 1.5
        if before.get(control):  # how far the increment strayed from the line of the one before
            ratio = self.last[control] / before[control]
            strays = {key: abs(self.last[key] - ratio * before[key]) for key in self.last}
            bend = max(self.share(key, value) for key, value in strays.items())
            length = max(self.share(key, value) for key, value in self.last.items())
            growth = min(max(0.1 * length / (bend or 1e-300), 0.5), growth)
        for key, most in ((self.target, abs(self.span) / 40), (moved, 0.05)):
            growth = min(growth, most / self.fineness / (abs(self.last[key]) or 1e-300))
        control = None if self.by_load or not self.last[moved] else moved
        if self.kinked and self.target and not self.moves:
            control = self.target
        size = self.last[control] * growth
        return control, math.copysign(max(abs(size), 1e-6 * self.reach[bool(control)]), size)

    def share(self, key: Freedom, value: float) -> float:
        return abs(value) / (self.reach[bool(key)] or 1.0)

    def advance(self, control: Freedom, size: float) -> None:
        for _ in range(1 if self.method == "newton-fixed" else MAX_HALVINGS):
            if control is None:
                ops.integrator("LoadControl", size)
            else:
                ops.integrator("DisplacementControl", *control, size * self.structure.unit(control))
            self.set_test(size * self.structure.unit(control) if control else 0.0)
            for algorithm in self.algorithms:
                ops.algorithm(*algorithm)
                if self.analyse():
                    return
            size /= 2
        raise StoppedError("no convergence")

    def set_test(self, driven: float) -> None:
        """Corrections count against the displacements so far, or else against the first of them."""
        structure = self.structure
        relative, most = self.step.get("tolerance", 1e-8), self.step.get("max_iterations", 40)
        motion = math.hypot(driven, *(v * structure.unit(k) for k, v in self.here.items() if k))
        if not motion and structure.problem.geometry != "nonlinear":
            ops.test("RelativeNormDispIncr", 100 * relative, most)
            return
        # The corotational transformation subtracts lengths and angles, whatever the load.
        noise = 1e-13 * (
            structure.size + bool(structure.problem.needs & {"beams", "rigid-members"})
        )
        ops.test("NormDispIncr", relative * motion + noise, most)

    def follow_arc(self) -> None:
        if not self.step.setdefault("on_arc", False):  # the integrator remembers its direction
            steps = (value * self.structure.unit(key) for key, value in self.last.items() if key)
            ops.integrator(ARC_LENGTHS[self.method], math.hypot(*steps), 0.0)
            self.step["on_arc"] = True
        if not self.analyse():
            raise StoppedError("no convergence")

    def analyse(self) -> bool:
        if not self.work["iterations"]:
            ops.analysis("Static")
        converged = bool(ops.analyze(1) == 0)
        self.work["iterations"] += max(ops.testIter(), 1)
        self.work["increments" if converged else "cutbacks"] += 1
        if converged:
            there = self.structure.position()
            self.last = {key: there[key] - self.here[key] for key in there}
            self.here = there
            for key, value in there.items():
                self.reach[bool(key)] = max(self.reach[bool(key)], abs(value))
        return converged


def analyse(structure: Structure, snaps: bool = False) -> Json:
    problem = structure.problem
    if structure.constrained or structure.warps:
        # Transformation follows no chain, nor a constraint on a node that is held. These may tie
        # rotations too, and one penalty must do for both kinds.
        penalty = structure.stiff * max(1, structure.size)
        ops.constraints("Penalty", 1e6 * penalty * max(1, structure.size), penalty)
    elif "prescribed-displacements" in problem.needs or structure.ties_a_roller:
        # Transformation hides the former from the predictor, and makes forceBeamColumn and a
        # roller with an equalDOF drift. Lagrange aborts on hinges.
        ops.constraints(
            "Penalty", 1e6 * structure.stiff * max(1, structure.size**2), structure.stiff
        )
    else:
        ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("BandGeneral")  # it pivots, as the indefinite tangents past a limit point need
    work: Json = {"increments": 0, "iterations": 0, "cutbacks": 0}
    path = [structure.state(0)]
    result: Json = {"status": "completed"}
    begun = time.perf_counter()
    try:
        for number, step in enumerate(problem.case["steps"]):
            ops.loadConst("-time", 0.0)
            structure.add_loads(number)
            follower = StepFollower(structure, step, work, snaps)
            path += (structure.state(number) for _ in follower.increments())
    except StoppedError as error:
        where = f"step {number + 1}, load factor {ops.getTime():.6g}"
        result.update(status="stopped", reason=f"{where}: {error}")
    work.update(dofs=ops.systemSize(), seconds=time.perf_counter() - begun)
    # A cable's length may move the structure before any load does.
    return result | {"final": path[-1], "path": path[bool(structure.weights) :], "work": work}


def solve_with_commands(problem: Problem, spatial: bool = False) -> Json:
    check_space(problem)
    if "thin-walled" in problem.needs:
        check_warping(problem)
    structure = Structure(problem, spatial=spatial or problem.axes == "xyz")
    result = analyse(structure)
    if result["status"] == "stopped" and "prescribed-displacements" in problem.needs:
        result = analyse(Structure(problem, spatial=structure.ndm == 3), snaps=True)
    # The plane corotational transformation fails once a chord has turned by π. The spatial one does
    # not, but takes ten times as long.
    if result["status"] == "stopped" and structure.ndm == 2 and problem.geometry == "nonlinear":
        turns = (abs(ops.nodeDisp(node, 3)) for node in ops.getNodeTags())
        if max(turns) > 0.9 * math.pi:
            result = analyse(Structure(problem, spatial=True))
    return result | {"solver": {"version": ops.version()}}


@adapter(FEATURES, name="OpenSees", bar_strain="engineering")
def solve(problem: Problem) -> Json:
    ops.program = import_module("openseespy.opensees")
    return solve_with_commands(problem)
