name: demand_digraph
