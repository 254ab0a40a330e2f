title: Kovasznay's flow behind a grid, at a Reynolds number of 40
domain:
  rectangle: { from: [-0.5, -0.5], to: [1, 0.5] }
physics:
  flow: { viscosity: 1 / 40 }
define:
  decay: 20 - sqrt(400 + 4 * pi^2)
  along: 1 - exp(decay * x) * cos(2 * pi * y)
  across: decay / (2 * pi) * exp(decay * x) * sin(2 * pi * y)
boundary:
  all: [u = along, v = across]
exact: [u = along, v = across]
