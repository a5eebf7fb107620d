name: mdfmst
