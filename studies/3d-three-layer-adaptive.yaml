format: 1
name: 3d-three-layer-adaptive
notes: |
  The paper's 3D model on adapted P2 meshes. The model is that of 3d-three-layer, which says what was inferred.
model:
  size: [4, 2]
  layers:
    - {thickness: 0.5, young: 5e3, poisson: 0.25}
    - {thickness: 0.5, young: 2e3, poisson: 0.25}
    - {thickness: 0.5, young: 2e2, poisson: 0.4}
  interfaces:
    - {tresca: 0.2}
    - {tresca: 0.05}
  body_force: [0, 0, -0.05]
  loads:
    - {x: [1.8, 2.4], y: [0.8, 1.2], traction: [0, -4.5, -22.5]}
discretization:
  element: p2
sweep:
  adaptive: {from: 1/2, dofs: 6e4}
expect:
  # Six meshes do not reach the asymptotic range.
  rate: {total: [1.5, 3]}
