"""The adapter for Kratos. docs/peers.md gives the reasons for its choices."""

from importlib.metadata import version
from itertools import count
from statistics import median
from typing import Any

import KratosMultiphysics as Kratos
import KratosMultiphysics.LinearSolversApplication as Solvers
import KratosMultiphysics.StructuralMechanicsApplication as Mechanics

from equipath.adapter import Element, Json, Problem, adapter

FEATURES = """
    bars beams arcs hinges shear green-strain log-strain linear-geometry line-loads
    prescribed-displacements settlement several-steps
"""
DOFS = (Kratos.DISPLACEMENT_X, Kratos.DISPLACEMENT_Y, Kratos.ROTATION_Z)
FORCES = (Kratos.REACTION_X, Kratos.REACTION_Y, Kratos.REACTION_MOMENT_Z)
OFF_PLANE = {
    Kratos.DISPLACEMENT_Z: Kratos.REACTION_Z,
    Kratos.ROTATION_X: Kratos.REACTION_MOMENT_X,
    Kratos.ROTATION_Y: Kratos.REACTION_MOMENT_Y,
}
INCREMENTS = 50
MAX_ITERATIONS = 30
LEAST_INCREMENT = 1e-4


class Frame:
    """The model part. All that it holds is numbered from one count.

    Its unit of length is a beam element, since the tangent of the plane beam lacks a factor 1/L.
    """

    def __init__(self, problem: Problem, beam: str) -> None:
        self.problem, self.beam, self.linear = problem, beam, problem.geometry == "linear"
        self.unit = median([e.length for e in problem.elements if e.kind == "beam"] or [1.0])
        self.motion_units, self.force_units = (self.unit, self.unit, 1.0), (1.0, 1.0, self.unit)
        self.model = Kratos.Model()
        self.part = self.model.CreateModelPart("frame", 2)
        self.part.ProcessInfo[Kratos.DOMAIN_SIZE] = 2
        for name in ("DISPLACEMENT", "ROTATION", "REACTION", "REACTION_MOMENT"):
            self.part.AddNodalSolutionStepVariable(getattr(Kratos, name))
        self.numbers = count(1)
        self.nodes = [self.add_node(point) for point in problem.nodes]
        self.hinged: list[list[Any]] = [[] for _ in self.nodes]  # the ends at each joint
        moved = {key for step in range(len(problem.case["steps"])) for key in problem.motions(step)}
        for k, held in enumerate(problem.held()):
            for dof, variable in enumerate(DOFS):
                if problem.supports[k][dof] or (held[dof] and (k, dof) not in moved):
                    self.nodes[k].Fix(variable)
        self.ends = [self.add_element(element) for element in problem.elements]

    def add_node(self, point: tuple[float, ...]) -> Any:
        node = self.part.CreateNewNode(next(self.numbers), *(x / self.unit for x in point), 0.0)
        for variable, reaction in [*zip(DOFS, FORCES, strict=True), *OFF_PLANE.items()]:
            node.AddDof(variable, reaction)
        for variable in OFF_PLANE:
            node.Fix(variable)
        return node

    def add_element(self, element: Element) -> list[int]:
        section, ends = element.section, [self.nodes[node] for node in element.nodes]
        properties = self.part.CreateNewProperties(next(self.numbers))
        properties[Kratos.YOUNG_MODULUS], properties[Mechanics.CROSS_AREA] = (
            section["E"],
            section["A"],
        )
        properties[Kratos.DENSITY] = 0.0
        if element.kind == "bar":
            kind = "TrussLinearElement3D2N" if self.linear else "TrussElement3D2N"
            properties[Kratos.CONSTITUTIVE_LAW] = Mechanics.TrussConstitutiveLaw()
        else:
            kind = self.beam
            for inertia in (Mechanics.I22, Mechanics.I33, Mechanics.TORSIONAL_INERTIA):
                properties[inertia] = section["I"] / self.unit**2
            properties[Kratos.POISSON_RATIO] = 0.0
            if "G" in section:  # with no contraction, its G is E/2
                area = section["shear_area"] * section["G"] / (section["E"] / 2)
                properties[Mechanics.AREA_EFFECTIVE_Y] = area
            for end in (end for end in (0, 1) if element.hinges[end]):
                joint, ends[end] = ends[end], self.add_node(self.problem.nodes[element.nodes[end]])
                self.hinged[element.nodes[end]].append(ends[end])
                for variable in DOFS[:2]:
                    tie = (next(self.numbers), joint, variable, ends[end], variable, 1.0, 0.0)
                    self.part.CreateNewMasterSlaveConstraint("LinearMasterSlaveConstraint", *tie)
        numbers = [node.Id for node in ends]
        self.part.CreateNewElement(kind, next(self.numbers), numbers, properties)
        return numbers

    def add_loads(self, step: int) -> list[tuple[Any, Any, list[float]]]:
        """A condition for each load of the step, with its variable and its value at the end."""
        loads, forces = [], self.problem.nodal_loads(step)
        for element, q in zip(self.problem.elements, self.problem.line_loads(step), strict=True):
            if any(q):
                ends, load = self.ends[element.index], [self.unit * part for part in (*q, 0)]
                loads.append(("LineLoadCondition2D2N", ends, Mechanics.LINE_LOAD, load))
        for node, (fx, fy, mz) in zip(self.nodes, forces, strict=True):
            if fx or fy:
                loads.append(
                    ("PointLoadCondition3D1N", [node.Id], Mechanics.POINT_LOAD, [fx, fy, 0])
                )
            if mz:
                load = [0, 0, mz / self.unit]
                loads.append(("PointMomentCondition3D1N", [node.Id], Mechanics.POINT_MOMENT, load))
        none = self.part.CreateNewProperties(next(self.numbers))
        return [
            (self.part.CreateNewCondition(kind, next(self.numbers), nodes, none), variable, value)
            for kind, nodes, variable, value in loads
        ]

    def state(self, step: int, load_factor: float) -> Json:
        def read(k: int, variables: tuple[Any, ...], units: tuple[float, ...]) -> list[float]:
            values = map(self.nodes[k].GetSolutionStepValue, variables)
            return [value * unit for value, unit in zip(values, units, strict=True)]

        named = self.problem.named.values()
        motion = {k: read(k, DOFS, self.motion_units) for k in named}
        forces = {k: read(k, FORCES, self.force_units) for k in named}
        for k in named:  # a hinged end keeps its share
            for dof in (0, 1):
                forces[k][dof] += sum(
                    end.GetSolutionStepValue(FORCES[dof]) for end in self.hinged[k]
                )
        return self.problem.state(motion, forces, load_factor=load_factor, step=step)


