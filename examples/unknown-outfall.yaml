# rbf solve examples/unknown-outfall.yaml --tol 1e-2 --out outfall.png
title: A river with a discharge somewhere between km 2 and km 5 (km, hours, mg per litre)
domain:
  interval: { from: 0, to: 10 }
random:
  place: { uniform: [2, 5] }
equation: 1.5 * dx(u) + 0.2 * u = 6 * delta(x - place)
boundary:
  left: u = 0.5
  right: unknown
