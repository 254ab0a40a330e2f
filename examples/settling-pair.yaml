# rbf solve examples/settling-pair.yaml --tol 1e-5
# Two coupled Burgers equations with a coefficient that changes in time.
title: Two kinds of particle that settle through a column and hinder each other
domain:
  interval: { from: 0, to: 1 }
time: [0, 1]
unknowns: [u, v]
define:
  stirring: 0.05 * (1 + exp(-2 * t))
equation:
  - dt(u) + u * dx(u) + 0.3 * dx(u * v) = stirring * dxx(u)
  - dt(v) + 0.5 * v * dx(v) + 0.2 * dx(u * v) = stirring * dxx(v)
boundary:
  all: [u = 0, v = 0]
initial:
  - u = sin(pi * x)^2
  - v = 2 * x * (1 - x)
outputs:
  suspended: total(u + v)
method: modified-gaussian
