# A slab that only contact holds, loaded at a corner.
model:
  size: [4, 3]
  layers:
    - {thickness: 0.25, young: 30000, poisson: 0.15}
    - {thickness: 2, young: 100, poisson: 0.4}
  interfaces: [{coulomb: 0.8}]
  walls: {left: free, right: free, front: free, back: free}
  body_force: [0, 0, -0.024]
  loads: [{x: [0, 0.25], y: [0, 0.25], traction: [0, 0, -0.7]}]
discretization: {element: p2, multiplier: p1, grading: 0.3}
