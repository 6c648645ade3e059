"""The rows of shared/cli/scheme_table.h, as the build has them."""
import json
import subprocess
from typing import NamedTuple

from harness import paths


class Row(NamedTuple):
    name: str
    example_numbers: str
    needs_numbers: bool
    uses_profile: bool
    needs_profile: bool
    adapts: bool
    has_policy: bool
    has_second_level: bool

    def spellings(self, numbers=()):
        """What to give --scheme: with each of `numbers` or else the example, and bare if it may."""
        numbered = numbers or filter(None, [self.example_numbers])
        return [*(f"{self.name}:{each}" for each in numbered),
                *([] if self.needs_numbers else [self.name])]


ROWS = [Row(**json.loads(line)) for line in
        subprocess.check_output([paths.BUILD / "tests/system/list_schemes"]).splitlines()]
