title: Decay of order one half
time: [0, 2]
equation: caputo(u, 0.5) = -u
initial: u = 1
exact: u = exp(t) * erfc(sqrt(t))
