format: 1
name: press-fit
notes: |
  A steel bush on a hollow journal that is 0.02 too large in radius. Lengths are in mm, and stresses in MPa. The interference is drawn in the mesh, whose facets sag by ten times as much and do not match.
  Lamé's solution for two rings in plane strain, clamped at the radii 30 and 10, has a pressure of 287.0. Small strains leave open at which of the two radii it acts, which is worth 0.1%.
model:
  mesh: press-fit.msh
  layers:
    - {region: bush, young: 200000, poisson: 0.3}
    - {region: journal, young: 200000, poisson: 0.3}
  interfaces:
    - {surface: [bore, skin], coulomb: 0.15}
  clamped: [outside, inside]
discretization: {element: p2}
sweep:
  refinements: 3
expect:
  quantities:
    peak_pressure: {1: [287.0 * 0.998, 287.0 * 1.002]}
    pressure_integral: {1: [287.0 * 2 * pi * 20 * 0.998, 287.0 * 2 * pi * 20 * 1.002]}
