# @package _global_
# Proofs on the 80 instances of Campêlo, Andrade, Dias and Souza, Table 5, drawn again.
defaults:
  - override /problem: mdfmst
  - override /instance: central_graph

time_limit: 60
out: results/mdfmst_exact

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      instance.family: alm,neu
      instance.centrals: 60,100,200,300,400,500,600,700,800,900
      instance.group: 1,2,3,4
