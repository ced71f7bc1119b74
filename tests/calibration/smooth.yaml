notes: A smooth solution under a body force and a traction, in two bonded layers.
model:
  size: [1]
  layers: [{thickness: 0.5, young: 2.5, poisson: 0.25}, {thickness: 0.5, young: 2.5, poisson: 0.25}]
  interfaces: [bonded]
  body_force: ["pi*(pi*sin(pi*y) + 4*cos(pi*x))*sin(pi*x)", "pi^2*(-8*y*sin(pi*x)^2 + 4*y - cos(pi*x)*cos(pi*y))/2"]
  loads: [{traction: ["-2*pi*sin(pi*x)*cos(pi*x) - pi*sin(pi*x)/4", "-3*sin(pi*x)^2"]}]
  exact: ["sin(pi*x)*sin(pi*y)/4", "-y*sin(pi*x)^2"]
