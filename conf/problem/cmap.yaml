name: cmap
