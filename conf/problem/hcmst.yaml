name: hcmst
