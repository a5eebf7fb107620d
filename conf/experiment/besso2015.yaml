# @package _global_
# Besso 2015, Tables 6.2 and 6.3: the flow model P2, its relaxation and the volume algorithm on Beasley's sets.
defaults:
  - override /problem: stp
  - override /instance: file

data: data
size: quick
out: results/besso2015-${size}

sizes:
  quick:
    params: {algorithm: 'mip,lp,volume', algorithm.formulation: p2, time_limit: 20}
    cases:
      - {instance.path: '${data}/steinlib/B'}
      - {instance.path: '${data}/steinlib/C', instance.select: 'c01,c02,c06,c07,c11'}
  full:  # the 49 instances for which Table 6.2 has an optimum
    params: {algorithm: 'mip,lp,volume', algorithm.formulation: p2, time_limit: 7200}
    cases:
      - {instance.path: '${data}/steinlib/B'}
      - {instance.path: '${data}/steinlib/C'}
      - {instance.path: '${data}/steinlib/D', instance.select: 'd01,d02,d06,d07,d11,d12,d16'}
      - {instance.path: '${data}/steinlib/E', instance.select: 'e01,e02,e06,e07'}

hydra:
  mode: MULTIRUN
  sweeper:
    params: ${sizes.${size}.params}
    cases: ${sizes.${size}.cases}
