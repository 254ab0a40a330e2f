# Subdiffusion whose order falls with time.
# rbf solve examples/ageing-gel.yaml --tol 2e-3
title: A dye creeps into a gel rod that is still setting (millimetres and hours)
domain:
  disk: { center: [0, 0], radius: 1 }
time: [0, 1]
equation: caputo(u, 0.9 - 0.3 * t) = 2 * lap(u)
boundary:
  all: u = t^2 * (1 + x / 2)
initial: u = 0
outputs:
  uptake: total(u)
method: sbm
