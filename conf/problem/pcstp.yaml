name: pcstp
