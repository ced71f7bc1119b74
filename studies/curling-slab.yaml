format: 1
name: curling-slab
notes: |
  A concrete slab of 25 ft × 12 ft × 8 in on a Winkler bed that holds it, with its top 20 degrees colder than its bottom. A quarter is modelled.
  Bradbury's chart gives 238 psi along it in the middle, and 214 at the long edge (Huang, Pavement Analysis and Design, Example 4.1). Solid elements in a separate program give 238.7 and 218.3, and lift a corner by 0.021 in.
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
  foundation: {winkler: 200 pci}
sweep:
  h: [12 in]
  degrees: {from: 2, to: 4}
probes:
  - {name: middle, at: [0, 0], depth: 0}
  - {name: long-edge, at: [0, 6 ft], depth: 0}
  - {name: corner, at: [12.5 ft, 6 ft], depth: 0}
expect:
  # One psi is 6894.757 Pa, and one inch 0.0254 m.
  probes:
    middle: {stress_horizontal: [238.7 * 6894.757 * 0.99, 238.7 * 6894.757 * 1.01]}
    long-edge: {stress_horizontal: [218.3 * 6894.757 * 0.99, 218.3 * 6894.757 * 1.01]}
    corner: {displacement_vertical: [0.0205 * 0.0254, 0.0215 * 0.0254]}
