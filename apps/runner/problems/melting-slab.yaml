title: A solid that melts from a hot wall, and conducts twice as well as its melt
domain:
  interval: { from: 0, to: 4 }
time: [0.1, 1]
define:
  lambda: 0.36508
  zeta: x / (2 * sqrt(t))
  similar: if(zeta < lambda, 1 - erf(zeta) / erf(lambda), (erfc(zeta / sqrt(2)) / erfc(lambda / sqrt(2)) - 1) / 2)
equation: dt(u + if(u > 0, 2, 0)) = dx(if(u > 0, 1, 2) * dx(u))
boundary:
  all: u = similar
initial: u = similar
exact: u = similar
