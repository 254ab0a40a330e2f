version: 1
domain: { polygon: { points: [[0, 0], [2, 0], [2, 1], [0, 1]], names: [floor, end, roof, wall] } }
physics:
  elasticity: { E: 100, nu: 0.25, plane: stress }
boundary:
  wall: [u = 0, ty = 0]
  floor: [v = 0, tx = 0]
  end: [tx = 5, ty = 0]
  roof: free
