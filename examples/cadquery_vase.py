"""A solid whose side is exactly a formula."""

import cadquery as cq

import polarform as pf

pf.nurbs("r = 20 + 60 h (1 - h) (1 - 2h); (r cos u, r sin u, 80 h)", vars="u,h").save("side.step")

side = cq.importers.importStep("side.step").val()
rims = [edge for edge in side.Edges() if edge.IsClosed()]
caps = [cq.Face.makeFromWires(cq.Wire.assembleEdges([rim])) for rim in rims]
vase = cq.Solid.makeSolid(cq.Shell.makeShell([*side.Faces(), *caps]))
cq.exporters.export(vase, "vase.step")
