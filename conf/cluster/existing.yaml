name: existing
