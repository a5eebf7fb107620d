name: volume
