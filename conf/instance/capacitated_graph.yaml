name: capacitated_graph
