format: 1
name: braking-overlay
notes: |
  A braking wheel on a 50 mm overlay that only friction and its own weight hold on the asphalt. The overlay slips under the wheel and lifts behind it, which no layered-elastic program can pose. Half of it is modelled, beside a plane of symmetry.
model:
  size: [infinite, infinite]
  layers:
    - {thickness: 50 mm, young: 3000 MPa, poisson: 0.35, body_force: [0, 0, -24 kN/m3]}
    - {thickness: 210 mm, young: 5000 MPa, poisson: 0.35, body_force: [0, 0, -24 kN/m3]}
    - {thickness: infinite, young: 100 MPa, poisson: 0.40}
  interfaces: [{coulomb: 0.5}, bonded]
  walls: {front: roller}
  loads:
    - {circle: {radius: 150 mm}, traction: [0.35 MPa, 0, -0.7 MPa]}
sweep: {accuracy: 0.01}
probes:
  - {name: overlay-bottom, layer: 1, at: [0, 0], depth: 50 mm}
  - {name: asphalt-bottom, layer: 2, at: [0, 0], depth: 260 mm}
  - {name: top, at: [0, 0], depth: 0}
profiles:
  - {name: overlay-bottom, layer: 1, from: {at: [-600 mm, 0], depth: 50 mm}, to: {at: [600 mm, 0], depth: 50 mm}}
