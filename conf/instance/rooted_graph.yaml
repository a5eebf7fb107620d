name: rooted_graph
