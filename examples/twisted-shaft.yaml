# Prandtl's stress function. It is smooth, so one global kernel expansion needs few nodes.
title: An oval shaft in torsion (millimetres and megapascals)
domain:
  ellipse: { center: [0, 0], radii: [a, b], name: surface }
unknowns: [phi]
define:
  a: 30
  b: 18
  G: 80000
  twist: 2e-5
equation: -lap(phi) = 2 * G * twist
boundary:
  surface: phi = 0
outputs:
  shear: hypot(dx(phi), dy(phi))
  torque: 2 * total(phi)
method: kansa
