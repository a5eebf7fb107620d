name: random_dag
