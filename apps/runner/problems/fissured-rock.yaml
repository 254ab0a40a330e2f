title: A pseudo-parabolic equation on an ellipse
domain:
  ellipse: { center: [0, 0], radii: [1.5, 1] }
time: [0, 1]
define:
  wave: exp(-2 * t / 3) * cos(x) * cos(y)
equation: dt(u) = lap(u) + dt(lap(u))
boundary:
  all: u = wave
initial: u = cos(x) * cos(y)
exact: u = wave
