"""The pages of made-up reports, as Chromium draws them. The argument is write_samples."""

import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from page_check import check_page


class Pages(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.folder = Path(folder.name)
        subprocess.run([Path(sys.argv[1]).resolve()], cwd=cls.folder, check=True,
                       stdout=subprocess.DEVNULL)

    def test_fleet(self):
        charts = check_page(self.folder / "fleet.html", self.folder / "fleet.json")
        self.assertLessEqual({"misses-over-time", "traffic-over-time", "spread-misses",
                              "sub-buffers", "functions"}, set(charts))

    def test_merged_comparisons(self):
        charts = check_page(self.folder / "merged.html", self.folder / "merged.json")
        self.assertLessEqual({"mean-speedup", "0-misses", "1-code_wait_s"}, set(charts))

    def test_a_misplaced_mark_is_noticed(self):
        page = self.folder / "comparison.html"
        page.write_text(re.sub(r' cy="[\d.]+"', ' cy="123"', page.read_text(encoding="utf-8"),
                               count=1), encoding="utf-8")
        with self.assertRaisesRegex(AssertionError, "is drawn at"):
            check_page(page, self.folder / "comparison.json")


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
