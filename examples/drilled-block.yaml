# rbf solve examples/drilled-block.yaml --tol 3e-2
title: A steel block heated from below and cooled through a bore (millimetres, watts, degrees Celsius)
domain:
  difference:
    - box: { from: [0, 0, 0], to: [60, 40, 50] }
    - cylinder: { from: [30, 0, 25], to: [30, 40, 25], radius: 14, name: bore }
unknowns: [T]
define:
  k: 0.045
equation: div(k * grad(T)) = 0
boundary:
  bottom: k * dn(T) = 0.05 * (1 + y / 40)
  bore: k * dn(T) = 0.004 * (20 - T)
  rest: dn(T) = 0
outputs:
  removed: total(0.004 * (T - 20), bore)
