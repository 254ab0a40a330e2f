title: A front of Fisher's equation that crosses a cube
domain:
  box: { from: [0, 0, 0], to: [1, 1, 1] }
time: [0, 0.1]
define:
  front: 1 / (1 + exp(2 * (x + 2 * y + 2 * z) / 3 - 20 * t))^2
equation: dt(u) = lap(u) + 24 * u * (1 - u)
boundary:
  all: u = front
initial: u = front
exact: u = front
