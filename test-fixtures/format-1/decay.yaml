version: 1
time: [0, 1]
random: { rate: { uniform: [1, 2] } }
equation: dt(u) = -rate * u
initial: u = 1
method: chaos
