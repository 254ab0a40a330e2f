# rbf solve examples/chip-on-spreader.yaml --tol 1e-2
title: A chip in moulding compound on a copper spreader (millimetres, watts, degrees Celsius)
domain:
  rectangle: { from: [0, 0], to: [20, 6] }
regions:
  chip:
    rectangle: { from: [6, 2], to: [14, 3.5] }
unknowns: [T]
define:
  k: if(y < 2, 0.39, if(inside(chip), 0.13, 0.002))
  power: if(inside(chip), 0.1, 0)
equation: -div(k * grad(T)) = power
boundary:
  bottom: k * dn(T) = 0.005 * (25 - T)
  top: k * dn(T) = 0.0005 * (25 - T)
  rest: dn(T) = 0
outputs:
  junction: peak(T, chip)
  toSink: total(0.005 * (T - 25), bottom)
