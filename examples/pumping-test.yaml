# rbf solve examples/pumping-test.yaml --tol 1e-3
title: A well beside a river is pumped for two days, and recovers for one (metres and days)
domain:
  rectangle: { from: [0, -400], to: [600, 400] }
time: [0, 3]
unknowns: [h]
define:
  T: 250
  S: 0.02
  rate: if(t < 2, 900, 0)
equation: S * dt(h) = T * lap(h) - rate * delta(x - 150, y)
boundary:
  left: h = 0
  rest: dn(h) = 0
initial: h = 0
outputs:
  fromRiver: total(T * dn(h), left)
