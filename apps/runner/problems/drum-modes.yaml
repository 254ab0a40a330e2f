title: The lowest tones of an elliptical drum
domain:
  ellipse: { center: [0, 0], radii: [1.5, 1] }
eigen: { count: 6 }
equation: -lap(u) = lambda * u
boundary:
  all: u = 0
