format: 1
name: 2d-four-layer-adaptive
notes: |
  The paper's 2D model on adapted P2 meshes. Uniform refinement is held back by the edges of the load, the clamped corners and the ends of the zones that lift off or slip. Adapted meshes regain the full rate of 2.
model:
  size: [2]
  plane: strain
  layers:
    - {thickness: 0.5, young: 1e4, poisson: 0.3}
    - {thickness: 0.5, young: 1.5e4, poisson: 0.3}
    - {thickness: 0.5, young: 8e3, poisson: 0.3}
    - {thickness: 0.5, young: 6.5e3, poisson: 0.35}
  interfaces:
    - {tresca: 20}
    - {tresca: 15}
    - {tresca: 5}
  loads:
    - {x: [0.9, 1.1], traction: [0, -450]}
discretization:
  element: p2
sweep:
  adaptive: {from: 1/2, dofs: 1e5}
probes:
  - {name: under-load, layer: 1, at: [1], face: top}
  - {name: bottom-of-layer-1, layer: 1, at: [1], face: bottom}
expect:
  rate: {total: [1.85, 2.4]}
