name: stp
