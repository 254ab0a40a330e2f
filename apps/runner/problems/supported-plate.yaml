title: A supported plate under two waves of load
domain:
  rectangle: { from: [0, 0], to: [2, 1] }
define:
  first: sin(pi * x / 2) * sin(pi * y)
  second: sin(3 * pi * x / 2) * sin(2 * pi * y)
physics:
  plate: { D: 1, nu: 0.3, load: first + 5 * second }
boundary:
  all: supported
exact: w = (first / 1.25^2 + 5 * second / 6.25^2) / pi^4
