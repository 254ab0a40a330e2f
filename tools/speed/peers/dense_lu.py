"""LAPACK's LU in OpenBLAS. Like ours, it leaves the matrix as it was. Argument: the size."""
from common import arguments, read, report, timed
from scipy.linalg import lu_factor

n = int(arguments[0])
matrix = read("matrix").reshape(n, n, order="F")
report(seconds=timed(lambda: lu_factor(matrix, check_finite=False), 8)[0])
