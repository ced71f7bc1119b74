format: 1
name: curling-slab-lift-off
notes: |
  The slab of curling-slab on a bed that lets go, so that only its weight holds it down. Solid elements in a separate program lift a corner by about 0.043 in, and about 47% of the slab.
model:
  size: [12.5 ft, 6 ft]
  layers:
    - thickness: 8 in
      young: 4e6 psi
      poisson: 0.15
      body_force: [0, 0, -0.087 pci]
      expansion: 5e-6
      temperature: 10 - 20 * z / 0.2032    # z is in metres
  walls: {sides: free, left: roller, front: roller}
  foundation: {winkler: 200 pci, lift_off: true}
sweep:
  h: [12 in]
  degrees: {from: 2, to: 4}
probes:
  - {name: middle, at: [0, 0], depth: 0}
  - {name: long-edge, at: [0, 6 ft], depth: 0}
  - {name: corner, at: [12.5 ft, 6 ft], depth: 0}
expect:
  # The bands are 3%. One inch is 0.0254 m, and the quarter has 6.9677 m².
  probes:
    corner: {displacement_vertical: [0.043 * 0.0254 * 0.97, 0.043 * 0.0254 * 1.03]}
  quantities:
    contact_area: {foundation: [(1 - 0.47 * 1.03) * 6.9677, (1 - 0.47 * 0.97) * 6.9677]}
