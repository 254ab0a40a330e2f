title: The singularity at a re-entrant corner
domain:
  polygon: { points: [[0, 0], [0, -1], [1, -1], [1, 1], [-1, 1], [-1, 0]] }
define:
  corner: hypot(x, y)^(2 / 3) * cos(2 / 3 * atan2(y - x, x + y))
equation: lap(u) = 0
boundary:
  all: u = corner
exact: u = corner
