format: 1
name: 2d-coulomb
notes: |
  Coulomb's friction beside Tresca's, on the same two layers. Coulomb's bound follows the pressure, so it is high under the load and vanishes towards the walls.
model:
  size: [2]
  layers:
    - {thickness: 0.5, young: 1e4, poisson: 0.3}
    - {thickness: 0.5, young: 1.5e4, poisson: 0.3}
  interfaces:
    - {coulomb: 0.5}
  loads:
    - {x: [0.9, 1.1], traction: [0, -450]}
sweep:
  h: {from: 1/8, to: 1/256}
vary:
  model.interfaces.1: [{tresca: 20}, {coulomb: 0.2}, {coulomb: 0.5}]
