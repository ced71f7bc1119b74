model:
  mesh: m.msh
  layers: [{region: cap, young: 5000, poisson: 0.3}, {region: base, young: 500, poisson: 0.35}]
  interfaces: [{surface: contact, tresca: 0.05}]
  clamped: [floor]
  roller: [sides]
  loads: [{surface: top, x: [1.0, 1.8], pressure: 1}]
sweep: {refinements: 1}
report: {formats: [svg]}
