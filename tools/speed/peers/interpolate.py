"""SciPy's RBFInterpolator. Argument: the number of neighbors, if any."""
from common import arguments, folder, read, report, timed
from scipy.interpolate import RBFInterpolator

sites, values, points = read("sites").reshape(-1, 2), read("values"), read("points").reshape(-1, 2)
neighbors = int(arguments[0]) if arguments else None
seconds, result = timed(lambda: RBFInterpolator(sites, values, neighbors=neighbors)(points))
result.tofile(f"{folder}/result")
report(seconds=seconds)
