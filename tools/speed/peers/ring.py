"""scikit-fem on the ring of ring.ts. Arguments: the degree, `constant` or `variable`, and the tolerance.

It is given every advantage. The coarsest mesh that meets the tolerance is found first, from the true error. The mesh
has straight sides, and takes the exact solution's data on them, so its geometry adds no error. Only the basis, the
assembly and a tuned sparse solve are timed.
"""
import math

import numpy as np
from common import arguments, report, timed
from scipy.sparse.linalg import splu
from skfem import Basis, BilinearForm, ElementTriP2, ElementTriP4, FacetBasis, LinearForm, MeshTri, condense
from skfem.helpers import dot, grad

degree, varies, tolerance = int(arguments[0]), arguments[1] == "variable", float(arguments[2])
element = {2: ElementTriP2, 4: ElementTriP4}[degree]()


def exact(x, y):
    return np.exp(x) * np.sin(2 * y)


def slope(x, y):
    return np.array([exact(x, y), 2 * np.exp(x) * np.cos(2 * y)])


def conductivity(x, y):
    return 1 + x * x / 2 + y / 4 if varies else 1.0


def source(x, y):
    along = slope(x, y)
    return 3 * conductivity(x, y) * exact(x, y) - (x * along[0] + along[1] / 4 if varies else 0)


def ring(layers):
    """Nearly equilateral triangles between the radii 0.5 and 1."""
    around = 9 * layers
    i, j = np.mgrid[: layers + 1, :around]
    radius, angle = 0.5 + 0.5 * i / layers, 2 * np.pi * (j + i / 2) / around
    here, ahead = (i * around + j)[:-1].ravel(), (i * around + (j + 1) % around)[:-1].ravel()
    triangles = np.hstack([[here, ahead, here + around], [ahead, ahead + around, here + around]])
    return MeshTri(np.array([(radius * np.cos(angle)).ravel(), (radius * np.sin(angle)).ravel()]), triangles)


def solve(mesh, inner, held):
    basis = Basis(mesh, element, intorder=2 * degree - (0 if varies else 1))
    x = basis.global_coordinates().value
    k, f = conductivity(*x), source(*x)
    matrix = BilinearForm(lambda u, v, _: k * dot(grad(u), grad(v))).assemble(basis)
    side = LinearForm(lambda v, _: f * v).assemble(basis)
    if varies:
        flux = LinearForm(lambda v, w: conductivity(*w.x) * dot(slope(*w.x), w.n) * v)
        side += flux.assemble(FacetBasis(mesh, element, facets=inner))
    fixed = basis.get_dofs(held).all()
    u = basis.zeros()
    u[fixed] = exact(*basis.doflocs[:, fixed])
    reduced, load, _, free = condense(matrix, side, x=u, D=fixed)
    tuned = dict(permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options=dict(SymmetricMode=True))
    u[free] = splu(reduced.tocsc(), **tuned).solve(load)
    return u


def attempt(layers, repeats):
    mesh = ring(layers)
    inner = mesh.facets_satisfying(lambda x: np.hypot(*x) < 0.75, boundaries_only=True)
    held = np.setdiff1d(mesh.boundary_facets(), inner) if varies else mesh.boundary_facets()
    seconds, u = timed(lambda: solve(mesh, inner, held), repeats)
    fine = Basis(mesh, element, intorder=2 * degree + 2)
    true, weights = exact(*fine.global_coordinates().value), fine.dx
    spread = np.sum(weights * (true - np.sum(weights * true) / np.sum(weights)) ** 2)
    return dict(seconds=seconds, unknowns=len(u), error=math.sqrt(np.sum(weights * (fine.interpolate(u).value - true) ** 2) / spread))


layers = {2: 24, 4: 6}[degree]
layers = math.ceil(layers * (attempt(layers, 1)["error"] / tolerance) ** (1 / (degree + 1)))
while (figures := attempt(layers, 1 if degree == 2 else 5))["error"] > tolerance:
    layers += 1
report(**figures)
