"""SciPy's side of interpolate.ts: python3 interpolate-scipy.py FOLDER [NEIGHBORS]. It prints the processor time."""
import sys
import time

import numpy as np
from scipy.interpolate import RBFInterpolator

folder, *neighbors = sys.argv[1:]
sites, values, points = (np.fromfile(f"{folder}/{name}") for name in ("sites", "values", "points"))
start = time.process_time()
fit = RBFInterpolator(sites.reshape(-1, 2), values, neighbors=int(neighbors[0]) if neighbors else None)
result = fit(points.reshape(-1, 2))
print(time.process_time() - start)
result.tofile(f"{folder}/result")
