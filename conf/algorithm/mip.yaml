name: mip
