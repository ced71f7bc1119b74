format: 1
name: westergaard
notes: |
  A concrete slab on a Winkler bed, loaded far from any edge. Westergaard's plate formula gives 143.7 psi at the bottom.
model:
  plane: axisymmetric
  size: [infinite]
  layers:
    - {thickness: 10 in, young: 4000 ksi, poisson: 0.15}
  foundation: {winkler: 100 pci}
  loads:
    - {circle: {radius: 6 in}, force: 10000 lb}
discretization: {element: p2}
sweep:
  h: {from: 4 in, to: 0.5 in}
probes:
  - {name: bottom, at: [0], depth: 10 in}
profiles:
  - {name: bottom, from: {at: [0], depth: 10 in}, to: {at: [10 ft], depth: 10 in}}
expect:
  # One psi is 6894.757 Pa.
  probes:
    bottom: {stress_horizontal: [143.7 * 6894.757 * 0.99, 143.7 * 6894.757 * 1.01]}
