"""Which changes of a headline count are losses."""
import unittest

from headlines import changes


class Changes(unittest.TestCase):
    def test_each_direction(self):
        recorded = {"json": {"round_trips": 10, "round_trips_gain": 10}}
        for name, now, losses in (("round_trips", 10, []), ("round_trips", 10.0001, [True]),
                                  ("round_trips", 9, [False]), ("round_trips_gain", 11, [False]),
                                  ("round_trips_gain", 9.9999, [True]), ("unrecorded", 1, [True])):
            with self.subTest(name=name, now=now):
                found = changes(recorded, {"json": {name: now}})
                self.assertEqual([is_loss for is_loss, _ in found], losses)
