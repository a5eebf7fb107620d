# @package _global_
# Proofs on Table 7.3 of Zaubzer 2008, the Santos files, and the rows of its Table 7.2 with 41 vertices.
defaults:
  - override /problem: hcmst
  - override /instance: file

data: data
instance:
  path: ${data}/capmst/capmst1.txt
out: results/bounded_exact

hydra:
  mode: MULTIRUN
  sweeper:
    cases:
      - {instance.select: 'tc40-1,te40-1', problem.hops: 'range(3,11)', time_limit: 30}
      - {instance.select: tc80-1, problem.hops: 'range(3,11)', time_limit: 180}
      - {problem: bdmst, instance.path: '${data}/santos', time_limit: 5}
      - {problem: bdmst, instance.select: 'tc40-1,te40-1', problem.diameter: '4,6,8,10', time_limit: 120}
