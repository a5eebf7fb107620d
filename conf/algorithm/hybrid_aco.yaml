name: hybrid_aco
