"""Writes scipy-values.json, the answers that scipy.test.ts compares with: python3 scipy-values.py"""
import json
import pathlib
import warnings

import numpy as np
import scipy
from scipy.interpolate import RBFInterpolator
from scipy.stats import qmc

warnings.simplefilter("ignore")
kernels = "linear thin_plate_spline cubic quintic multiquadric inverse_multiquadric inverse_quadratic gaussian".split()
count = 40
per_site = 0.01 * (np.arange(count) % 4)
variants = [(2, {}), (1, {"smoothing": 0.02}), (3, {"degree": 2, "smoothing": per_site}), (2, {"degree": -1}), (2, {"neighbors": 15}), (3, {"neighbors": 20, "smoothing": 0.1})]
cases = []
for kernel in kernels:
    for dimension, options in variants:
        sites = qmc.Halton(dimension, scramble=False).random(count + 1)[1:]
        values = np.cos(3 * sites.sum(axis=1)) + sites[:, 0] ** 2
        points = np.array([[0.313, 0.627, 0.451], [0.871, 0.119, 0.733], [1.051, 0.493, 0.207]])[:, :dimension]
        options = {"kernel": kernel, "epsilon": 3, **options}
        expected = RBFInterpolator(sites, values, **options)(points).tolist()
        if options.get("smoothing") is per_site:
            options["smoothing"] = "per site"
        cases.append({"dimension": dimension, "options": options, "expected": expected})
pathlib.Path(__file__).with_suffix(".json").write_text(json.dumps({"scipy": scipy.__version__, "cases": cases}))