def strategy_for(frame: Frame) -> Any:
    """Newton's method, with Kratos's default test of the residual and a test of the corrections."""
    tests = Kratos.AndCriteria(
        Kratos.ResidualCriteria(1e-4, 1e-9), Kratos.DisplacementCriteria(1e-6, 1e-14)
    )
    builder = Kratos.ResidualBasedBlockBuilderAndSolver(Solvers.SparseLUSolver())
    scheme = Kratos.ResidualBasedIncrementalUpdateStaticScheme()
    flags = True, False, False  # compute reactions, keep the freedoms, do not move the mesh
    if frame.linear:
        return Kratos.ResidualBasedLinearStrategy(frame.part, scheme, builder, *flags, False)
    return Kratos.ResidualBasedNewtonRaphsonStrategy(
        frame.part, scheme, tests, builder, MAX_ITERATIONS, *flags
    )


def follow(frame: Frame, step: int, path: list[Json]) -> bool:
    """Takes a step to its end by load control, and halves an increment that fails."""
    problem, values = frame.problem, Kratos.VariableUtils()
    loads = frame.add_loads(step)
    motions = [
        (frame.nodes[k], DOFS[dof], by / frame.motion_units[dof])
        for (k, dof), by in problem.motions(step).items()
    ]
    starts = [node.GetSolutionStepValue(dof) for node, dof, _ in motions]
    strategy = strategy_for(frame)
    strategy.SetEchoLevel(0)
    done, size = 0.0, (most := 1.0 if frame.linear else 1 / INCREMENTS)
    while done < 1:
        share = 1.0 if done + size > 1 - 1e-9 else done + size
        frame.part.CloneTimeStep(frame.part.ProcessInfo[Kratos.TIME] + 1)
        for condition, variable, value in loads:
            condition.SetValue(variable, [share * part for part in value])
        for (node, dof, by), start in zip(motions, starts, strict=True):
            node.Fix(dof)
            node.SetSolutionStepValue(dof, start + share * by)
        if converges(strategy):
            done, size = share, min(2 * size, most)
            path.append(frame.state(step, share * problem.load_factor(step)))
            continue
        for motion in (Kratos.DISPLACEMENT, Kratos.ROTATION):
            before = values.GetSolutionStepValuesVector(frame.part.Nodes, motion, 1, 3)
            values.SetSolutionStepValuesVector(frame.part.Nodes, motion, before, 0)
        if frame.linear or (size := size / 2) < LEAST_INCREMENT:
            return False
    return True


def converges(strategy: Any) -> bool:
    strategy.Initialize()
    strategy.InitializeSolutionStep()
    strategy.Predict()
    try:
        return bool(strategy.SolveSolutionStep())
    except RuntimeError as error:
        if "Decomposition failed" not in str(error) and "SINGULAR" not in str(error):
            raise
        return False
    finally:
        strategy.FinalizeSolutionStep()


def analyse(frame: Frame) -> Json:
    path = [frame.state(0, 0.0)]
    result: Json = {"status": "completed"}
    for step in range(len(frame.problem.case["steps"])):
        if not follow(frame, step, path):
            where = f"step {step + 1}, load factor {path[-1]['load_factor']:.6g}"
            result = {"status": "stopped", "reason": f"{where}: no convergence"}
            break
    return result | {"final": path[-1], "path": path}


@adapter(FEATURES, name="Kratos", version=version("KratosMultiphysics"), bar_strain="green")
def solve(problem: Problem) -> Json:
    Kratos.ParallelUtilities.SetNumThreads(1)
    Kratos.Logger.GetDefaultOutput().SetSeverity(Kratos.Logger.Severity.WARNING)
    if problem.geometry == "linear":
        return analyse(Frame(problem, "CrLinearBeamElement2D2N"))
    result = analyse(Frame(problem, "CrBeamElement2D2N"))
    # The plane beam loses small angles in round-off. The spatial one does not, but its rotations
    # have an error that depends on the increments.
    if result["status"] == "stopped" and "beams" in problem.needs:
        return analyse(Frame(problem, "CrBeamElement3D2N"))
    return result
