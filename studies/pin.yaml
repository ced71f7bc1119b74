format: 1
name: pin
notes: |
  A steel pin in a hole of radius 10 with a clearance of 0.002, in a wide plate of the same steel, without friction. Lengths are in mm, and stresses in MPa. One half is modelled.
  A force of 200 per length acts at the pin's centre. Persson's closed form (On the Stress Distribution of Cylindrical Elastic Bodies in Contact, 1964) gives half a contact arc of 48.94 degrees, and a peak pressure of 16.496.
model:
  mesh: pin.msh
  layers:
    - region: pin
      young: 200000
      poisson: 0.3
      patches: [{x: [0, 0.1], y: [-0.102, 0.098], force: [0, -5000]}]
    - {region: plate, young: 200000, poisson: 0.3}
  interfaces:
    - {surface: [skin, bore], tresca: 0}
  clamped: [rim]
  roller: [axis]
discretization: {element: p2}
sweep:
  refinements: 3
report:
  window: {x: [0, 25], y: [-20, 20]}
expect:
  quantities:
    peak_pressure: {1: [16.496 * 0.998, 16.496 * 1.002]}
    contact_area: {1: [8.541 * 0.99, 8.541 * 1.01]}
    reaction_y: {rim: [99.999, 100.001]}
