# rbf solve examples/pressure-cap.yaml --tol 1e-2
title: A thick hemispherical cap under pressure, as a solid of revolution (millimetres and megapascals)
symmetry: axial
domain:
  difference:
    - intersection:
        - disk: { center: [0, 0], radius: 80, name: outside }
        - rectangle: { from: [0, 0], to: [100, 100] }
    - disk: { center: [0, 0], radius: 50, name: inside }
define:
  pressure: 40
physics:
  elasticity: { E: 200000, nu: 0.3 }
boundary:
  inside: [tx = -pressure * nx, ty = -pressure * ny]
  outside: free
  bottom: [v = 0, tx = 0]
outputs:
  hoop: szz
  worst: peak(mises)
  held: total(-ty, bottom)
