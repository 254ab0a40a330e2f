# rbf solve examples/radiating-flue.yaml --tol 1e-3
title: A brick flue that radiates, with a conductivity that rises with temperature (SI units)
domain:
  difference:
    - disk: { center: [0, 0], radius: 0.5, name: outside }
    - ellipse: { center: [0.05, 0], radii: [0.25, 0.18], name: flue }
unknowns: [T]
define:
  k: 0.6 + 0.0008 * T
  loss: 0.9 * 5.67e-8 * (T^4 - 290^4) + 10 * (T - 290)
equation: div(k * grad(T)) = 0
boundary:
  flue: T = 1100
  outside: -k * dn(T) = loss
outputs:
  lost: total(loss, outside)
