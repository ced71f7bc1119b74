# A bar that is pressed from the side and from above, on a very rough floor.
model:
  size: [40]
  layers: [{thickness: 40, young: 130000, poisson: 0.2}]
  walls: {left: {normal_pressure: 150}, right: roller}
  foundation: {coulomb: 3}
  loads: [{pressure: 50}]
discretization: {element: p2}
probes: [{name: corner, at: [0], depth: 40}]
