"""The formats that are parsed whole: GraphML, GEXF, GML, graph6 and workbooks."""

from relaxplex.graph.readers.documents.gml import read_gml as read_gml
from relaxplex.graph.readers.documents.markup import read_graphml as read_graphml
