title: A thick cylinder under pressure
domain:
  intersection:
    - rectangle: { from: [0, 0], to: [3, 3] }
    - difference:
        - disk: { center: [0, 0], radius: 2, name: skin }
        - disk: { center: [0, 0], radius: 1, name: bore }
physics:
  elasticity: { E: 1000, nu: 0.3, plane: strain }
define:
  # Lamé's radial displacement, divided by the radius.
  stretch: 1.3 / 3000 * (0.4 + 4 / (x^2 + y^2))
boundary:
  bore: [tx = -nx, ty = -ny]
  skin: free
  left: [u = 0, ty = 0]
  bottom: [v = 0, tx = 0]
exact: [u = stretch * x, v = stretch * y]
