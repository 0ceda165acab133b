"""The package against the built program, which EQUIPATH names."""

import json
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

import equipath
from equipath.adapter import Problem, StoppedError, UnsupportedError, adapter

CANTILEVER = {
    "geometry": "linear",
    "parameters": {"L": 2},
    "nodes": {"root": [0, 0], "tip": ["L", 0]},
    "sections": {"s": {"E": 1, "A": 100, "I": 1}},
    "members": {"m": {"nodes": ["root", "tip"], "section": "s"}},
    "supports": {"root": ["ux", "uy", "rz"]},
    "steps": [{"loads": [{"node": "tip", "fx": -1}, {"node": "tip", "fy": 3}]}],
}


def meshed(case):
    """What a solver gets for the case."""
    seen = []
    equipath.solve(case, lambda given: seen.append(given) or {"status": "stopped"}, divisions=2)
    return seen[0]


class Functions(unittest.TestCase):
    def test_solve_and_reference_take_a_dict_and_options(self):
        for function in (equipath.solve, equipath.reference):
            tip = function(CANTILEVER, set={"L": 3})["final"]["nodes"]["tip"]
            self.assertAlmostEqual(tip["uy"], 27, 8)

    def test_buckle_gives_eulers_loads(self):
        first, second = equipath.buckle(CANTILEVER, modes=2)["load_factors"]
        self.assertAlmostEqual(first, 3.141592653589793**2 / 16, 7)
        self.assertAlmostEqual(second / first, 9, 6)

    def test_a_case_may_be_a_name_or_a_path(self):
        (listed,) = equipath.cases("truss-arch")["cases"]
        for case in ("truss-arch", Path(listed["file"])):
            self.assertEqual(equipath.verify(case)["cases"][0]["status"], "passed")

    def test_bad_input_raises_and_names_the_place(self):
        broken = CANTILEVER | {"supports": {"foot": ["ux"]}}
        for function in (equipath.solve, equipath.verify):
            with self.assertRaisesRegex(equipath.InputError, "supports.*foot"):
                function(broken)
        with self.assertRaisesRegex(equipath.InputError, "--no-such"):
            equipath.solve(CANTILEVER, no_such=1)
        with self.assertRaisesRegex(equipath.InputError, "empty"):
            equipath.verify([])

    def test_the_studies_take_a_function_too(self):
        @adapter("beams", name="Mine", geometry="linear")
        def exact(problem):
            return problem.result([[0, 0, 0], [-0.02, 8, 6]])

        study = equipath.study_mesh(CANTILEVER, exact, element="corotational", divisions=[1, 2])
        self.assertEqual(
            [series["element"] for series in study["series"]], ["corotational", "Mine"]
        )
        self.assertLess(study["series"][1]["meshes"][0]["error"], 1e-12)
        methods = equipath.study_solvers(CANTILEVER, method="riks", no_sweeps=True)
        self.assertEqual([trial["outcome"] for trial in methods["methods"]], ["arrived"])
        self.assertNotIn("tolerance_sweep", methods)

    def test_a_script_is_imported(self):
        script = Path(self.enterContext(tempfile.TemporaryDirectory())) / "bar.tcl"
        script.write_text(
            "model basic -ndm 2 -ndf 2; node 1 0 0; node 2 3 0; fix 1 1 1; fix 2 0 1\n"
            "uniaxialMaterial Elastic 1 5; element truss 7 1 2 2 1\n"
            "pattern Plain 1 Linear {load 2 10 0}; analyze 1"
        )
        end = equipath.solve(equipath.import_model(script))["final"]
        self.assertAlmostEqual(end["nodes"]["2"]["ux"], 3)

    def test_an_early_end_is_a_status(self):
        steps = [
            {"loads": [{"node": "tip", "fy": 3}], "method": "newton-fixed", "max_iterations": 1}
        ]
        case = CANTILEVER | {"geometry": "nonlinear", "steps": steps}
        self.assertEqual(equipath.solve(case)["status"], "stopped")


