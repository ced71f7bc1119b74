format: 1
name: rolling-wheel
notes: |
  A braking wheel rolls 800 mm on an overlay that only friction and its own weight hold on the asphalt. It slips the overlay by 274 µm, where the same wheel set down at the end of its track does by 83 µm.
  Those values are from a separate program, with Q2 elements of 20 mm and the same steps of 20 mm.
model:
  size: [3000 mm]
  layers:
    - {thickness: 50 mm, young: 3000 MPa, poisson: 0.35, body_force: [0, -24 kN/m3]}
    - {thickness: 210 mm, young: 5000 MPa, poisson: 0.35}
    - {thickness: 500 mm, young: 100 MPa, poisson: 0.40}
  interfaces: [{coulomb: 0.5}, bonded]
  loads:
    - {x: [600 mm, 800 mm], traction: [0.21 MPa, -0.7 MPa], velocity: [10 m/s]}
history: {end: 80 ms, steps: 40}
discretization: {element: p2}
sweep:
  h: {from: 50 mm, to: 12.5 mm}
probes:
  - {name: overlay-bottom, layer: 1, at: [1100 mm], face: bottom}
expect:
  quantities:
    largest_slip: {1: [274e-6 * 0.97, 274e-6 * 1.03]}
