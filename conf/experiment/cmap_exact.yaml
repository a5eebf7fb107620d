# @package _global_
# Proofs on the 150 pricing problems of te80 and cm50, chosen as in Barbalho 2018, section 4.6.
defaults:
  - override /problem: cmap
  - override /instance: pricing

data: data
time_limit: 60
out: results/cmap_exact

hydra:
  mode: MULTIRUN
  sweeper:
    cases:
      - instance.path: ${data}/capmst/capmst1.txt
        instance.select: te80-1,te80-2,te80-3,te80-4,te80-5
        instance.capacity: 5,10,20
        instance.number: 1,2,3,4,5
      - instance.path: ${data}/capmst/capmst2.txt
        instance.select: cm50r1,cm50r2,cm50r3,cm50r4,cm50r5
        instance.capacity: 200,400,800
        instance.number: 1,2,3,4,5
