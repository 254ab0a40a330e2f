title: A rounded plate that cools smoothly, partly through a film
domain:
  curve: { r: 1 + 0.15 * cos(5 * theta) }
time: [0, 2]
define:
  mode: exp(-t) * sin(x + 0.3) * cos(2 * y)
equation: dt(u) = 0.2 * lap(u)
boundary:
  where x > 0: dn(u) + 2 * u = dn(mode) + 2 * mode
  rest: u = mode
initial: u = mode
exact: u = mode
