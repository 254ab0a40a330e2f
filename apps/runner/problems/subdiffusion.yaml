title: Time-fractional diffusion on a disk
domain:
  disk: { center: [0, 0], radius: 1 }
time: [0, 1]
define:
  shape: cos(x + y)
equation: caputo(u, 0.6) = lap(u) + (2 * t^1.4 / gamma(2.4) + 2 * t^2) * shape
boundary:
  all: u = t^2 * shape
initial: u = 0
exact: u = t^2 * shape
