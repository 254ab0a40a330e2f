title: A front that speeds up, in two coupled Burgers equations
domain:
  interval: { from: 0, to: 1 }
time: [0, 1]
unknowns: [u, v]
define:
  front: 1 / (1 + exp((x - t / 2 - t^2 / 4) / 0.2))
equation:
  - dt(u) = (1 + t) * (0.1 * dxx(u) + u * dx(u) - 0.5 * dx(u * v))
  - dt(v) = (1 + t) * (0.1 * dxx(v) - v * dx(v) + 0.5 * dx(u * v))
boundary:
  all: [u = front, v = 2 * front]
initial: [u = front, v = 2 * front]
exact: [u = front, v = 2 * front]
