version: 1
title: A heated slab of two materials
domain:
  union:
    - file: { path: brick.geojson, coordinates: plane }
    - file: { path: steel.svg }
regions:
  steel: { rectangle: { from: [joint, 0], to: [2 * joint, 1] } }
parts:
  cold: { along: cold.csv, within: 1e-6 }
  lit: { where: nx > 0.5 }
unknowns: [T]
define:
  joint: 1
  k: if(inside(steel), 4, 1)
  heat: { data: heat.csv, column: power }
equation: -div(k * grad(T)) = heat
boundary:
  where nx < -0.5: T = 0
  lit: k * dn(T) = 1
  rest: dn(T) = 0
outputs:
  flux: -k * dx(T)
  gain: total(k * dn(T), lit)
  coldLength: total(1, cold)
  steelMean: total(T, steel) / total(1, steel)
  hottest: peak(T)
method: { name: rbf-fd, degree: 4 }
