"""What each release gave its users still works as it stood there.

The archives data/release-*.tar.xz are frozen. Each holds a release's cases, examples, installed
headers and sample files, as `git archive` wrote them. The second has its Python package too.
"""

import ast
import json
import os
import re
import shlex
import subprocess
import sys
import tarfile
import tempfile
import unittest
from pathlib import Path

from declarations import breaches
from jsonschema import Draft7Validator

ROOT = Path(__file__).resolve().parents[2]
CASE = "--set --run --json"
MESH = "--element --divisions --order"
OUTSIDE = "--solver --solver-command --declare --timeout --logs"
ANALYSIS = f"{CASE} --output --csv --vtk --min-increments"
OPTIONS = {
    "verify": f"{MESH} {OUTSIDE} --tag --all --json --junit --report --jobs --method"
    " --first-increment --solver-element --accept",
    "solve": f"{ANALYSIS} {MESH} {OUTSIDE} --method --first-increment --report",
    "reference": f"{ANALYSIS} --inextensible --theory",
    "buckle": f"{CASE} {MESH} --modes",
    "study mesh": f"{CASE} {MESH} --csv --report --jobs --quantity --target --no-reference",
    "study solvers": f"{CASE} {MESH} --csv --report --jobs --method --first-increment --tolerance",
    "list": "--tag --by-tag --json",
    "answers": "--output",
    "scorecard": f"{OUTSIDE} --report --divisions --accept",
    "check-element": "",
    "export": "--solver",
    "bench": "--repeats --storeys --write-frame",
}


LATER_OPTIONS = {
    "verify": "--no-variants",
    "hunt": f"{OUTSIDE} --count --seed --output --divisions --json --jobs"
    " --solver-element --accept",
    "solve": "--geometry --forces --solver-element --accept",
    "reference": "--geometry --forces",
    "buckle": "--geometry",
    "study mesh": f"{OUTSIDE} --geometry --solver-element --accept",
    "study solvers": f"{OUTSIDE} --geometry --solver-element --accept",
    "answers": "--jobs",
    "scorecard": "--tag --no-variants --json --jobs --solver-element",
    "check-element": "--json",
    "export": f"{MESH} --run --set --geometry --output --method --first-increment",
    "bench": "--json",
}


def signatures_in(file):
    """The parameters of each public function, and the fields of each public class, in order."""
    found = {}

    def read(body, prefix):
        for node in body:
            if (
                getattr(node, "name", "_").startswith("_")
                and getattr(node, "name", "") != "__init__"
            ):
                continue
            if isinstance(node, ast.ClassDef):
                fields = [item for item in node.body if isinstance(item, ast.AnnAssign)]
                found[prefix + node.name] = [(item.target.id, bool(item.value)) for item in fields]
                read(node.body, f"{node.name}.")
            else:
                names = [argument.arg for argument in node.args.args]
                needed = len(names) - len(node.args.defaults)
                found[prefix + node.name] = [(name, i >= needed) for i, name in enumerate(names)]

    read(ast.parse(file.read_bytes()).body, "")
    return found


class Released(unittest.TestCase):
    archive = "release-1.0.0.tar.xz"

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        with tarfile.open(ROOT / "harness/tests/data" / self.archive) as archive:
            archive.extraction_filter = getattr(tarfile, "data_filter", None)
            archive.extractall(self.folder)

    def output_of(self, *command, env=None):
        done = subprocess.run(
            command, cwd=self.folder, env=env, capture_output=True, encoding="utf-8", check=False
        )
        self.assertEqual(done.returncode, 0, done.stdout[-3000:] + done.stderr)
        return done.stdout

    def equipath(self, *arguments):
        return self.output_of(os.environ["EQUIPATH"], *arguments)


