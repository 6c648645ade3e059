"""The cache sizes, partition kinds and schemes that guests run under."""
import itertools
import os
import random
import re
import shlex
from typing import NamedTuple

from harness import scheme_table

EVERYTHING = os.environ.get("SOFTCACHE_TEST_ALL") == "1"
ONLY_SCHEMES = os.environ.get("SOFTCACHE_TEST_SCHEMES", "")


class Scheme(NamedTuple):
    name: str
    trained: bool
    tuning: tuple = ()

    def training(self, arguments):
        return [*self.tuning, *(["--train", shlex.join(arguments)] if self.trained else [])]

    def options(self, training_arguments):
        return ["--scheme", self.name, *self.training(training_arguments)]


FIFO = Scheme("fifo", trained=False)
AUTO = Scheme("auto", trained=True)
UNTRAINED_AUTO = Scheme("auto", trained=False)

# The default second level would hold all of a small guest.
SMALL_L2 = ("--l2", "512", "--l2-max", "3K")


def ways_to_run(row):
    """A scheme that can do without a profile does so once: with its numbers, if it takes any."""
    tuning = SMALL_L2 if row.has_second_level else ()
    names = row.spellings()
    trained = [Scheme(names[-1], True, tuning)] if row.uses_profile else []
    untrained = [] if row.needs_profile else [Scheme(names[0], False, tuning)]
    return trained + untrained


# Every row of the table is tested everywhere. The plain ones need no policy on the device.
PLAIN_SCHEMES = [way for row in scheme_table.ROWS if not row.has_policy for way in ways_to_run(row)]
POLICY_SCHEMES = [way for row in scheme_table.ROWS if row.has_policy for way in ways_to_run(row)]

SCHEMES = PLAIN_SCHEMES + POLICY_SCHEMES

SMALLEST = "512"
ROOMY = "256K"
CACHES = [SMALLEST, "2K", ROOMY]
PARTITIONS = ["block", "fragment", "function", "region"]


class Setting(NamedTuple):
    cache: str
    partition: str
    scheme: Scheme

    def options(self, training_arguments):
        return ["--cache", self.cache, "--partition", self.partition,
                *self.scheme.options(training_arguments)]


# These rewrite the most, and from a profile that may mislead.
BOLDEST = [Setting(SMALLEST, "region", AUTO), Setting(ROOMY, "region", AUTO)]


def some_schemes(seed):
    """The plain schemes and one with a policy, or all if EVERYTHING."""
    return SCHEMES if EVERYTHING else PLAIN_SCHEMES + [random.Random(seed).choice(POLICY_SCHEMES)]


def spread(seed, count):
    """BOLDEST and `count` more settings that differ as much as they can, or all if EVERYTHING."""
    if EVERYTHING:
        return [Setting(*values) for values in itertools.product(CACHES, PARTITIONS, SCHEMES)
                if re.match(ONLY_SCHEMES, values[-1].name)]
    generator = random.Random(seed)
    schemes = PLAIN_SCHEMES + generator.sample(POLICY_SCHEMES, len(PLAIN_SCHEMES) // 2)
    axes = [itertools.cycle(generator.sample(values, len(values)))
            for values in (CACHES, PARTITIONS, schemes)]
    others = [Setting(*values) for values in itertools.islice(zip(*axes), count)]
    return list(dict.fromkeys(BOLDEST + others))
