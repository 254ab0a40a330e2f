title: Moisture in a drying board, which diffuses faster when wet (centimetres and hours)
domain:
  rectangle: { from: [0, 0], to: [12, 3] }
time: [0, 72]
unknowns: [m]
define:
  D: 0.01 * exp(3 * m)
  air: 0.1 + 0.3 * exp(-t / 12)
equation: dt(m) = div(D * grad(m))
boundary:
  all: D * dn(m) = 0.05 * (air - m)
initial: m = 0.4
outputs:
  mean: total(m) / 36
method: rkhs
