format: 1
name: cattaneo
notes: |
  Cattaneo's partial slip: a cylinder of radius R = 100 on a flat of the same material, with Coulomb friction of μ = 0.4, a force of P = 4 and a shear force of Q = 0.8 per length.
  The contact's width is 2a = 2 sqrt(4PR/(πE*)) = 1.92553, with E* = 1000/1.82. The part that sticks is sqrt(1 − Q/(μP)) of that, or 1.36156.
  The pressure on the top varies along it, to take out the moment of Q about the contact.
model:
  size: [40]
  layers:
    - {thickness: 20, young: 1000, poisson: 0.3}
    - {thickness: 20, young: 1000, poisson: 0.3}
  interfaces:
    - {coulomb: 0.4, gap: (x - 20)^2 / 200}
  walls: free
  loads:
    - {traction: [0.8 / 40, -4 / 40 + 0.8 * 20 * 12 / 40^3 * (x - 20)]}
discretization:
  element: p2
  grading: 1
sweep:
  h: {from: 1/2, to: 1/32}
expect:
  quantities:
    contact_area: {1: [1.92553 * 0.995, 1.92553 * 1.005]}
    stick_area: {1: [1.36156 * 0.985, 1.36156 * 1.015]}
report:
  window: {x: [18, 22], y: [19, 21]}
