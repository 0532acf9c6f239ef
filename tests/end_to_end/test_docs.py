"""Runs every `console` and `pycon` block of the manual, and compares what it prints."""

import re
import unittest

from harness import BIN, ROOT, Case
from manual import run_examples

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


class Docs(Case):
    def test_commands_print_what_the_pages_show(self):
        count = 0
        for page in PAGES:
            folder = self.folder / page.stem
            folder.mkdir()
            for line, fault in run_examples(page, folder, BIN):
                if fault:
                    self.fail(f"{page.name}:{line}: {fault}")
                count += 1
        self.assertGreater(count, 25)

    def test_links_lead_somewhere(self):
        for page in PAGES:
            for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text()):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")


if __name__ == "__main__":
    unittest.main()
