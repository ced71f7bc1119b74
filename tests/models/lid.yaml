# A lid that falls 0.002 onto its bed before anything holds it. The pressure is then 2 everywhere.
model:
  mesh: lid.msh
  layers: [{region: lid, young: 1000, poisson: 0.3}, {region: bed, young: 1000, poisson: 0.3}]
  interfaces: [{surface: [sole, seat], coulomb: 0}]
  roller: [floor, sides]
  loads: [{surface: top, pressure: 2}]
