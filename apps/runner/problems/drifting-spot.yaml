title: A spot that drifts and spreads
domain:
  rectangle: { from: [0, 0], to: [2, 1] }
time: [0, 1]
define:
  spot: exp(-((x - 0.5 - t)^2 + (y - 0.5)^2) / (0.2 * (t + 0.5))) / (t + 0.5)
equation: dt(u) + dx(u) = 0.05 * lap(u)
boundary:
  all: u = spot
initial: u = spot
exact: u = spot
