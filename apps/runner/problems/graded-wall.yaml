title: A varying conductivity, with value, flux and exchange conditions
domain:
  difference:
    - rectangle: { from: [0, 0], to: [2, 1] }
    - ellipse: { center: [0.8, 0.5], radii: [0.3, 0.2], name: duct }
define:
  k: 1 + x * y
equation: -div(k * grad(u)) = 0
boundary:
  duct: u = 0
  top: k * dn(u) + 4 * u = 0
  rest: dn(u) = 0
exact: u = exp(-x / 2) * sin(2 * x + 3 * y)
manufactured: true
