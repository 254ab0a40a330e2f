"""What the peers' scripts share. Each is run as `python SCRIPT FOLDER ARGUMENT...`, and prints one JSON object."""
import json
import sys
import time

import numpy as np

folder, *arguments = sys.argv[1:]


def read(name, dtype=np.float64):
    return np.fromfile(f"{folder}/{name}", dtype)


def timed(work, repeats=1):
    """The least elapsed time of some repeats, and the last result."""
    least = float("inf")
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        least = min(least, time.perf_counter() - start)
    return least, result


def report(**figures):
    print(json.dumps(figures))
