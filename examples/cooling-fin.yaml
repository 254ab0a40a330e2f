title: A tapered aluminium fin whose root warms up (SI units, degrees Celsius)
domain:
  outline:
    - { x: 0.06 * s, y: -0.004 - 0.006 * (1 - s)^2 }
    - { x: 0.06, y: 0.008 * s - 0.004 }
    - { x: 0.06 * (1 - s), y: 0.004 + 0.006 * s^2 }
    - { x: 0, y: 0.01 - 0.02 * s, name: root }
time: [0, 120]
unknowns: [T]
define:
  k: 200
equation: 2.4e6 * dt(T) = k * lap(T)
boundary:
  root: T = 90 - 70 * exp(-t / 10)
  rest: k * dn(T) = 150 * (20 - T)
initial: T = 20
outputs:
  heatIn: total(k * dn(T), root)
method: dim
