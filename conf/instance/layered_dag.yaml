name: layered_dag
