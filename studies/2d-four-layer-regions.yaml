format: 1
name: 2d-four-layer-regions
notes: |
  Where the error of 2d-four-layer sits, and at what rate it falls there, against an adapted P3 reference. The model is that of 2d-four-layer, and is symmetric about x = 1.
  Where a clamped wall meets the free top, the stress is singular, and theory allows a rate of 0.711 at most.
  Where the pressure jumps, the error falls as H times the root of a logarithm, so its rate climbs slowly towards 1.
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
sweep:
  h: {from: 1/16, to: 1/512}
reference: {element: p3, adaptive: {from: 1/2, error: 3e-4}}
regions:
  - {name: top corner, x: [0, 0.125], y: [1.875, 2]}
  - {name: load, x: [0.75, 1.25], y: [1.75, 2]}
  - {name: end of interface 1, x: [0, 0.125], y: [1.375, 1.625]}
  - {name: end of interface 2, x: [0, 0.125], y: [0.875, 1.125]}
  - {name: end of interface 3, x: [0, 0.125], y: [0.375, 0.625]}
  - {name: contact between the ends, x: [0.125, 1.875], y: [0.375, 1.625]}
report: {slopes: [3/4, 1]}
expect:
  settled_rate: {top corner: [0.711 - 0.04, 0.711 + 0.04], contact between the ends: [0.95, 1.05], load: [0.8, 1]}
