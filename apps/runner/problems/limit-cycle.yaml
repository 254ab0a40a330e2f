title: A spiral onto a limit cycle
time: [0, 20]
unknowns: [u, v]
equation:
  - dt(u) = -v + u * (1 - u^2 - v^2)
  - dt(v) = u + v * (1 - u^2 - v^2)
initial: [u = 0.5, v = 0]
exact:
  - u = cos(t) / sqrt(1 + 3 * exp(-2 * t))
  - v = sin(t) / sqrt(1 + 3 * exp(-2 * t))
