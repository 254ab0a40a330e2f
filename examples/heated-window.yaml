# rbf solve examples/heated-window.yaml --tol 1e-8
# Constant coefficients and a smooth source: mfs needs nodes only on the boundary.
title: A laser spot on a sapphire window with a cooled rim (millimetres, watts, kelvin above the rim)
domain:
  disk: { center: [0, 0], radius: 12, name: rim }
define:
  conductance: 0.07
  spot: 0.02 * exp(-((x - 3)^2 + y^2) / 30)
equation: -conductance * lap(u) = spot
boundary:
  rim: -dn(u) = 0.5 * u
outputs:
  hottest: peak(u)
  carriedOff: total(-conductance * dn(u), rim)
method: mfs
