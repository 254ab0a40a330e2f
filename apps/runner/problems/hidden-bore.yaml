title: An inverse Cauchy problem on a ring
domain:
  difference:
    - disk: { center: [0, 0], radius: 1, name: rim }
    - disk: { center: [0, 0], radius: 0.6, name: bore }
define:
  field: exp(x) * cos(y) + log(hypot(x, y))
equation: lap(u) = 0
boundary:
  rim: [u = field, dn(u) = dn(field)]
  bore: unknown
exact: u = field
