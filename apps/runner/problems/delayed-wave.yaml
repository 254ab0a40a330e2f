title: An oscillation that a delay keeps up
time: [0, 30]
equation: dt(u) = -u(t - pi / 2)
history: u = sin(t)
exact: u = sin(t)
