"""Baselines in `verify`, JUnit and ctest, and what a run leaves that is cut short."""

import json
import os
import signal
import sys
import time
import unittest
from pathlib import Path
from xml.etree import ElementTree

from workflow import CANTILEVER, ROOT, InFolder

# It answers each case as the file `behaviour.json` says for the name of the case's member.
SOLVER = """
import json, os, pathlib, sys, time
folder = pathlib.Path(__file__).parent
(member,) = json.load(open(sys.argv[1]))["members"]
way = json.loads((folder / "behaviour.json").read_text()).get(member, {})
if way.get("hangs"):
    (folder / "pid").write_text(str(os.getpid()))
    time.sleep(600)
nodes = {"root": {"ux": 0, "uy": 0}, "tip": {"ux": 0.02, "uy": 8 * (1 + way.get("error", 1e-7))}}
result = {"status": way.get("status", "completed"), "final": {"load_factor": 1, "nodes": nodes}}
print(json.dumps(result | {"work": {"iterations": way.get("iterations", 20)}}))
"""
OPTIONS = [
    "--no-variants",
    "--accept",
    "0.01",
    "--solver-command",
    f"{sys.executable} -S solver.py",
]


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError
        time.sleep(0.02)


def is_running(pid):
    try:
        return ") Z " not in Path(f"/proc/{pid}/stat").read_text()
    except OSError:
        return False


class WithSolver(InFolder):
    def setUp(self):
        super().setUp()
        self.save("solver.py", SOLVER)
        for name in ("a", "sub/b"):
            self.add_case(name)

    def add_case(self, name, **more):
        member = {name[-1]: CANTILEVER["members"]["m"]}
        self.save(f"cases/{name}.json", CANTILEVER | {"members": member} | more)

    def verify(self, *words, status=0, **behaviour):
        self.save("behaviour.json", behaviour)
        return self.equipath("verify", *words, *OPTIONS, status=status)

    def junit(self):
        cases = ElementTree.parse(self.folder / "junit.xml").iter("testcase")
        return {case.get("name"): case[0].tag for case in cases}


class Baselines(WithSolver):
    def test_each_way_of_getting_worse_fails_and_is_named(self):
        self.verify("cases", "--save-baseline", "base.json")
        record = {"status": "passed", "right": 1, "digits": 7, "iterations": 20}
        self.assertEqual(self.load("base.json")["cases"], {"a": record, "sub/b": record})
        for way, words in (
            ({"error": 1e-5}, "7.0 -> 5.0 digits"),
            ({"iterations": 100}, "20 -> 100 iterations"),
            ({"status": "unsupported"}, "passed -> unsupported"),
            ({"error": 0.5}, "passed -> failed"),
        ):
            with self.subTest(words):
                options = "--baseline", "base.json", "--junit", "junit.xml"
                self.assertIn(
                    f"worse    sub/b: {words}", self.verify("cases", *options, b=way, status=1)
                )
                self.assertEqual(self.junit(), {"a": "system-out", "sub/b": "failure"})

    def test_round_off_is_no_change_and_a_gain_is_named(self):
        self.verify("cases", "--save-baseline", "base.json", a={"error": 1e-14})
        ways = {"a": {"error": 5e-10, "iterations": 22}, "b": {"error": 1e-9}}
        printed = self.verify("cases", "--baseline", "base.json", **ways)
        self.assertIn("0 worse, 1 better, 1 same\n  better   sub/b: 7.0 -> 9.0 digits", printed)

    def test_a_known_failure_passes_and_a_new_one_does_not(self):
        wrong = {"error": 0.02}
        self.verify("cases", "--save-baseline", "base.json", a=wrong, status=1)
        options = "--baseline", "base.json", "--junit", "junit.xml"
        self.verify("cases", *options, a={"status": "stopped"})
        self.assertEqual(self.junit(), {"a": "skipped", "sub/b": "system-out"})
        self.verify("cases", *options, a={"error": 2}, status=1)
        self.add_case("c")
        self.assertIn("1 new", self.verify("cases", *options, a=wrong))
        self.verify("cases", *options, a=wrong, c=wrong, status=1)

    def test_one_file_finds_its_record_and_updates_only_that(self):
        self.verify("cases", "--save-baseline", "cases/base.json")
        both = "--baseline", "cases/base.json", "--save-baseline", "cases/base.json"
        self.verify("cases/sub/b.json", *both, b={"error": 1e-4}, status=1)
        digits = {
            name: entry["digits"] for name, entry in self.load("cases/base.json")["cases"].items()
        }
        self.assertEqual(digits, {"a": 7, "sub/b": 4})
        self.assertIn("2 same", self.verify("cases", *both, b={"error": 1e-4}))

    def test_no_case_is_taken_for_a_baseline(self):
        for option in ("--baseline", "--save-baseline"):
            self.verify("cases", option, "cases/a.json", status=2)
            self.assertIn("this is no baseline", self.said)
        self.assertIn("nodes", self.load("cases/a.json"))

    def test_ctest_gives_the_verdicts_that_junit_does(self):
        buckles = {"quantity": "buckling_load(1)", "equals": 1}
        self.add_case("c", checks=[buckles])
        self.add_case("d")
        self.verify("cases", "--save-baseline", "cases/base.json", d={"error": 0.5}, status=1)
        words = " ".join(f'"{word}"' for word in OPTIONS).replace("solver.py", "../solver.py")
        self.save(
            "CMakeLists.txt",
            f"""cmake_minimum_required(VERSION 3.25)
            project(Solver LANGUAGES NONE)
            include("{ROOT}/cmake/Cases.cmake")
            enable_testing()
            equipath_add_cases(PROGRAM "{os.environ["EQUIPATH"]}" FOLDER cases
                               BASELINE cases/base.json ARGUMENTS {words})""",
        )
        ways = {"b": {"status": "unsupported"}, "d": {"error": 0.5}}
        self.verify(
            "cases", "--baseline", "cases/base.json", "--junit", "junit.xml", status=1, **ways
        )
        expected = {"a": "system-out", "c": "skipped", "d": "skipped", "sub/b": "failure"}
        self.assertEqual(self.junit(), expected)
        cmake = os.environ.get("CMAKE", "cmake")
        self.run_program(cmake, "-B", "build")
        ctest = cmake.removesuffix("cmake") + "ctest"
        self.run_program(ctest, "--test-dir", "build", "--output-junit", "../junit.xml", status=8)
        self.assertEqual(self.junit(), {f"case.{name}": tag for name, tag in expected.items()})