class FunctionAsSolver(unittest.TestCase):
    def outcome(self, solver, **options):
        with tempfile.TemporaryDirectory() as logs:
            found = equipath.verify(CANTILEVER, solver, no_variants=True, logs=logs, **options)
        return found["cases"][0]

    def test_its_answer_is_graded_whatever_it_prints(self):
        def tip_moves(uy):
            print("some chatter")
            nodes = {"root": {"ux": 0, "uy": 0}, "tip": {"ux": -0.02, "uy": uy}}
            return {"status": "completed", "final": {"load_factor": 1, "nodes": nodes}}

        self.assertEqual(self.outcome(lambda _: tip_moves(8))["status"], "passed")
        self.assertEqual(self.outcome(lambda _: tip_moves(9))["status"], "failed")
        self.assertNotEqual(self.outcome(lambda _: tip_moves(float("nan")))["status"], "passed")

    def test_each_way_to_fail_has_its_verdict(self):
        outcome = self.outcome(lambda _: 1 / 0)
        self.assertEqual(outcome["status"], "crashed")
        self.assertIn("ZeroDivisionError", outcome["reason"])
        self.assertEqual(self.outcome(lambda _: sys.exit(0))["status"], "crashed")
        self.assertEqual(self.outcome(lambda _: None)["status"], "malformed")
        self.assertEqual(self.outcome(lambda _: time.sleep(600), timeout=1)["status"], "timeout")

    def test_an_interrupt_reaches_the_caller(self):
        def interrupted(_):
            raise KeyboardInterrupt

        with self.assertRaises(KeyboardInterrupt):
            self.outcome(interrupted)


