# The paper's 2D layers, with a roller for the left wall.
model:
  size: [2]
  layers:
    - {thickness: 0.5, young: 10000.0, poisson: 0.3}
    - {thickness: 0.5, young: 15000.0, poisson: 0.3}
    - {thickness: 0.5, young: 8000.0, poisson: 0.3}
    - {thickness: 0.5, young: 6500.0, poisson: 0.35}
  interfaces: [{tresca: 20}, {tresca: 15}, {tresca: 5}]
  walls: {left: roller, right: clamped}
  body_force: [0, 0]
  loads: [{x: [0.875, 1.125], traction: [0, -450]}]
discretization: {element: p1, multiplier: p1}
