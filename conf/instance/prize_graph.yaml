name: prize_graph
