# rbf solve examples/plate-with-hole.yaml --tol 1e-3
title: Quarter of an aluminium plate with a hole, under tension (millimetres and MPa)
domain:
  difference:
    - rectangle: { from: [0, 0], to: [80, 40] }
    - disk: { center: [0, 0], radius: 15, name: hole }
physics:
  elasticity: { E: 70000, nu: 0.33, plane: stress }
boundary:
  left: [u = 0, ty = 0]
  bottom: [v = 0, tx = 0]
  right: [tx = 40, ty = 0]
  rest: free
outputs:
  stress: mises
  worst: peak(mises)
