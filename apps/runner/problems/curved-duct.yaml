title: Variable conductivity on a four-sided block between two ellipses
domain:
  outline:
    - { x: 1 + s, y: 0, name: foot }
    - { x: 2 * cos(s), y: 1.5 * sin(s), range: [0, pi / 2], name: outer }
    - { x: 0, y: 1.5 - s, name: head }
    - { x: sin(s), y: 0.5 * cos(s), range: [0, pi / 2], name: inner }
equation: div((1 + x * y) * grad(u)) = 0
boundary:
  outer: dn(u) + u = 0
  rest: u = 0
exact: u = sin(x + 2 * y) * exp(x / 2)
manufactured: true
