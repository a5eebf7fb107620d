name: scp
