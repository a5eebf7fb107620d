name: random_graph
