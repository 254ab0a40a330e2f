# Change any number: the answer follows.
title: Supply and return pipes in one foam casing
define: # SI units, degrees Celsius
  k: 0.03
  film: 1.5
  gap: 0.06
  r: 0.035
  c: r + gap / 2
domain:
  difference:
    - ellipse:
        center: [0, 0]
        radii: [2 * r + c + 0.05, 2 * r + 0.05]
        name: casing
    - disk: { center: [-c, 0], radius: r, name: supply }
    - disk: { center: [c, 0], radius: r, name: return }
unknowns: [T]
equation: -div(k * grad(T)) = 0
boundary:
  supply: T = 90
  return: T = 40
  casing: k * dn(T) = film * (8 - T)
outputs:
  flux: k * hypot(dx(T), dy(T))
  lost: total(-k * dn(T), casing)
