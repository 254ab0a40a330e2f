# rbf solve examples/radiating-disk.yaml --tol 1e-6
# Fictitious time solves a nonlinear Poisson problem with linear solves alone.
title: A thin oval plate, held hot at its edge, radiates from both faces (SI units, kelvin)
domain:
  ellipse: { center: [0, 0], radii: [0.1, 0.06] }
unknowns: [T]
equation: 0.2 * lap(T) = 2 * 0.7 * 5.67e-8 * (T^4 - 290^4)
boundary:
  all: T = 900 + 500 * x
guess: T = 800
outputs:
  coolest: peak(-T)
method: mafs