class Interruption(WithSolver):
    def hang_in_the_second_case(self, *words):
        self.save("behaviour.json", {"b": {"hangs": True}})
        files = "--junit", "junit.xml", "--output", "outcomes.json", "--jobs", "1"
        process = self.start(*words, "verify", "cases", *files, *OPTIONS)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        pid = self.folder / "pid"
        wait_for(lambda: pid.exists() and pid.read_text())
        return process, int(pid.read_text())

    def assert_only_the_first_is_there(self, document):
        self.assertEqual([case["name"] for case in document["cases"]], ["a"])
        self.assertEqual(document["unfinished"], ["sub/b"])
        self.assertEqual(self.junit(), {"a": "system-out"})

    def test_a_verdict_is_printed_at_once_and_outlasts_any_signal(self):
        for number, status in ((signal.SIGTERM, 130), (signal.SIGINT, 130), (signal.SIGKILL, -9)):
            with self.subTest(number):
                for name in ("pid", "junit.xml", "outcomes.json"):
                    (self.folder / name).unlink(missing_ok=True)
                process, solver = self.hang_in_the_second_case(os.environ["EQUIPATH"])
                process.stdout.readline()
                self.assertRegex(process.stdout.readline(), "^a .* passed")
                if number == signal.SIGKILL:
                    wait_for((self.folder / "outcomes.json").exists)
                process.send_signal(number)
                self.assertEqual(process.wait(), status)
                self.assert_only_the_first_is_there(self.load("outcomes.json"))
                wait_for(lambda pid=solver: not is_running(pid))

    def test_json_on_standard_output_is_whole(self):
        self.save("with-json", '#!/bin/sh\nexec "$EQUIPATH" "$@" --json\n').chmod(0o755)
        process, _ = self.hang_in_the_second_case("./with-json")
        process.terminate()
        self.assert_only_the_first_is_there(json.loads(process.stdout.read()))
        self.assertIn("[1/2] a: passed", process.stderr.read())

    def test_a_killed_python_leaves_no_solver(self):
        self.environment["PYTHONPATH"] = str(ROOT / "python")
        call = "from equipath import *; verify('cases', ['python3', 'solver.py'], no_variants=True)"
        process, solver = self.hang_in_the_second_case(sys.executable, "-B", "-c", call)
        process.kill()
        wait_for(lambda: not is_running(solver))


if __name__ == "__main__":
    unittest.main()
