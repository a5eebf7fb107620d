name: cutting_plane
