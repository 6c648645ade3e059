"""Prints 16 synthetic seconds of an accelerometer for `vibration`. No instrument took them."""

import math
import random

SAMPLE_HZ = 250
SECONDS = 16
SHAFT_HZ = 25


def main() -> None:
    noise = random.Random(1)
    for index in range(SAMPLE_HZ * SECONDS):
        time = index / SAMPLE_HZ
        turn = 2 * math.pi * SHAFT_HZ * time
        shaft = 450 if 7 <= time < 9 else 120
        print(round(1000 + shaft * math.sin(turn) + 25 * math.sin(2 * turn) + noise.gauss(0, 4)))


if __name__ == '__main__':
    main()
