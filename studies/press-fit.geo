// A bush on a hollow journal that is too large for it by the interference d. Its facets sag by about ten times that.
// gmsh -2 -order 2 -format msh22 press-fit.geo
// With -setnumber matching 1, the nodes of the two faces lie opposite each other.
DefineConstant[matching = 0, d = 0.02];
radii[] = {30, 20, 20 + d, 10};
facets[] = {6, 5, matching ? 5 : 6, 4};
Point(1) = {0, 0, 0};
For k In {0:3}
  turn = (k == 2 && !matching) ? 0.1 : 0;
  For j In {0:3}
    Point(10 * (k + 1) + j) = {radii[k] * Cos(j * Pi / 2 + turn), radii[k] * Sin(j * Pi / 2 + turn), 0};
  EndFor
  For j In {0:3}
    Circle(10 * (k + 1) + j) = {10 * (k + 1) + j, 1, 10 * (k + 1) + (j + 1) % 4};
    Transfinite Curve{10 * (k + 1) + j} = facets[k] + 1;
  EndFor
  Curve Loop(k + 1) = {10 * (k + 1):10 * (k + 1) + 3};
EndFor
Plane Surface(1) = {1, 2}; Plane Surface(2) = {3, 4};
Physical Surface("bush") = {1}; Physical Surface("journal") = {2};
Physical Curve("outside") = {10:13}; Physical Curve("bore") = {20:23};
Physical Curve("skin") = {30:33}; Physical Curve("inside") = {40:43};
