name: steiner_cycle
