title: A graded disk with only the flux known
domain:
  disk: { center: [0, 2], radius: 1 }
equation: div(y^2 * grad(u)) = 0
boundary:
  all: dn(u) = 0
exact: u = sin(2 * x) * exp(y)
manufactured: true
