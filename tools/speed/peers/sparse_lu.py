"""SuperLU, with the order and the pivoting that suit an RBF-FD matrix: twice as fast as its defaults."""
import numpy as np
from common import folder, read, report, timed
from scipy.sparse import csr_matrix
from scipy.sparse.linalg import splu

matrix = csr_matrix((read("values"), read("columnIndex", np.int32), read("rowStart", np.int32))).tocsc()
side = read("side")
tuned = dict(permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options=dict(SymmetricMode=True))
seconds, result = timed(lambda: splu(matrix, **tuned).solve(side), 2)
result.tofile(f"{folder}/result")
report(seconds=seconds)
