# The paper's 3D layers, with a roller for the left wall.
model:
  size: [4, 2]
  layers:
    - {thickness: 0.5, young: 5000.0, poisson: 0.25}
    - {thickness: 0.5, young: 2000.0, poisson: 0.25}
    - {thickness: 0.5, young: 200.0, poisson: 0.4}
  interfaces: [{tresca: 0.2}, {tresca: 0.05}]
  walls: {left: roller, right: clamped, front: clamped, back: clamped}
  body_force: [0, 0, -0.05]
  loads: [{x: [1.75, 2.5], y: [0.75, 1.25], traction: [0, -4.5, -22.5]}]
discretization: {element: p1, multiplier: p1}
