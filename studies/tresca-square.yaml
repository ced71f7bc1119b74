format: 1
name: tresca-square
notes: |
  A square that is pressed 0.1 into a rigid plane with Tresca friction, after Gustafsson and Videman. Its H¹ norm is 0.125386, from a rerun of their scripts (kinnala/paper-fricnitsche).
  The corners of the clamped top are singular, so even P2 converges at a rate of about 3/4.
model:
  size: [1]
  layers:
    - {thickness: 1, young: 1, poisson: 0.3}
  walls: {top: clamped, sides: free}
  foundation: {tresca: 0.02, gap: -0.1}
discretization:
  element: p2
sweep:
  h: {from: 1/4, to: 1/128}
expect:
  quantities:
    h1_norm: {total: [0.125386 * 0.9998, 0.125386 * 1.0002]}
