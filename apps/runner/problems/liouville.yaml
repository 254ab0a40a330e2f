title: An exponential heat source in a disk
domain:
  disk: { center: [0, 0], radius: 1 }
define:
  b: 0.5
equation: -lap(u) = 8 * b / (1 + b)^2 * exp(u)
boundary:
  all: u = 0
exact: u = 2 * log((1 + b) / (1 + b * (x^2 + y^2)))
