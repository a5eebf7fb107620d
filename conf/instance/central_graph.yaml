name: central_graph