class Helpers(unittest.TestCase):
    def test_loads_and_supports_are_summed_by_index(self):
        first = [{"node": "tip", "fy": 3}, {"node": "tip", "fy": 1}, {"member": "m", "qy": "4*s"}]
        second = [{"node": "tip", "fx": 5}, {"node": "root", "uy": 0.5}]
        case = CANTILEVER | {
            "nodes": CANTILEVER["nodes"] | {"pin": [0, 1]},
            "members": CANTILEVER["members"]
            | {"tie": {"nodes": ["pin", "tip"], "section": "s", "element": "truss"}},
            "supports": CANTILEVER["supports"] | {"pin": ["ux", "uy"]},
            "steps": [{"loads": first, "until": {"load_factor": 2}}, {"loads": second}],
        }
        problem = Problem(meshed(case))
        self.assertEqual(problem.nodes, [(0, 0), (2, 0), (0, 1), (1, 0)])
        self.assertEqual(problem.nodal_loads()[1], [5, 8, 0])
        self.assertEqual(problem.nodal_loads(step=1)[1], [5, 0, 0])
        self.assertEqual([round(qy, 9) for _, qy in problem.line_loads()], [2, 6, 0])
        self.assertEqual(problem.motions(), {(0, 1): 0.5})
        self.assertEqual(problem.supports[2], [True, True, False])
        self.assertEqual(problem.held(), [[True] * 3, [False] * 3, [True] * 3, [False] * 3])
        final = problem.result([[k, 0, None] for k in range(4)], [[1, 2, 3]] * 4)["final"]
        self.assertEqual(final["nodes"]["pin"], {"ux": 2, "uy": 0})
        self.assertEqual(set(final["reactions"]), {"root", "pin"})

    def test_a_step_that_ends_at_a_displacement_has_unit_loads(self):
        gravity = {"loads": [{"node": "tip", "fx": -1}], "until": {"load_factor": 4}}
        push = {
            "loads": [{"node": "tip", "fy": 3}],
            "until": {"node": "tip", "dof": "uy", "value": 1},
        }
        case = meshed(CANTILEVER | {"steps": [push]})
        self.assertRaises(UnsupportedError, Problem(case).nodal_loads)
        self.assertEqual(Problem(case, ["displacement-target"]).nodal_loads()[1], [0, 3, 0])

        problem = Problem(meshed(CANTILEVER | {"steps": [gravity, push]}), ["displacement-target"])
        self.assertEqual([problem.target(0), problem.target(1)], [None, (1, 1, 1)])
        self.assertEqual([problem.nodal_loads(k)[1] for k in (0, 1)], [[-4, 0, 0], [0, 3, 0]])
        self.assertEqual(problem.nodal_loads(0, factor=1)[1], [-1, 0, 0])
        self.assertRaises(UnsupportedError, problem.nodal_loads)
        rest = [[0] * 3] * 3
        self.assertEqual(problem.result(rest, load_factor=0.5)["final"]["load_factor"], 0.5)
        self.assertEqual(problem.state(rest, step=0)["step"], 1)
        self.assertRaisesRegex(IndexError, "from 0", problem.state, rest, step=2)

    def test_a_prescribed_rotation_in_space_holds_all_three(self):
        case = {
            "format": 2,
            "nodes": {"root": [0, 0, 0], "tip": [2, 0, 0]},
            "sections": {"s": {"E": 1, "G": 1, "A": 1, "Iy": 1, "Iz": 1, "J": 1}},
            "members": {"m": {"nodes": ["root", "tip"], "section": "s"}},
            "supports": {"root": ["ux", "uy", "uz", "rx", "ry", "rz"]},
            "steps": [{"loads": [{"node": "tip", "ry": 0.1}]}],
        }
        problem = Problem(meshed(case))
        self.assertEqual(problem.held()[1], [False] * 3 + [True] * 3)
        self.assertEqual(problem.motions(), {(1, 3): 0, (1, 4): 0.1, (1, 5): 0})

    def test_joints_and_thin_walls_come_by_index(self):
        file = Path(__file__).parents[2] / "harness/tests/data/format-2-joints/case.json"
        exported = subprocess.run(
            [equipath.program(), "export", file], capture_output=True, check=True
        )
        problem = Problem(json.loads(exported.stdout))
        self.assertEqual(
            (problem.diaphragms[0].nodes, problem.diaphragms[0].axis), ([6, 1, 2, 4], 2)
        )
        self.assertEqual(problem.springs[0].direction, (1 / 3, 2 / 3, 2 / 3))
        self.assertEqual(problem.elements[-1].slides(1), [True, False, False])
        self.assertAlmostEqual(problem.elements[0].section["Iw"], 1e-5 * 0.285**2 / 2)
        self.assertEqual(problem.held()[5], [True, True, True, False, True, False])
        self.assertEqual(problem.held()[6], [False, False, True, True, True, False])
        self.assertEqual(problem.span_loads(factor=2)[0][1]["offset"], [0.15, 0.02])

    def test_a_load_that_a_sum_would_lose_is_refused(self):
        for load in ({"member": "m", "at": 0.3, "fy": 1}, {"member": "m", "strain": 0.1}):
            problem = Problem(meshed(CANTILEVER | {"steps": [{"loads": [load]}]}))
            self.assertRaises(UnsupportedError, problem.line_loads)

    def test_the_adapter_answers_needs_and_declares_its_theory(self):
        def give_up(_):
            raise StoppedError("singular")

        case = meshed(CANTILEVER)
        self.assertEqual(adapter("bars")(give_up)(case)["reason"], "needs beams, linear-geometry")
        result = adapter("beams", geometry="linear")(give_up)(case)
        self.assertEqual((result["status"], result["reason"]), ("stopped", "singular"))
        self.assertEqual(result["solver"], {"geometry": "linear"})

    def test_a_command_keeps_printing_off_its_result(self):
        script = (
            "import atexit, os; from equipath.adapter import adapter, reserve_stdout\n"
            "reserve_stdout(); print('banner', flush=True)\n"
            "atexit.register(os.write, 1, b'late')\n"
            "noisy = lambda _: [print('chatter'), os.write(1, b'raw'), {'status': 'stopped'}][2]\n"
            "adapter('beams linear-geometry')(noisy).main()"
        )
        case = json.dumps(meshed(CANTILEVER))
        words = [sys.executable, "-c", script, "/dev/stdin"]
        done = subprocess.run(words, input=case, capture_output=True, text=True, check=True)
        self.assertEqual(json.loads(done.stdout)["status"], "stopped")
        for noise in ("banner", "chatter", "raw", "late"):
            self.assertIn(noise, done.stderr)


if __name__ == "__main__":
    unittest.main()
