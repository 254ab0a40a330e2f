title: A fast state that follows a slow signal
time: [0, 10]
equation: dt(u) = -1e5 * (u - cos(t)) - sin(t)
initial: u = 1
exact: u = cos(t)
