title: Logistic growth with an uncertain rate and start
time: [0, 4]
random:
  rate: { uniform: [1, 2] }
  start: { normal: [0.2, 0.02] }
equation: dt(u) = rate * u * (1 - u)
initial: u = start
