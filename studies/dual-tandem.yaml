format: 1
name: dual-tandem
notes: |
  Four wheels of a dual tandem on four bonded layers, as a quarter between two planes of symmetry. Burmister's integral gives 134.94 microstrain along the road at the asphalt's bottom under a wheel, and 129.80 between two. It gives -353.47 at the base's top, -376.96 at the subgrade's top, and a deflection of 0.6173 mm.
model:
  size: [infinite, infinite]
  layers:
    - {thickness: 40 mm, young: 3000 MPa, poisson: 0.35}
    - {thickness: 110 mm, young: 6000 MPa, poisson: 0.35}
    - {thickness: 300 mm, young: 250 MPa, poisson: 0.35}
    - {thickness: infinite, young: 60 MPa, poisson: 0.45}
  interfaces: [bonded, bonded, bonded]
  walls: {left: roller, front: roller}
  loads:
    - {circle: {radius: 100 mm}, force: 22 kN, dual: 340 mm, tandem: 1.3 m}
sweep: {accuracy: 0.01}
probes:
  - {name: ac-under, layer: 2, at: [650 mm, 170 mm], face: bottom}
  - {name: ac-between, layer: 2, at: [650 mm, 0], face: bottom}
  - {name: base-under, layer: 3, at: [650 mm, 170 mm], face: top}
  - {name: sg-between, layer: 4, at: [650 mm, 0], face: top}
  - {name: surface, at: [650 mm, 0], depth: 0}
profiles:
  - {name: along, layer: 2, from: {at: [0, 170 mm], depth: 150 mm}, to: {at: [1.5 m, 170 mm], depth: 150 mm}}
  - {name: down, from: {at: [650 mm, 170 mm], depth: 0}, to: {at: [650 mm, 170 mm], depth: 800 mm}}
