format: 1
name: 3d-three-layer
notes: |
  The 3D convergence study of Zhang et al., arXiv 2406.04504, Section 5.4. The paper gives only the mesh sizes, and 1,282,905 dofs and 2,359,296 elements at H = 1/32.
  Inferred: a 4 × 2 × 1.5 box of three layers, which gives exactly those counts. The equal thicknesses, the pavement's materials and its load moved to the centre are our choice.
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
sweep:
  h: {from: 1/2, to: 1/32}
expect:
  # The independent reference errors give 0.676. Five meshes do not reach the asymptotic range.
  rate: {total: [0.63, 0.73]}
