format: 1
name: tresca-square-methods
notes: |
  Mixed, Nitsche and penalty methods on the square of tresca-square, against one adapted P4 reference. The square is that of Gustafsson and Videman (kinnala/paper-fricnitsche).
  The corners of the clamped top are singular, so on uniform meshes no method keeps a rate much above 0.71.
model:
  size: [1]
  layers:
    - {thickness: 1, young: 1, poisson: 0.3}
  walls: {top: clamped, sides: free}
  foundation: {tresca: 0.02, gap: -0.1}
sweep:
  h: {from: 1/4, to: 1/128}
reference: {element: p4, adaptive: {from: 1/4, error: 1e-4}}
compare:
  discretizations:
    - {name: mixed P1}
    - {name: Nitsche P1, formulation: nitsche}
    - {name: penalty P1, formulation: penalty, gamma: 1}
    - {name: mixed P2, element: p2}
    - {name: skew Nitsche P2, element: p2, formulation: nitsche, theta: -1}
    - {name: penalty P2, element: p2, formulation: penalty, gamma: 1}
    - {name: dual Q2, element: q2, multiplier: dual}
report: {slopes: [0.711], formats: [pdf, png, tex]}
expect:
  settled_rate: {total: [0.711 - 0.03, 0.711 + 0.03]}
