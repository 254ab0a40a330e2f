title: A standing wave in a star
domain:
  curve: { r: 1 + 0.2 * cos(5 * theta) }
equation: lap(u) + 25 * u = 0
boundary:
  all: u = sin(3 * x) * cos(4 * y)
exact: u = sin(3 * x) * cos(4 * y)
