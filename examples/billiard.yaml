title: The lowest modes of a billiard shaped like a limaçon
domain:
  curve: { r: 1 + 0.3 * cos(theta) }
equation: -lap(u) = lambda * u
boundary:
  all: u = 0
eigen: { count: 8 }
method: local-integral
