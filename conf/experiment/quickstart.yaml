# @package _global_
# Three methods on ten generated Steiner tree instances, with three seeds each.
defaults:
  - override /instance: random_graph

instance:
  vertices: 300
  edges: 1200
  terminals: 60
time_limit: 30
out: results/quickstart

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      algorithm: exact,grasp,takahashi_matsuyama
      ++instance.seed: range(10)
      seed: range(3)
