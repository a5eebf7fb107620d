name: cbtc