class Files(Released):
    """The first release, 4d933f2."""

    case_count = 87
    header_count = 9
    options = OPTIONS

    def cases(self):
        files = [f for f in self.folder.glob("cases/*/*.json") if f.parent.name != "schema"]
        self.assertEqual(len(files), self.case_count)
        return files

    def test_its_cases_pass(self):
        self.assertRegex(self.equipath("verify", "./cases"), rf": {len(self.cases())} passed\n")

    def test_its_cases_fit_the_schema(self):
        schema = json.loads((ROOT / "cases/schema/case.schema.json").read_bytes())
        validator = Draft7Validator(schema)
        for file in self.cases():
            validator.validate(json.loads(file.read_bytes()))

    def test_its_case_names_still_find_one_case(self):
        names = sorted(f"{file.parent.name}/{file.stem}" for file in self.cases())
        short = [name.split("/")[1] for name in names]
        for asked in (names, short):
            listed = json.loads(self.equipath("list", "--json", *asked))["cases"]
            self.assertEqual(sorted(case["name"] for case in listed), names)

    def test_its_sample_files_are_those_that_the_reader_is_tested_with(self):
        for file in self.folder.glob("harness/tests/data/format-*/*"):
            self.assertEqual(file.read_bytes(), (ROOT / file.relative_to(self.folder)).read_bytes())

    def test_its_commands_keep_their_options(self):
        for command, options in self.options.items():
            offered = set(re.findall(r"--[\w-]+", self.equipath(*command.split(), "--help")))
            self.assertEqual(set(options.split()) - offered, set(), command)

    def test_its_headers_have_only_gained(self):
        headers = list(self.folder.glob("**/include/equipath/**/*.hpp"))
        self.assertEqual(len(headers), self.header_count)
        for header in headers:
            today = ROOT / header.relative_to(self.folder)
            self.assertEqual(breaches(header.read_text("utf-8"), today.read_text("utf-8")), [])

    def test_its_python_solver_is_graded(self):
        command = shlex.join([sys.executable, "examples/python-solver/truss_solver.py"])
        printed = self.equipath("verify", "truss-arch", "nl3", "--solver-command", command)
        self.assertIn(": 2 passed\n", printed)


class LaterFiles(Files):
    """The second release, 310871a, which added space frames and the Python package."""

    archive = "release-310871a.tar.xz"
    case_count = 187
    header_count = 16
    options = LATER_OPTIONS

    def test_its_python_names_keep_their_parameters(self):
        for module in ("__init__.py", "adapter.py"):
            today = signatures_in(ROOT / "python/equipath" / module)
            for name, then in signatures_in(self.folder / "python/equipath" / module).items():
                self.assertIn(name, today, module)
                self.assertEqual(today[name][: len(then)], then, name)
                self.assertTrue(all(default for _, default in today[name][len(then) :]), name)

    def test_its_python_tests_pass_with_the_package_of_today(self):
        env = os.environ | {"PYTHONPATH": str(ROOT / "python")}
        self.output_of(sys.executable, "-B", "python/tests/package_test.py", env=env)


class Headers(unittest.TestCase):
    """The comparison of headers tells growth from a break."""

    HEADER = """namespace a::b {
      enum class Kind : int { one, two };
      struct Load { double x = 0; std::function<double(double)> f{};
                    bool on() const { return f; } };
      class Part { public: virtual int size() const = 0; private: int count_; };
      int solve(const Load& load, Kind kind = {});
    }"""

    def changed(self, old, new):
        self.assertIn(old, self.HEADER)
        return breaches(self.HEADER, self.HEADER.replace(old, new))

    def test_growth_at_the_ends_passes(self):
        for old, new in [
            ("two }", "two, three }"),
            ("f{};", "f{}; double y = 0;"),
            ("double x", "void clear(); double x"),
            ("return f;", "return !!f;"),
            ("int count_", "long size_"),
            ("= {})", "= {}, int more = 1)"),
        ]:
            self.assertEqual(self.changed(old, new), [], new)

    def test_each_break_is_found(self):
        for old, new in [
            ("double x = 0;", "double x = 0; double y = 0;"),
            ("double x = 0;", "double x = 1;"),
            ("double x", "float x"),
            ("one,", "one, half,"),
            ("public:", "public: virtual void grow() = 0;"),
            ("= {})", "= {}, int more)"),
            ("Load& load,", "Load& load, int first = 0,"),
            ("a::b", "a::c"),
        ]:
            self.assertNotEqual(self.changed(old, new), [], new)


class Programs(Released):
    """The C++ examples, the same in both releases, built against what $BUILD installs."""

    def test_its_examples_build_and_run(self):
        cmake = os.environ["CMAKE"]
        self.output_of(cmake, "--install", os.environ["BUILD"], "--prefix", "prefix")
        project = self.folder / "examples/custom-element"
        with (project / "CMakeLists.txt").open("a") as file:
            file.write("add_executable(library ../library/main.cpp)\n")
            file.write("target_link_libraries(library PRIVATE equipath::solver)\n")
        options = [f"-DCMAKE_PREFIX_PATH={self.folder}/prefix", "-DCMAKE_BUILD_TYPE=None"]
        self.output_of(cmake, "-S", project, "-B", "build", *options)
        self.output_of(cmake, "--build", "build")
        self.assertIn("limit at load factor 1.85", self.output_of("build/library"))
        self.output_of("build/bowing", "check-element", "bowing")
        graded = self.output_of("build/bowing", "verify", "nlgb4", "--solver-element", "bowing")
        self.assertIn(": 1 passed\n", graded)


if __name__ == "__main__":
    unittest.main()
