"""Runs the examples of the manual.

A block is saved if the text before it ends with its name, as in "Save this as `a.json`:".
In sh blocks, the lines that start with `equipath` or `build/equipath` are run. In console blocks
they follow "$ ", and the lines under them must be in their output; "..." stands for the rest of a
line. On a page that rounds its output, a number holds to its last digit.
A command must succeed, unless a comment says "exits with N".
"""

import math
import os
import re
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BLOCK = re.compile(r"(?:`([^`\n]+)`:\s*)?^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)
NUMBER = re.compile(r"-?\d+\.?\d*(?:e[-+]?\d+)?")
# These need programs that the tests do not, or run for minutes.
NOT_RUN = re.compile(r"--solver[ =](calculix|opensees)|equipath (bench|second-opinion)")


def is_close(shown, printed, rounded):
    decimals = len(shown.partition(".")[2])
    slack = 0.6 * 10**-decimals if rounded and decimals and "e" not in shown else 1e-8
    return math.isclose(float(shown), float(printed), rel_tol=1e-6, abs_tol=slack)


def reads_like(shown, printed, rounded=False):
    """Whether two lines agree, but for spacing, times and round-off."""
    shown, printed = shown.split(), printed.split()
    if shown[-1] == "...":
        shown, printed = shown[:-1], printed[: len(shown) - 1]
    shown, printed = (re.sub(r"\S+ m?s$", "", " ".join(words)) for words in (shown, printed))
    if NUMBER.sub("#", shown) != NUMBER.sub("#", printed):
        return False
    pairs = zip(NUMBER.findall(shown), NUMBER.findall(printed), strict=True)
    return all(is_close(a, b, rounded) for a, b in pairs)


def commands_in(language, block):
    """Each command of a block, with the lines shown as its output."""
    block = block.replace("\\\n", "")
    if language == "console":
        parts = [part.splitlines() for part in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]]
        return [(lines[0], lines[1:]) for lines in parts]
    return [(line, []) for line in block.splitlines()] if language in ("sh", "bash") else []


class Manual(unittest.TestCase):
    def run_command(self, command, shown, folder, rounded):
        words = shlex.split(command, comments=True)
        done = subprocess.run(
            [os.environ["EQUIPATH"], *words[1:]],
            cwd=folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            check=False,
        )
        status = re.search(r"# exits with (\d)", command)
        self.assertEqual(done.returncode, int(status[1]) if status else 0, done.stdout)
        printed = iter(done.stdout.splitlines())
        for line in shown:
            if line.strip() not in ("", "..."):
                found = any(reads_like(line, other, rounded) for other in printed)
                self.assertTrue(found, f"`{line}` is not in:\n{done.stdout}")

    def run_page(self, page, rounded=False):
        count = 0
        with tempfile.TemporaryDirectory() as folder:
            for name in ("cases", "examples"):
                (Path(folder) / name).symlink_to(ROOT / name)
            for name, language, block in BLOCK.findall((ROOT / page).read_text("utf-8")):
                if name.endswith("." + language):
                    (Path(folder) / name).write_text(block, "utf-8")
                for command, shown in commands_in(language, block):
                    if re.match(r"(\./)?(build/)?equipath ", command) and not NOT_RUN.search(
                        command
                    ):
                        with self.subTest(command=command):
                            self.run_command(command, shown, folder, rounded)
                        count += 1
        self.assertGreater(count, 0, f"{page} has no commands")

    def test_readme(self):
        self.run_page("README.md")

    def test_tutorial(self):
        self.run_page("docs/tutorial.md")

    def test_portal_frame(self):
        self.run_page("docs/portal-frame.md")

    def test_steel_frame(self):
        self.run_page("docs/steel-frame.md", rounded=True)

    def test_formats(self):
        self.run_page("docs/case-format.md")

    def test_baselines_problems_and_import(self):
        for page in ("baselines", "problems", "import"):
            self.run_page(f"docs/{page}.md")

    def test_readme_quotes_the_library_example_that_the_packaging_tests_build(self):
        example = (ROOT / "examples/library/main.cpp").read_text("utf-8").splitlines()
        self.assertLess(len(example), 60)
        for _, language, block in BLOCK.findall((ROOT / "README.md").read_text("utf-8")):
            if language == "cpp":
                quoted = {line.strip() for line in block.splitlines()} - {"// ..."}
                self.assertLessEqual(quoted, {line.strip() for line in example})


if __name__ == "__main__":
    unittest.main()
