title: A fibre that conducts twenty times better than its matrix
domain:
  rectangle: { from: [-1, -1], to: [1, 1] }
regions:
  fibre:
    disk: { center: [0, 0], radius: 0.5 }
define:
  k: if(inside(fibre), 20, 1)
  g: if(inside(fibre), 2 * x / 21, x * (1 - 0.25 * 19 / 21 / (x^2 + y^2)))
equation: div(k * grad(u)) = 0
boundary:
  all: u = g
exact: u = g
