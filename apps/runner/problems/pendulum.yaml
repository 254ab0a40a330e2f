title: A pendulum released from the horizontal
time: [0, 10]
equation: dtt(u) = -sin(u)
initial: [u = pi / 2, dt(u) = 0]
