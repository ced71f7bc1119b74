# The same pavement as road.yaml, with Coulomb friction.
model:
  size: [10, 5]
  layers:
    - {thickness: 0.15, young: 5000, poisson: 0.35}
    - {thickness: 0.4, young: 200, poisson: 0.4}
    - {thickness: 4.45, young: 50, poisson: 0.45}
  interfaces: [{coulomb: 0.5}, bonded]
  walls: {left: clamped, right: clamped, front: roller, back: clamped}
  body_force: [0, 0, -0.022]
  loads: [{x: [4.88, 5.12], y: [0, 0.14], traction: [0.3, 0, -0.7]}]
discretization: {element: p2, multiplier: p1, grading: 0.15}
