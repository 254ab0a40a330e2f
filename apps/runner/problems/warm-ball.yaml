title: Laplace's equation in a ball, near a point source
domain:
  ball: { center: [0, 0, 0], radius: 1 }
define:
  potential: 1 / hypot(x - 1.2, y + 1.2, z - 1)
equation: lap(u) = 0
boundary:
  all: u = potential
exact: u = potential
