# A pseudo-parabolic equation: each step of the theta-scheme is one solve from the boundary.
# rbf solve examples/wetting-aggregate.yaml --tol 1e-3
title: Water enters a lump of fissured clay (centimetres, hours, per cent)
domain:
  ellipse: { center: [0, 0], radii: [5, 3] }
time: [0, 4]
equation: dt(u) = lap(u) + 2 * dt(lap(u))
boundary:
  all: u = 10 + 20 * (1 - exp(-t))
initial: u = 10
outputs:
  meanContent: total(u) / total(1)
method: sbm
