"""The peers' versions, and the OpenBLAS that SciPy runs on."""
import scipy.linalg
import skfem
from common import report
from threadpoolctl import threadpool_info

blas = next(library for library in threadpool_info() if library["internal_api"] == "openblas")
report(
    description=f"SciPy {scipy.__version__}, scikit-fem {skfem.__version__}, "
    f"OpenBLAS {blas['version']} ({blas['architecture']} kernels)",
    openBlas=blas["filepath"],
)
