"""The commands that build the structure. Each has a method of its own name."""

import math
from collections import defaultdict
from dataclasses import replace

from . import sections
from .sections import Section
from .words import Json, RefusedError, Words

Freedom = tuple[str, str]  # a node and a name such as "ux"
Vector = list[float]

GEOMETRIES = {"Linear": "linear", "PDelta": "second-order", "Corotational": "nonlinear"}
INTEGRATIONS = ("Lobatto", "Legendre", "Radau", "NewtonCotes", "Trapezoidal", "CompositeSimpson")
DYNAMIC = ("-mass", "-cMass", "-lMass", "-rho", "-doRayleigh")


def cross(a: Vector, b: Vector) -> Vector:
    return [a[k - 2] * b[k - 1] - a[k - 1] * b[k - 2] for k in range(3)]


class Structure:
    COMMANDS = """model node fix fixX fixY fixZ equalDOF rigidLink rigidDiaphragm uniaxialMaterial
        section fiber patch layer geomTransf beamIntegration element"""

    def __init__(self) -> None:
        self.ndm = self.ndf = 0
        self.names: dict[int, str] = {}  # of the nodes, by tag
        self.nodes: dict[str, Vector] = {}
        self.dofs: dict[str, list[str]] = {}
        self.supports: dict[str, list[str]] = defaultdict(list)
        self.links: dict[Freedom, dict[Freedom, float]] = {}
        self.diaphragms: dict[tuple[str, int], list[str]] = {}  # by retained node and normal axis
        self.materials: dict[int, Json] = {}
        self.sections: dict[int, Section] = {}
        self.open_section: Section | None = None
        self.transformations: dict[int, tuple[str, Vector]] = {}
        self.integrations: dict[int, Section] = {}
        self.ends: dict[int, list[str]] = {}  # of all elements
        self.members: dict[str, Json] = {}  # each with the keys of its section
        self.springs: list[Json] = []
        self.geometries: dict[str, list[str]] = defaultdict(list)  # the members that have each

    @property
    def space(self) -> bool:
        return self.ndm == 3

    def all_dofs(self) -> list[str]:
        return ["ux", "uy", "uz", "rx", "ry", "rz"] if self.space else ["ux", "uy", "rz"]

    def a_node(self, words: Words) -> str:
        return words.tagged(self.names, "node")

    def a_dof(self, node: str, words: Words) -> str:
        return words.tagged(dict(enumerate(self.dofs[node], 1)), f"freedom of node {node} numbered")

    def _dofs_for(self, count: float) -> list[str]:
        if count not in (self.ndm, len(self.all_dofs())):
            raise RefusedError(f"-ndf must be {self.ndm} or {len(self.all_dofs())}")
        return self.all_dofs()[: int(count)]

    def model(self, words: Words) -> None:
        words.name()
        ndm = int(words.setting(0, "-ndm"))
        if ndm not in (2, 3) or (self.nodes and ndm != self.ndm):
            raise RefusedError("-ndm must be 2 or 3 throughout")
        self.ndm = ndm
        self.ndf = len(self._dofs_for(words.setting(len(self.all_dofs()), "-ndf")))

    def node(self, words: Words) -> None:
        if not self.ndm:
            raise RefusedError("the command `model` must come first")
        words.skip("-mass")
        dofs = self._dofs_for(words.setting(self.ndf, "-ndf"))
        tag = words.new_tag(self.names)
        place = words.numbers(self.ndm, 3)
        if any(place[self.ndm :]):
            raise RefusedError("a node of a plane model has two coordinates")
        self.names[tag] = name = str(tag)
        self.nodes[name], self.dofs[name] = place[: self.ndm], dofs

    def _hold(self, node: str, flags: list[float]) -> None:
        if len(flags) < len(self.dofs[node]):
            raise RefusedError(f"node {node} has {len(self.dofs[node])} freedoms")
        held = {dof for dof, flag in zip(self.dofs[node], flags, strict=False) if flag}
        held |= set(self.supports[node])
        self.supports[node] = [dof for dof in self.dofs[node] if dof in held]

    def fix(self, words: Words) -> None:
        self._hold(self.a_node(words), words.numbers())

    def _fix_plane(self, axis: int, words: Words) -> None:
        tolerance = words.setting(1e-10, "-tol")
        place, flags = words.number(), words.numbers()
        for node, point in self.nodes.items():
            if axis < self.ndm and abs(point[axis] - place) <= tolerance:
                self._hold(node, flags)

    def fixX(self, words: Words) -> None:
        self._fix_plane(0, words)

    def fixY(self, words: Words) -> None:
        self._fix_plane(1, words)

    def fixZ(self, words: Words) -> None:
        self._fix_plane(2, words)

    def _link(self, freedom: Freedom, terms: dict[Freedom, float]) -> None:
        if self.links.setdefault(freedom, terms) != terms:
            raise RefusedError(f"{freedom[1]} of node {freedom[0]} is constrained twice")

    def equalDOF(self, words: Words) -> None:
        retained, constrained = self.a_node(words), self.a_node(words)
        listed = [self.a_dof(constrained, words) for _ in range(words.count())]
        for dof in listed or self.dofs[constrained]:
            self._link((constrained, dof), {(retained, dof): 1.0})

    def _link_rigidly(self, retained: str, constrained: str, dofs: list[str]) -> None:
        """As in OpenSees the rotation is small: u = u_r + rotation x arm, within `dofs`."""
        arm = [b - a for a, b in zip(self.nodes[retained], self.nodes[constrained], strict=True)]
        for dof in dofs:
            terms = {(retained, dof): 1.0}
            for turn in (d for d in dofs if d[0] == "r" and dof[0] == "u"):
                axis = [float(name == turn[1]) for name in "xyz"]
                if factor := cross(axis, [*arm, 0.0][:3])["xyz".index(dof[1])]:
                    terms[retained, turn] = factor
            self._link((constrained, dof), terms)

    def rigidLink(self, words: Words) -> None:
        kind = words.name().lstrip("-").lower()
        if kind not in ("bar", "beam"):
            raise RefusedError("the kinds are bar and beam")
        retained, constrained = self.a_node(words), self.a_node(words)
        dofs = self.dofs[constrained]
        self._link_rigidly(retained, constrained, dofs if kind == "beam" else dofs[: self.ndm])

    def rigidDiaphragm(self, words: Words) -> None:
        if not self.space:
            raise RefusedError("it needs -ndm 3")
        normal = words.tagged(dict(enumerate("xyz", 1)), "axis")
        retained, k = self.a_node(words), "xyz".index(normal)
        nodes = self.diaphragms.setdefault((retained, k), [retained])
        while words.rest:
            node = self.a_node(words)
            if not math.isclose(self.nodes[node][k], self.nodes[retained][k]):
                raise RefusedError(f"node {node} is not in the plane of node {retained}")
            nodes += [] if node in nodes else [node]

    def _diaphragm_entries(self) -> list[Json]:
        """Those that share a node are one, and one on the ground is none."""
        merged: list[tuple[list[str], int]] = []
        for (_, axis), listed in self.diaphragms.items():
            nodes = listed
            for other, its_axis in [entry for entry in merged if set(entry[0]) & set(listed)]:
                if its_axis != axis:
                    raise RefusedError("a node belongs to diaphragms in different planes")
                merged.remove((other, axis))
                nodes = other + [node for node in nodes if node not in other]
            merged.append((nodes, axis))
        return [
            {"nodes": nodes, "normal": [int(k == axis) for k in range(3)]}
            for nodes, axis in merged
            if len(nodes) > 1 and not all(self._is_held_in_plane(node, axis) for node in nodes)
        ]

    def _is_held_in_plane(self, node: str, normal: int) -> bool:
        dofs = [("r" if k == normal else "u") + axis for k, axis in enumerate("xyz")]
        return all(self._is_held((node, dof)) for dof in dofs)

    def uniaxialMaterial(self, words: Words) -> None:
        kind, tag = words.name(), words.new_tag(self.materials)
        self.materials[tag] = sections.material(kind, words)

    def _a_material(self, words: Words) -> Json:
        return words.tagged(self.materials, "material")

    def section(self, words: Words) -> None:
        kind, tag = words.name(), words.new_tag(self.sections)
        if kind == "Elastic":
            section = sections.elastic_section(words, self.space)
        elif kind in ("Fiber", "fiberSec"):
            section = self.open_section = Section()
            if twist := words.option("-GJ"):
                section.added["T"] = {"E": twist.number()}
            if twist := words.option("-torsion"):
                section.added["T"] = self._a_material(twist)
            section.added = section.added if self.space else {}
        elif kind in ("WFSection2d", "WSection2d") and not self.space:
            section = sections.wide_flange(self._a_material(words), words)
        elif kind in ("Aggregator", "AddDeformation", "Uniaxial", "Generic1d"):
            base = words.option("-section")
            section = base.tagged(self.sections, "section") if base else Section()
            section = replace(section, added=dict(section.added))
            while words.rest:
                law, response = self._a_material(words), words.name()
                if section.added.setdefault(response, law) is not law:
                    raise RefusedError(f"the section has the response {response} already")
        else:
            raise RefusedError("the sections are Elastic, Fiber, WFSection2d and Aggregator")
        self.sections[tag] = section

    def _add_fibres(self, law: Json, fibres: list[sections.Fibre]) -> None:
        if self.open_section is None:
            raise RefusedError("a section Fiber must come first")
        self.open_section.add_fibres(law, fibres)

    def fiber(self, words: Words) -> None:
        fibre = (words.number(), words.number(), words.number())
        self._add_fibres(self._a_material(words), [fibre])

    def patch(self, words: Words) -> None:
        kind = words.name()
        self._add_fibres(self._a_material(words), sections.patch(kind, words))

    def layer(self, words: Words) -> None:
        kind = words.name()
        self._add_fibres(self._a_material(words), sections.layer(kind, words))

    def geomTransf(self, words: Words) -> None:
        kind = words.name().replace("LinearWithPDelta", "PDelta")
        if kind not in GEOMETRIES:
            raise RefusedError("the transformations are Linear, PDelta and Corotational")
        if (offsets := words.option("-jntOffset")) and any(offsets.numbers()):
            raise RefusedError("-jntOffset is not supported; use a node and a rigidLink")
        tag = words.new_tag(self.transformations)
        self.transformations[tag] = kind, words.numbers(3 if self.space else 0)

    def beamIntegration(self, words: Words) -> None:
        if words.name() not in INTEGRATIONS:
            raise RefusedError("the rules are " + ", ".join(INTEGRATIONS))
        tag = words.new_tag(self.integrations)
        self.integrations[tag] = words.tagged(self.sections, "section")
        words.whole()  # the number of points belongs to the mesh

    def element(self, words: Words) -> None:
        kind = words.name()
        readers = {
            "truss": self._truss,
            "corottruss": self._truss,
            "trusssection": self._truss,
            "corottrusssection": self._truss,
            "elasticbeamcolumn": self._elastic_beam,
            "elasticbeam": self._elastic_beam,
            "elastictimoshenkobeam": self._timoshenko_beam,
            "forcebeamcolumn": self._integrated_beam,
            "dispbeamcolumn": self._integrated_beam,
            "mixedbeamcolumn": self._integrated_beam,
            "zerolength": self._zero_length,
        }
        if kind.lower() not in readers:
            raise RefusedError(
                "the elements are truss, corotTruss, elasticBeamColumn, ElasticTimoshenkoBeam, "
                "forceBeamColumn, dispBeamColumn, mixedBeamColumn and zeroLength"
            )
        words.skip(*DYNAMIC)
        tag = words.new_tag(self.ends)
        self.ends[tag] = [self.a_node(words), self.a_node(words)]
        readers[kind.lower()](kind.lower(), tag, words)

    def _truss(self, kind: str, tag: int, words: Words) -> None:
        if words.count() == 1:
            section = words.tagged(self.sections, "section")
            keys = section.law | {"A": sum(area for _, _, area in section.fibres)}
            if not section.fibres:
                keys = section.keys(self.space, shear=False)
                keys = {key: keys[key] for key in ("E", "A") if key in keys}
        else:
            keys = {"A": words.number()} | self._a_material(words)
        member: Json = {"nodes": self.ends[tag], "section": keys, "element": "truss"}
        self.members[str(tag)] = member | ({"only": keys.pop("only")} if "only" in keys else {})
        self.geometries["Corotational" if "corot" in kind else "Linear"].append(str(tag))

    def _beam(self, tag: int, keys: Json, transformation: tuple[str, Vector]) -> Json:
        kind, in_xz = transformation
        member = self.members[str(tag)] = {"nodes": self.ends[tag], "section": keys}
        if any(self.dofs[node] != self.all_dofs() for node in self.ends[tag]):
            raise RefusedError("the nodes of a beam need rotations")
        if self.space:
            first, second = (self.nodes[node] for node in self.ends[tag])
            y_axis = cross(in_xz, [b - a for a, b in zip(first, second, strict=True)])
            if not any(y_axis):
                raise RefusedError("the vector of its transformation lies along it")
            member["y_axis"] = [sections.tidy(part / math.hypot(*y_axis)) for part in y_axis]
        if "yield_moment" in keys:
            member["element"] = "inelastic"
        self.geometries[kind].append(str(tag))
        return member

    def _a_transformation(self, words: Words) -> tuple[str, Vector]:
        return words.tagged(self.transformations, "transformation")

    def _elastic_beam(self, _: str, tag: int, words: Words) -> None:
        options = {"rz": ("-releasez", "-release"), "ry": ("-releasey",)}
        codes = {dof: int(words.setting(0, *names)) for dof, names in options.items()}
        if words.count() == 2:
            keys = words.tagged(self.sections, "section").keys(self.space, shear=False)
            if any(key.startswith("yield") for key in keys):
                raise RefusedError("its section must be elastic")
        else:
            names = ("A", "E", "G", "J", "Iy", "Iz") if self.space else ("A", "E", "I")
            keys = {name: words.number() for name in names}
        member = self._beam(tag, keys, self._a_transformation(words))
        for bit, node in enumerate(self.ends[tag]):  # a code is 1, 2, or 3 for both ends
            released = [dof for dof, code in codes.items() if code >> bit & 1]
            if self.space and released:
                member.setdefault("end_releases", {})[node] = released
            elif "rz" in released:
                member.setdefault("hinges", []).append(node)

    def _timoshenko_beam(self, _: str, tag: int, words: Words) -> None:
        names = "E G A J Iy Iz shear_area_y shear_area_z" if self.space else "E G A I shear_area"
        keys = {name: words.number() for name in names.split()}
        self._beam(tag, keys, self._a_transformation(words))

    def _integrated_beam(self, kind: str, tag: int, words: Words) -> None:
        words.skip("-iter", "-subdivide")
        transformation = self._a_transformation(words)
        section = words.tagged(self.integrations, "beamIntegration")
        self._beam(tag, section.keys(self.space, shear=kind == "forcebeamcolumn"), transformation)

    def _zero_length(self, _: str, tag: int, words: Words) -> None:
        laws, directions = words.option("-mat"), words.option("-dir", "-dof")
        if not laws or not directions or laws.count() != directions.count():
            raise RefusedError("it needs as many -mat as -dir")
        given = (words.option("-orient") or Words([1, 0, 0, 0, 1, 0])).numbers(6)
        z_axis = cross(given[:3], given[3:])
        axes = [given[:3], cross(z_axis, given[:3]), z_axis]
        while laws.rest:
            law, direction = dict(self._a_material(laws)), directions.whole()
            direction = 6 if direction == 3 and not self.space else direction
            axis = axes[(direction - 1) % 3]
            along = [(name, x) for name, x in zip("xyz", axis, strict=True) if x]
            dof = ("u" if direction < 4 else "r") + along[0][0] if along else ""
            oblique = len(along) > 1 and (self.space or (direction < 4 and not axis[2]))
            if (
                dof not in self.dofs[self.ends[tag][0]]
                or not 1 <= direction <= 6
                or (len(along) > 1 and not oblique)
            ):
                raise RefusedError(f"-dir {direction} must be a freedom of its nodes")
            # Its strain is the second node's displacement less the first's.
            nodes = self.ends[tag][:: -1 if oblique or along[0][1] > 0 else 1]
            spring = {"nodes": nodes, "dof": dof} | (
                {"direction": axis[: self.ndm]} if oblique else {}
            )
            only = {"only": law.pop("only")} if "only" in law else {}
            if stiffness := sections.stiffness_of(law):
                self.springs.append(spring | {"k": stiffness} | only)

    def _resolved(self, freedom: Freedom, depth: int = 0) -> dict[Freedom, float]:
        """In terms of freedoms that are not linked themselves."""
        if freedom not in self.links or (depth and self._is_held(freedom)):
            return {freedom: 1.0}
        if depth > len(self.links):
            raise RefusedError(f"the constraints on node {freedom[0]} form a circle")
        terms: dict[Freedom, float] = defaultdict(float)
        for term, factor in self.links[freedom].items():
            for inner, share in self._resolved(term, depth + 1).items():
                terms[inner] += factor * share
        return terms

    def _is_held(self, freedom: Freedom) -> bool:
        return freedom[1] in self.supports.get(freedom[0], [])

    def _link_entries(self) -> list[Json]:
        entries = []
        for node, dof in self.links:
            terms = self._resolved((node, dof))
            if not self._is_held((node, dof)):
                listed = [{"node": n, "dof": d, "factor": f} for (n, d), f in terms.items()]
                entries.append({"node": node, "dof": dof, "terms": listed})
            elif not all(map(self._is_held, terms)):
                raise RefusedError(f"{dof} of node {node} is both fixed and constrained")
        return entries

    def geometry(self) -> str:
        """A case has one theory, which is the highest that any element has."""
        return next((kind for kind in reversed(GEOMETRIES) if self.geometries.get(kind)), "Linear")

    def document(self) -> Json:
        distinct: dict[str, tuple[str, Json]] = {}
        members = {}
        for tag, member in self.members.items():
            keys = member["section"]
            name, _ = distinct.setdefault(repr(keys), (f"section-{len(distinct) + 1}", keys))
            members[tag] = member | {"section": name}
        lists = {
            "springs": self.springs,
            "links": self._link_entries(),
            "diaphragms": self._diaphragm_entries(),
        }
        return {
            "geometry": GEOMETRIES[self.geometry()],
            "nodes": self.nodes,
            "sections": dict(distinct.values()),
            "members": members,
            "supports": {node: held for node, held in self.supports.items() if held},
        } | {key: entries for key, entries in lists.items() if entries}
