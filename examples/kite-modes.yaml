# rbf solve examples/kite-modes.yaml --tol 1e-3
title: Modes of a membrane whose outline is a drawing
domain:
  file: { path: kite.svg }
equation: -lap(u) = lambda * u
boundary:
  outer: u = 0
  holes: dn(u) = 0
eigen: { count: 4 }
