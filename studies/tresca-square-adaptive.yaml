format: 1
name: tresca-square-adaptive
notes: |
  The square of tresca-square on adapted P2 meshes, which regain the full rate of 2. Its H¹ norm is 0.125386, from a rerun of Gustafsson and Videman's scripts (kinnala/paper-fricnitsche).
model:
  size: [1]
  layers:
    - {thickness: 1, young: 1, poisson: 0.3}
  walls: {top: clamped, sides: free}
  foundation: {tresca: 0.02, gap: -0.1}
discretization:
  element: p2
sweep:
  adaptive: {from: 1/4, dofs: 3e4}
expect:
  rate: {total: [1.85, 2.4]}
  quantities:
    h1_norm: {total: [0.125386 * 0.9998, 0.125386 * 1.0002]}
