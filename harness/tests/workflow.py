"""What the tests of baselines, problems and imports share. EQUIPATH names the program."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

# Its tip moves by ux = 0.02 and uy = F L³ / 3 EI = 8, and turns by 6.
CANTILEVER = {
    "geometry": "linear",
    "nodes": {"root": [0, 0], "tip": [2, 0]},
    "sections": {"s": {"E": 1, "A": 100, "I": 1}},
    "members": {"m": {"nodes": ["root", "tip"], "section": "s"}},
    "supports": {"root": ["ux", "uy", "rz"]},
    "steps": [{"loads": [{"node": "tip", "fx": 1, "fy": 3}]}],
}


class InFolder(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.environment = os.environ | {"TMPDIR": self.enterContext(tempfile.TemporaryDirectory())}

    def save(self, name, content):
        file = self.folder / name
        file.parent.mkdir(parents=True, exist_ok=True)
        content = json.dumps(content) if isinstance(content, dict) else content
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        return file

    def load(self, name):
        return json.loads((self.folder / name).read_bytes())

    def start(self, *words):
        pipe = subprocess.PIPE
        words = list(map(str, words))
        return subprocess.Popen(
            words, cwd=self.folder, env=self.environment, stdout=pipe, stderr=pipe, encoding="utf-8"
        )

    def run_program(self, *words, status=0):
        """Returns what it prints, and keeps its standard error as `said`."""
        process = self.start(*words)
        printed, self.said = process.communicate()
        if status is not None:
            self.assertEqual(process.returncode, status, printed + self.said)
        self.status = process.returncode
        return printed

    def equipath(self, *words, status=0):
        return self.run_program(os.environ["EQUIPATH"], *words, status=status)
