# rbf solve examples/lid-driven-cavity.yaml --nodes 500 --set Re=100 --out cavity.png
title: Lid-driven cavity
domain:
  rectangle: { from: [0, 0], to: [1, 1] }
define:
  Re: 100
physics:
  flow: { viscosity: 1 / Re }
boundary:
  top: [u = 1, v = 0]
  rest: wall
outputs:
  strength: peak(-stream)
method: mbem
