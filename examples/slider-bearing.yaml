# rbf solve examples/slider-bearing.yaml --tol 5e-3
title: Oil pressure under a round slider with a feed hole (SI units)
domain:
  difference:
    - disk: { center: [0, 0], radius: 0.04 }
    - disk: { center: [-0.015, 0], radius: 0.005, name: feed }
unknowns: [p]
define:
  viscosity: 0.04
  speed: 8
  film: 4e-5 - 2.5e-4 * x
equation: div(film^3 * grad(p)) = 6 * viscosity * speed * dx(film)
boundary:
  feed: p = 2e6
  rest: p = 0
outputs:
  lift: total(p)
  supply: total(film^3 / (12 * viscosity) * dn(p), feed)
method: bdie
