name: drc
