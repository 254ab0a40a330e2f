title: Laplace's equation between two circles
domain:
  difference:
    - disk: { center: [1.25, 0], radius: 0.75, name: casing }
    - disk: { center: [65 / 63, 0], radius: 16 / 63, name: pipe }
equation: lap(u) = 0
boundary:
  casing: u = 0
  pipe: u = 1
# Both circles are level lines of a source at (1, 0) and its image at (-1, 0).
exact: u = log(hypot(x + 1, y) / hypot(x - 1, y) / 3) / log(8 / 3)
