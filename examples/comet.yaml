title: A comet on an eccentric orbit, three times round (astronomical units and years)
time: [0, 3]
unknowns: [X, Y]
define:
  eccentricity: 0.7
  pull: 4 * pi^2 / hypot(X, Y)^3
equation:
  - dtt(X) = -pull * X
  - dtt(Y) = -pull * Y
initial:
  - X = 1 - eccentricity
  - Y = 0
  - dt(X) = 0
  - dt(Y) = 2 * pi * sqrt((1 + eccentricity) / (1 - eccentricity))
method: runge-kutta
