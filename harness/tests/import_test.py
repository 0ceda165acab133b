"""`import` against closed forms, and `second-opinion` against OpenSeesPy where that is there."""

import json
import math
import os
import random
import unittest

from workflow import InFolder

# A cantilever of L = 4 and EI = 200 along x, in two elements.
BEAM = """import openseespy.opensees as ops
ops.model("basic", "-ndm", 2, "-ndf", 3)
for k in range(3):
    ops.node(k + 1, 2.0 * k, 0.0)
ops.fix(1, 1, 1, 1)
ops.geomTransf("Linear", 1)
for k in (1, 2):
    ops.element("elasticBeamColumn", 10 * k, k, k + 1, 5.0, 100.0, 2.0, 1)
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
"""
SOLVE = """ops.system("FullGeneral")
ops.constraints("Transformation")
ops.test("NormDispIncr", 1e-11, 50)
ops.integrator("LoadControl", 0.1)
ops.analysis("Static")
ops.analyze(10)
"""
TIP_LOAD = "ops.load(3, 0.0, 3.0, 0.0)\n"
TIP = 3 * 4**3 / (3 * 200)

BEAM_IN_TCL = """model BasicBuilder -ndm 2 -ndf 3
source parts.tcl
for {set k 0} {$k < 3} {incr k} {node [expr $k + 1] [expr 2.0*$k] 0}
fix 1 1 1 1
geomTransf Linear 1
uniaxialMaterial Elastic 1 100
section Fiber 1 {
  layer straight 1 2 [expr 2.5] [expr -sqrt(0.4)] 0 [expr sqrt(0.4)] 0
}
beam 10 1
element forceBeamColumn 20 2 3 1 "Lobatto 1 4"
pattern Plain 1 "Linear" {
  load 3 0 3 0
}
integrator LoadControl 0.25 1 0.25 0.25
analysis Static
analyze 4
set out [open results.txt w]
puts $out [nodeDisp 3 2]
puts "done"
"""
PARTS = "proc beam {tag first} {\n  element nonlinearBeamColumn $tag $first [incr first] 5 1 1\n}\n"

# Every kind of part at once, in linear geometry, where OpenSees has no error of its mesh.
SPACE_FRAME = """from openseespy.opensees import *
model("basic", "-ndm", 3)
points = [(0, 0, 0), (0, 0, 3), (4, 1, 3), (4, 1, 0), (4, 1, 0), (0, 3, 3), (0, 3, 0), (2, 2, 3)]
for tag, point in enumerate([*points, (-1, 0, 4)], 1):
    node(tag, *map(float, point))
for tag in (1, 5, 7):
    fix(tag, *[1] * 6)
fix(8, 0, 0, 1, 1, 1, 0)
uniaxialMaterial("Elastic", 1, 900.0)
uniaxialMaterial("Elastic", 2, 70.0)
geomTransf("Linear", 1, 1.0, 0.4, 0.0)
geomTransf("Linear", 2, 0.0, 0.3, 1.0)
section("Fiber", 1, "-GJ", 40.0)
patch("circ", 1, 8, 2, 0.0, 0.0, 0.2, 0.5, 0.0, 360.0)
patch("quad", 1, 3, 2, -0.9, -0.1, 0.9, -0.3, 0.9, 0.3, -0.9, 0.1)
layer("circ", 1, 4, 0.05, 0.0, 0.0, 0.6)
beamIntegration("Lobatto", 1, 1, 5)
element("forceBeamColumn", 1, 1, 2, 1, 1)
element("elasticBeamColumn", 2, 2, 3, 1.0, 900.0, 400.0, 0.2, 0.1, 0.3, 2, "-releasey", 2)
element("ElasticTimoshenkoBeam", 3, 4, 3, 900.0, 400.0, 1.0, 0.2, 0.1, 0.3, 0.5, 0.2, 1)
element("elasticBeamColumn", 4, 7, 6, 1.0, 900.0, 400.0, 0.2, 0.1, 0.3, 1)
element("truss", 5, 1, 3, 0.1, 1)
element("zeroLength", 6, 5, 4, "-mat", 2, 1, 2, "-dir", 4, 5, 6)
equalDOF(5, 4, 1, 2, 3)
rigidDiaphragm(3, 8, 3, 6)
rigidLink("beam", 2, 9)
timeSeries("Linear", 1)
pattern("Plain", 1, 1)
load(9, 1.0, -2.0, 0.5, 0.1, 0.0, 0.3)
load(8, 2.0, 1.0, 0.0, 0.0, 0.0, 1.0)
eleLoad("-ele", 2, "-type", "-beamUniform", 0.7, -1.1, 0.2)
eleLoad("-ele", 4, "-type", "-beamPoint", 0.5, 0.8, 0.3)
""" + SOLVE.replace("ops.", "")


