format: 1
name: cattaneo-mindlin
notes: |
  Mindlin's unloading of Cattaneo's cylinder. The normal force P = 4 comes first, then the shear force rises to Q* = 0.8, and then it falls back to Q = 0.
  The slip reverses outside c/a = sqrt(1 − (Q* − Q)/(2μP)) = 0.866 of the contact's width, which is 2a = 1.92553. The second load's pressure takes out the moment of Q about the contact.
model:
  size: [40]
  layers:
    - {thickness: 20, young: 1000, poisson: 0.3}
    - {thickness: 20, young: 1000, poisson: 0.3}
  interfaces:
    - {coulomb: 0.4, gap: (x - 20)^2 / 200}
  walls: free
  loads:
    - {pressure: 4 / 40}
    - {traction: [0.8 / 40, 0.8 * 20 * 12 / 40^3 * (x - 20)], amplitude: [[0, 0], [1, 1], [2, 0]]}
history: {end: 2, steps: 8}
discretization:
  element: p2
  grading: 1
sweep:
  h: {from: 1/4, to: 1/32}
expect:
  quantities:
    stick_ratio: {1: [0.866 * 0.97, 0.866 * 1.03]}
    contact_area: {1: [1.92553 * 0.995, 1.92553 * 1.005]}
report:
  window: {x: [18, 22], y: [19, 21]}
