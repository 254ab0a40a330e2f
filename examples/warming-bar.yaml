# rbf solve examples/warming-bar.yaml --tol 1e-3
title: An oval bar in a furnace that warms up, hotter from above (SI units, degrees Celsius)
domain:
  ellipse: { center: [0, 0], radii: [0.1, 0.06] }
time: [0, 1800]
unknowns: [T]
define:
  gas: 20 + (800 + 2000 * y) * (1 - exp(-t / 400))
equation: 4.7e6 * dt(T) = 35 * lap(T)
boundary:
  all: 35 * dn(T) = 300 * (gas - T)
initial: T = 20
outputs:
  mean: total(T) / total(1)
