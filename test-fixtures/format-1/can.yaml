version: 1
domain: { rectangle: { from: [0, 0], to: [1, 1] } }
symmetry: axial
equation: -lap(u) = mu * u
boundary: { "right, top, bottom": u = 0 }
eigen: { name: mu, count: 1, near: 0 }