class Import(InFolder):
    def imported(self, script, *words, name="model.py"):
        self.save(name, script)
        self.equipath("import", name, "--output", "case.json", *words)
        self.notes = self.said
        return self.load("case.json")

    def end_of(self, script, *words, **keywords):
        self.imported(script, *words, **keywords)
        return json.loads(self.equipath("solve", "case.json", "--json"))["final"]

    def refusal(self, script, name="model.py"):
        self.save(name, script)
        self.equipath("import", name, "--output", "refused.json", status=2)
        self.assertFalse((self.folder / "refused.json").exists())
        return self.said

    def test_python_and_tcl_give_the_cantilever_by_its_tags(self):
        self.save("parts.tcl", PARTS)
        self.save("results.txt", "the user's")
        saves = "open('results.txt', 'w').write(str(ops.nodeDisp(3, 2)))\n"
        plots = "import matplotlib.pyplot as plt\nfigure, axes = plt.subplots()\nplt.show()\n"
        plots += "print(f'{axes.get_xlim()[0]:.2f}')\n"
        for name, script in (
            ("a.py", BEAM + TIP_LOAD + SOLVE + saves + plots),
            ("a.tcl", BEAM_IN_TCL),
        ):
            end = self.end_of(script, name=name)
            self.assertAlmostEqual(end["nodes"]["3"]["uy"], TIP)
            self.assertEqual(list(end["members"]), ["10", "20"])
            self.assertEqual((self.folder / "results.txt").read_text(), "the user's")
            self.equipath("verify", "case.json")

    def test_diaphragms_slanted_springs_and_one_rotation(self):
        slanted = "element('zeroLength', 7, 5, 4, '-mat', 2, '-dir', 4, '-orient', *axes)"
        more = f"axes = 1, 1, 0, 0, 0, 1\n{slanted}\nrigidDiaphragm(3, 6, 2)\nsp(3, 5, 0.01)\n"
        script = SPACE_FRAME.replace("load(9,", more + "load(9,")
        end = self.end_of(script)
        case = self.load("case.json")
        self.assertEqual(case["diaphragms"], [{"nodes": ["8", "3", "6", "2"], "normal": [0, 0, 1]}])
        self.assertEqual(case["springs"][-1]["direction"], [1, 1, 0])
        self.assertAlmostEqual(end["nodes"]["3"]["ry"], 0.01)
        self.assertNotAlmostEqual(end["nodes"]["3"]["rx"], 0)

    def test_member_loads_releases_and_springs(self):
        for lines, expected in (
            ("ops.eleLoad('-range', 10, 20, '-type', '-beamUniform', 3.0)", 3 * 4**4 / 8 / 200),
            (
                "ops.eleLoad('-ele', 20, '-type', '-beamPoint', 3.0, 0.5)",
                3 * 9 * (12 - 3) / 6 / 200,
            ),
            # A triangle on the first half: the integral of 3x/2 x² (12 - x) / 6 EI.
            ("ops.eleLoad('-ele', 10, '-type', 'beamUniform', 0, 0, 0, 1, 3, 0)", 10.4 / 200),
            ("ops.sp(3, 2, 0.25)", 0.25),
            (
                "ops.node(4, 4, 0); ops.fix(4, 1, 1, 1); ops.uniaxialMaterial('ENT', 1, 3 / 0.32)\n"
                "ops.element('zeroLength', 3, 3, 4, '-mat', 1, '-dir', 2)\n" + TIP_LOAD,
                TIP / 2,
            ),
            (
                "ops.node(4, 8, 0); ops.fix(4, 1, 1, 1)\n"
                "ops.element('elasticBeamColumn', 3, 3, 4, 5, 100, 2, 1, '-release', 1)\n"
                + TIP_LOAD,
                TIP / 2,
            ),
        ):
            with self.subTest(lines):
                end = self.end_of(f"{BEAM}{lines}\n{SOLVE}")
                self.assertAlmostEqual(end["nodes"]["3"]["uy"], expected)

    def test_stages_become_steps_and_a_push_starts_where_gravity_ended(self):
        push = """ops.loadConst("-time", 0.0)
ops.pattern("Plain", 2, 1)
ops.load(3, 0.0, 1.0, 0.0)
ops.integrator("DisplacementControl", 3, 2, 0.01)
while ops.nodeDisp(3, 2) < 0.635:
    ops.analyze(1)
ops.integrator("DisplacementControl", 3, 2, -0.08)
ops.analyze(2)
"""
        end = self.end_of(BEAM + TIP_LOAD + SOLVE + push)
        ends = [step["until"].get("value", 1) for step in self.load("case.json")["steps"]]
        self.assertEqual([round(end, 9) for end in ends], [1, 0.64, 0.48])
        self.assertAlmostEqual(end["reactions"]["1"]["fy"], -4.5)

    def test_series_and_removed_patterns(self):
        more = """ops.timeSeries("Path", 2, "-time", 0, 0.5, 1, "-values", 0, 4, 1)
ops.timeSeries("Constant", 3)
for tag in (2, 3):
    ops.pattern("Plain", tag, tag, "-fact", tag)
    ops.load(3, 0.0, 3.0, 0.0)
"""
        last = "ops.remove('loadPattern', 2)\nops.analyze(1)\n"
        self.assertAlmostEqual(self.end_of(BEAM + more + SOLVE)["nodes"]["3"]["uy"], 5 * TIP)
        self.assertEqual(len(self.load("case.json")["steps"]), 3)
        self.assertAlmostEqual(self.end_of(BEAM + more + SOLVE + last)["nodes"]["3"]["uy"], 3 * TIP)

    def test_a_script_that_steers_by_results_gets_true_ones_or_is_refused(self):
        start = BEAM + TIP_LOAD + "ops.integrator('LoadControl', 0.5)\n"
        loop = "for _ in range(50):\n    ops.analyze(1)\n    if {} > 0.5:\n        break\n"
        case = self.imported(start + loop.format("ops.nodeDisp(3, 2)"))
        self.assertEqual(case["steps"][0]["until"], {"load_factor": 2})
        case = self.imported(start + "while ops.nodeDisp(3, 2) <= 0.5:\n    ops.analyze(1)\n")
        self.assertEqual(case["steps"][0]["until"], {"load_factor": 2})
        refusal = self.refusal(start + loop.format("ops.eleForce(10, 2)"))
        self.assertIn("model.py:15: the script depends on this result", refusal)

    def test_fibres_keep_their_places_and_their_law(self):
        fibres = """ops.uniaxialMaterial("Hardening", 1, 100.0, 2.0, 0.0, 25.0)
ops.section("Fiber", 1)
ops.patch("rect", 1, 2, 3, -1.0, -0.5, 1.0, 0.5)
ops.fiber(2.0, 0.0, 0.25, 1)
ops.beamIntegration("Legendre", 1, 1, 3)
ops.node(4, 5.0, 0.0)
ops.element("dispBeamColumn", 30, 3, 4, 1, 1)
"""
        case = self.imported(BEAM + fibres + TIP_LOAD + SOLVE)
        law = {"E": 100, "yield_stress": 2, "hardening": 0.2}
        section = case["sections"][case["members"]["30"]["section"]]
        self.assertEqual(section, law | {"fibres": [[-0.5, 1], [0.5, 1], [2, 0.25]]})

    def test_the_highest_transformation_is_the_geometry(self):
        for kind, geometry in (("PDelta", "second-order"), ("Corotational", "nonlinear")):
            more = f"ops.geomTransf('{kind}', 2); ops.node(4, 5, 0)\n"
            more += "ops.element('elasticBeamColumn', 3, 3, 4, 5, 100, 2, 2)\n"
            self.assertEqual(self.imported(BEAM + more + TIP_LOAD + SOLVE)["geometry"], geometry)
            self.assertIn(f"the Linear elements 10, 20 become {geometry}", self.notes)

    def test_anything_else_is_refused_by_command_and_line(self):
        for line, words in (
            ("ops.element('quad', 5, 1, 2, 3, 1)", "element quad"),
            (
                "ops.uniaxialMaterial('Concrete01', 1, -4, -0.002, 0, -0.006)",
                "uniaxialMaterial Concrete01",
            ),
            (
                "ops.geomTransf('Linear', 2, '-jntOffset', 0, 1, 0, 0)",
                "geomTransf Linear: -jntOffset",
            ),
            ("ops.load(3, 1, 0, 0, '-const')", "load: the argument -const"),
            ("ops.fix(9, 1, 1, 1)", "fix: there is no node 9"),
            ("ops.analysis('Transient')", "analysis Transient"),
            ("ops.block2D(1, 1)", "block2D: this command"),
            ("1 / 0", "the script fails: ZeroDivisionError"),
        ):
            with self.subTest(line):
                hidden = f"{BEAM}if True: {line}\n{TIP_LOAD}{SOLVE}"
                self.assertIn(f"model.py:11: {words}", self.refusal(hidden))
        caught = f"{BEAM}try: ops.nDMaterial('J2')\nexcept: pass\n{TIP_LOAD}{SOLVE}"
        self.assertIn("model.py:11: nDMaterial", self.refusal(caught))
        self.save("parts.tcl", PARTS.replace("nonlinearBeamColumn", "beamWithHinges"))
        self.assertIn("parts.tcl:2: element beamWithHinges", self.refusal(BEAM_IN_TCL, "a.tcl"))
        self.save("parts.tcl", PARTS)
        script = BEAM_IN_TCL.replace("load 3 0 3 0", "catch {imposedMotion 3 1 1}")
        self.assertIn("a.tcl:13: imposedMotion", self.refusal(script, "a.tcl"))

    def test_a_script_can_be_stopped_before_its_dynamics(self):
        script = BEAM + TIP_LOAD + SOLVE + "ops.pattern('UniformExcitation', 2, 1)\n"
        self.assertIn("give --stop-at 18", self.refusal(script))
        self.assertAlmostEqual(self.end_of(script, "--stop-at", 18)["nodes"]["3"]["uy"], TIP)

    def test_one_of_several_models_must_be_chosen(self):
        script = "ops.wipe()\n".join(BEAM + TIP_LOAD * n + SOLVE for n in (1, 2, 3))
        self.assertIn("choose one with --model", self.refusal(script))
        self.assertAlmostEqual(self.end_of(script, "--model", 2)["nodes"]["3"]["uy"], 2 * TIP)
        self.equipath("import", "model.py", "--model", 4, status=2)

    def test_mangled_scripts_are_imported_or_refused(self):
        """EQUIPATH_FUZZ_ROUNDS makes this a fuzzer."""
        self.save("parts.tcl", PARTS)
        choose = random.Random(1)
        strays = ["0", "-1", "3", "1e308", "nan", "-mass", "{}", "x", "2.5", "", "1 1"]
        for _ in range(int(os.environ.get("EQUIPATH_FUZZ_ROUNDS", "12"))):
            words = BEAM_IN_TCL.split(" ")
            words[choose.choice([k for k, w in enumerate(words) if w.isalnum()])] = choose.choice(
                strays
            )
            self.save("a.tcl", " ".join(words))
            self.equipath("import", "a.tcl", "--timeout", 20, status=None)
            self.assertIn(self.status, (0, 2), " ".join(words))
            self.assertNotRegex(self.said, "Traceback|crashed|exit status", " ".join(words))

    def opinion(self, script, name="model.py"):
        self.save(name, script)
        printed = self.equipath("second-opinion", name, "--json", status=None)
        if "is not installed" in self.said and "EQUIPATH_NEED_PEERS" not in os.environ:
            self.skipTest("OpenSeesPy is not installed")
        self.assertEqual(self.status, 0, self.said)
        return json.loads(printed)

    def test_linear_models_agree_with_opensees(self):
        self.save("parts.tcl", PARTS)
        self.assertLess(self.opinion(BEAM_IN_TCL, "a.tcl")["difference"], 1e-9)
        self.assertLess(self.opinion(SPACE_FRAME)["difference"], 1e-9)

    def test_the_second_opinion_finds_the_p_small_delta_that_a_coarse_mesh_lacks(self):
        script = BEAM.replace('"Linear", 1)\nfor', '"PDelta", 1)\nfor') + "ops.load(3, -20, 3, 0)\n"
        opinion = self.opinion(script + SOLVE)
        sway = next(row for row in opinion["values"] if row["quantity"] == "uy(3)")
        k = math.sqrt(20 / 200)
        self.assertAlmostEqual(sway["continuum"], 3 * (math.tan(4 * k) - 4 * k) / (20 * k))
        self.assertAlmostEqual(sway["difference"], 1 - sway["opensees"] / sway["continuum"])
        self.assertGreater(sway["difference"], 0.05)
        self.equipath("second-opinion", "model.py", "--accept", 0.05, status=1)


if __name__ == "__main__":
    unittest.main()
