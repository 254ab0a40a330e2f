# rbf solve examples/hidden-lining.yaml --tol 1e-3
# An inverse problem: two conditions outside, and nothing known inside.
title: The hot face of a furnace lining, from the temperature and heat loss of its shell (SI units, degrees Celsius)
domain:
  difference:
    - disk: { center: [0, 0], radius: 1, name: shell }
    - disk: { center: [0, 0], radius: 0.75, name: hotFace }
unknowns: [T]
define:
  seen: 140 + 25 * y + 10 * x * y
equation: lap(T) = 0
boundary:
  shell: [T = seen, -1.2 * dn(T) = 18 * (seen - 20)]
  hotFace: unknown
outputs:
  hottest: peak(T, hotFace)
method: lmfs
